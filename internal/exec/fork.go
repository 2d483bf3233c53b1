package exec

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A fork is the batches of a Batches operator, which runs on several cores take in
// turn. How the contexts are cut does not depend on the cores, so neither does the work.
type fork struct {
	*evaluation
	op       *operator
	contexts []posting
	cuts     []int32
	// Each batch leaves the contexts that pass at its own place in kept, and their
	// count in counts, which is negative until then.
	kept   []posting
	counts []int32

	used, ceiling    int64 // of each run's memory
	nesting, pulling int

	next            atomic.Int32
	failed          atomic.Bool
	pending         sync.WaitGroup
	unfinished      atomic.Int32
	work, bytesRead atomic.Int64 // of the workers
}

func (r *run) shouldFork(workOfOne int64, batches int) bool {
	// One evaluation makes one call of a caller's function at a time.
	return batches > 1 && !r.forked && !r.program.callsCustom &&
		workOfOne*int64(batches) >= int64(r.tuning.Parallel) && runtime.GOMAXPROCS(0) > 1
}

// fork is appendKept for several batches, on all the cores.
func (r *run) fork(dst []posting, op *operator, contexts []posting, cuts []int32) []posting {
	r.using(onAllCores)
	batches := len(cuts) - 1
	runs := min(runtime.GOMAXPROCS(0), batches)
	f := &fork{evaluation: r.evaluation, op: op, contexts: contexts, cuts: cuts, nesting: r.nesting, pulling: r.pulling}
	f.kept, f.counts = r.postings.take(r, len(contexts)), r.ints.filled(r, batches, -1)
	f.used, f.ceiling = r.Used(), r.Used()+r.Free()/int64(runs)
	f.pending.Add(batches)
	f.unfinished.Store(int32(batches))
	for range runs - 1 {
		go f.help()
	}
	r.forked = true
	for i := f.take(); i >= 0; i = f.take() {
		f.try(r, i)
		f.done()
	}
	f.wait()
	r.forked = false
	r.Absorb(f.work.Load(), f.bytesRead.Load())
	for i, count := range f.counts {
		if start := cuts[i]; count >= 0 {
			dst = append(dst, f.kept[start:start+count]...)
		} else {
			// Alone it has all the memory, and an error is the first in document order.
			dst = r.appendKept(dst, op, contexts[start:cuts[i+1]])
		}
	}
	return dst
}

// take returns the next batch that nobody has, or -1.
func (f *fork) take() int {
	if i := int(f.next.Add(1)); i <= len(f.counts) {
		return i - 1
	}
	return -1
}

func (f *fork) done() {
	f.unfinished.Add(-1)
	f.pending.Done()
}

// wait spins first, since the last batch usually ends sooner than a parked thread would wake.
func (f *fork) wait() {
	const spins = 200
	for i := 0; i < spins && f.unfinished.Load() > 0; i++ {
		runtime.Gosched()
	}
	f.pending.Wait()
}

// help works on batches while there are any. If it comes too late, the evaluation
// may be over, so it touches that only while it has a batch.
func (f *fork) help() {
	i := f.take()
	if i < 0 {
		return
	}
	debug.SetPanicOnFault(true) // a mapped file may have shrunk
	w := workers.Get().(*run)
	w.evaluation, w.nesting, w.pulling, w.forked = f.evaluation, f.nesting, f.pulling, true
	w.Start(&f.budget)
	w.Assume(f.used)
	for {
		f.try(w, i)
		i = f.take()
		if i < 0 {
			break
		}
		f.done()
	}
	f.work.Add(w.Work())
	f.bytesRead.Add(w.BytesRead)
	w.finish()
	f.done()
}

// try runs a batch. Whatever goes wrong will do so again when the forking run repeats it.
func (f *fork) try(r *run, i int) {
	if f.failed.Load() {
		return
	}
	m := r.mark()
	defer func() {
		r.release(m)
		if recover() != nil || f.counts[i] < 0 {
			f.failed.Store(true)
		}
	}()
	start, end := f.cuts[i], f.cuts[i+1]
	_ = r.attempt(f.ceiling, func() {
		f.counts[i] = int32(len(r.appendKept(f.kept[start:start:end], f.op, f.contexts[start:end])))
	})
}

package exec

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
)

const (
	// sampleSize nodes are timed, to see whether the rest are worth sharing out.
	sampleSize = 32
	// worthSharing is several times what it costs to wake another core.
	worthSharing = 100 * time.Microsecond
	// batchesPerWorker evens out nodes of unequal cost, and a late start.
	batchesPerWorker = 16
)

// A task appends to out what each of some nodes gives. It may run on any worker.
type task interface {
	do(r *run, out *[]posting, nodes []posting)
}

func (f *filter) do(r *run, out *[]posting, nodes []posting) {
	m, passed := r.mark(), *out
	for i, p := range nodes {
		if f.readsText {
			r.readAheadAt(nodes, i)
		}
		if f.holds(r, p) {
			if len(passed) == cap(passed) {
				passed = slices.Grow(passed, min(len(passed), len(nodes)-i)) // append grows large slices slowly
			}
			passed = append(passed, p)
		}
		r.release(m)
		r.spend(1)
	}
	*out = passed
}

func (s *step) do(r *run, out *[]posting, nodes []posting) {
	c := r.collectorTo(out)
	for _, p := range nodes {
		c.add(s.group(r, p))
	}
}

// keepEach returns the nodes of in that pass a filter, asking node by node.
func (r *run) keepEach(f *filter, in index.List) index.List {
	r.methods |= byEachNode
	return index.Sorted(*r.forEach(f, in))
}

// forEach does a task for every node of in, on every core if that pays.
func (r *run) forEach(t task, in index.List) *[]posting {
	nodes, out := snapshot.Flatten(in), r.buffer()
	share, looping := false, r.looping
	r.looping = looping || len(nodes) > 1
	if tuning := &r.doc.tuning; len(nodes) > 2*r.smallSet && !r.alone && r.doc.isLarge() {
		if share = tuning.Eager; !share && len(nodes) > 4*sampleSize {
			start := time.Now()
			t.do(r, out, nodes[:sampleSize])
			nodes = nodes[sampleSize:]
			share = time.Since(start)*time.Duration(len(nodes)/sampleSize) > worthSharing && runtime.GOMAXPROCS(0) > 1
		}
	}
	if share {
		r.together(t, out, nodes)
	} else {
		t.do(r, out, nodes)
	}
	r.looping = looping
	return out
}

// together shares out a task. The batches' results are joined in order, and the
// earliest fault wins, so the outcome is that of one core.
func (r *run) together(job task, out *[]posting, nodes []posting) {
	r.checkpoint()
	workers := runtime.GOMAXPROCS(0)
	size := len(nodes)/(workers*batchesPerWorker) + 1
	t, m := &team{task: job, batches: make([]batch, 0, len(nodes)/size+1)}, r.mark()
	for part := range slices.Chunk(nodes, size) {
		t.batches = append(t.batches, batch{nodes: part, out: r.buffer()})
	}
	t.unfinished.Add(len(t.batches))
	t.stopAt.Store(int64(len(t.batches)))
	for range min(workers, len(t.batches)) - 1 {
		go t.work(r)
	}
	t.work(r)
	t.unfinished.Wait()
	total := 0
	for _, b := range t.batches {
		if b.fault != nil {
			panic(b.fault)
		}
		total += len(*b.out)
	}
	*out = slices.Grow(*out, total)
	for _, b := range t.batches {
		*out = append(*out, *b.out...)
	}
	r.release(m)
}

// A team does one task, a batch at a time, in order.
type team struct {
	task       task
	batches    []batch
	next       atomic.Int64
	stopAt     atomic.Int64 // a batch that has failed; later ones do not matter
	unfinished sync.WaitGroup
}

type batch struct {
	nodes []posting
	out   *[]posting
	fault any // what it panicked with
}

func (t *team) work(parent *run) {
	i := t.next.Add(1) - 1
	if int(i) >= len(t.batches) {
		return // the parent may have gone on, so it must not be read
	}
	r := parent.fork()
	defer r.finish()
	for ; int(i) < len(t.batches); i = t.next.Add(1) - 1 {
		t.doBatch(r, i)
	}
}

func (t *team) doBatch(r *run, i int64) {
	b := &t.batches[i]
	defer func() {
		if b.fault = recover(); b.fault != nil {
			t.stopAt.Store(i)
		}
		t.unfinished.Done()
	}()
	if i < t.stopAt.Load() {
		t.task.do(r, b.out, b.nodes)
	}
}

// fork returns a run for another goroutine of the same evaluation.
func (r *run) fork() *run {
	w := newRun(r.ctx, r.doc, r.joinsOnly)
	w.evaluation, w.brief, w.alone, w.long, w.looping = r.evaluation, false, true, true, true
	w.variables = append(w.variables, r.variables...)
	w.prepare(&binding{fingers: len(r.fingers), sites: len(r.sites)})
	return w
}

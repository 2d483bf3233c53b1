package exec

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"unsafe"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

type posting = index.Posting

// A run is the state of one evaluation on one goroutine. Runs are pooled with
// their scratch memory, so a warm evaluation allocates only its result.
type run struct {
	evaluation
	position, size int
	credit         int   // work until the next checkpoint
	credited       int64 // all the work that it has been given credit for
	brief          bool  // give up with errLongRun at the first checkpoint
	long           bool  // it has passed a checkpoint
	alone          bool  // start no goroutine
	looping        bool  // what it is doing, it will do again for other context nodes
	methods        method
	touched        byte // what readAhead loaded, so that the compiler keeps the loads

	variables []Value
	buffers   []*[]posting // a stack; those below top are in use
	top       int
	text      []byte // a stack of built strings
	fingers   []finger
	sites     []site
	memos     map[memoKey]*computed
	memoized  int                             // postings that memos hold
	languages map[labels.NodeID]labels.NodeID // see language
	radix     []posting
	numbers   []float64 // see numbersOf
}

// evaluation is the part of a run that its workers share.
type evaluation struct {
	ctx       context.Context
	doc       *Document
	tree      *tree.Tree
	order     *labels.Labelling
	start     posting
	cells     []cell
	calling   *sync.Mutex // held during a call of a custom function, if the caller may leave
	smallSet  int         // see Tuning
	patience  int         // Tuning.Walk
	joinsOnly bool
}

var runs = sync.Pool{New: func() any { return new(run) }}

func newRun(ctx context.Context, doc *Document, joinsOnly bool) *run {
	if ctx == nil {
		ctx = context.Background()
	}
	r := runs.Get().(*run)
	r.ctx, r.doc, r.tree, r.order = ctx, doc, doc.snapshot.Tree, doc.snapshot.Order
	r.position, r.size, r.credit, r.looping = 1, 1, checkpointWork, false
	r.joinsOnly, r.smallSet, r.patience = joinsOnly, doc.tuning.SmallSet, doc.tuning.Walk
	if joinsOnly {
		r.smallSet = 0
	}
	return r
}

func (r *run) prepare(b *binding) {
	if b.cells > 0 {
		r.cells = make([]cell, b.cells)
	}
	r.fingers = slices.Grow(r.fingers, b.fingers)[:b.fingers] // finish left them clear
	r.sites = slices.Grow(r.sites, b.sites)[:b.sites]
}

// finish returns the run to the pool, holding nothing of the document.
func (r *run) finish() {
	if len(r.variables)+len(r.fingers)+len(r.sites) > 0 {
		clear(r.variables)
		clear(r.fingers)
		clear(r.sites)
		r.variables, r.fingers, r.sites = r.variables[:0], r.fingers[:0], r.sites[:0]
	}
	if r.long && r.scratchBytes()/2 > max(r.tree.SourceSize(), minPooledBytes) {
		return
	}
	r.evaluation, r.long = evaluation{}, false
	r.memos, r.memoized, r.languages = nil, 0, nil
	r.release(mark{})
	runs.Put(r)
}

// One huge evaluation must not hold its scratch for good. A run is dropped if
// it has over twice this many bytes, and over twice its document's.
const minPooledBytes = 16 << 20

func (r *run) scratchBytes() int {
	postings := cap(r.radix)
	for _, b := range r.buffers {
		postings += cap(*b)
	}
	return postings*int(unsafe.Sizeof(posting{})) + cap(r.text) + 8*cap(r.numbers)
}

// checkpointWork is about a millisecond's work, in nodes looked at.
const checkpointWork = 1 << 15

// errLongRun ends a brief run, which then starts again where it can be left
// behind. Nothing is lost but the work before one checkpoint.
var errLongRun = errors.New("the evaluation is not brief")

// spend accounts for work. Work that cannot be interrupted is spent ahead.
func (r *run) spend(work int) {
	if r.credit -= work; r.credit < 0 {
		r.checkpoint()
	}
}

// work is a clock that runs as work is spent.
func (r *run) work() int64 { return r.credited - int64(r.credit) }

func (r *run) checkpoint() {
	r.credited += int64(checkpointWork - r.credit)
	r.credit, r.long = checkpointWork, true
	if runtime.GOARCH == "wasm" {
		runtime.Gosched() // nothing is preempted there, so whoever would cancel must be let in
	}
	if err := r.ctx.Err(); err != nil {
		panic(failure{err})
	}
	if r.brief {
		panic(failure{errLongRun})
	}
}

// spendUnless accounts for an index that may have to be built.
func (r *run) spendUnless(built bool) {
	if !built {
		r.spend(r.tree.Len())
	}
}

func (r *run) list(k snapshot.Key) index.List {
	if !r.doc.snapshot.HasList(k) {
		r.spend(r.count(k))
	}
	return r.doc.snapshot.List(k)
}

func (r *run) count(k snapshot.Key) int {
	r.spendUnless(r.doc.snapshot.HasSummary())
	return r.doc.snapshot.Count(k)
}

func (r *run) posting(n labels.NodeID) posting { return posting{Label: r.order.Of(n), Node: n} }

func (r *run) cursor(l index.List) index.Cursor { return l.Cursor(r.order) }

// A mark is a state of the scratch stacks.
type mark struct{ top, text int }

func (r *run) mark() mark { return mark{r.top, len(r.text)} }

// release frees the buffers and strings made since the mark.
func (r *run) release(m mark) { r.top, r.text = m.top, r.text[:m.text] }

const cacheLine = 64

// buffer returns an empty slice to append to, in place.
func (r *run) buffer() *[]posting {
	if r.top == len(r.buffers) {
		// Workers write to their slices all the time, so each has a cache line to itself.
		r.buffers = append(r.buffers, &new(struct {
			slice []posting
			_     [cacheLine - unsafe.Sizeof([]posting{})]byte
		}).slice)
	}
	b := r.buffers[r.top]
	*b = (*b)[:0]
	r.top++
	return b
}

func (r *run) single(p posting) index.List {
	out := r.buffer()
	*out = append(*out, p)
	return index.Sorted(*out)
}

// holder returns the place of the buffer that l lies in, looking from a place
// up, or -1. Slices of one array end their capacity at the same element.
func (r *run) holder(l index.List, from int) int {
	if s, _ := l.Contiguous(); len(s) > 0 {
		end := &s[:cap(s)][cap(s)-1]
		for i := from; i < r.top; i++ {
			if b := *r.buffers[i]; cap(b) > 0 && &b[:cap(b)][cap(b)-1] == end {
				return i
			}
		}
	}
	return -1
}

// owns reports whether l is scratch, which the run will overwrite.
func (r *run) owns(l index.List) bool { return r.holder(l, 0) >= 0 }

// retain frees the buffers made since the mark, except the one that l lies in.
// Long chains of operators call it, so as not to hold every set on the way.
func (r *run) retain(m mark, l index.List) {
	if i := r.holder(l, m.top); i >= 0 {
		r.buffers[m.top], r.buffers[i] = r.buffers[i], r.buffers[m.top]
		m.top++
	}
	r.release(m)
}

// built returns the text appended since start. It lasts until it is released.
func (r *run) built(start int) string { return textbuf.View(r.text[start:]) }

// hasNamespaces reports whether a list whose nodes have those kinds holds a
// namespace node. Joins cannot take one, since it has no label of its own.
func hasNamespaces(l index.List, kinds snapshot.Kinds) bool {
	if kinds&snapshot.Namespaces != 0 {
		for _, p := range snapshot.Flatten(l) {
			if isNamespace(p) {
				return true
			}
		}
	}
	return false
}

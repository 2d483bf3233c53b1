package exec

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A binding is a program's plan for one document, and for start nodes on one path.
type binding struct {
	program  *Program
	start    summary.Path
	plan     *physical.Plan
	borrowed bool // the plan is that for anywhere
	// Of the walker's plan.
	walks   []physical.Walk
	history walkHistory
	// result is the shape of the plan's nodes, once a session has asked.
	result atomic.Pointer[xdm.Shape]
}

// These stand for paths of start nodes.
const (
	walked   summary.Path = -1 // the walker's plan, which serves any
	anywhere summary.Path = -2 // the path is not known
	// Many nodes at once have the ID of their shape, which is this or less.
	anyShape summary.Path = -3
)

// bindings is a document's cache of them: a hash table that readers use without a lock.
type bindings struct {
	first binding                                   // the walker's, for the first query: all that most records need
	slots atomic.Pointer[[]atomic.Pointer[binding]] // at most half full; their number is a power of two

	mu         sync.Mutex
	count, ops int
	paths      map[*Program]int // for how many each has been bound
	shapes     map[string]*xdm.Shape
	shapeCount summary.Path // that there have ever been
}

// manyPaths is how many start paths get a plan of their own, whatever lies under them.
const manyPaths = 32

// maxBoundOps bounds a cache at some 40 MB, which is about ten thousand ordinary
// queries. A full one is emptied, and those still in use are bound again.
const maxBoundOps = 1 << 17

// bound returns the run's binding for a start.
func (r *run) bound(start summary.Path) *binding {
	cache := r.bindings(start == walked)
	if start == walked && cache.first.program == r.program {
		return &cache.first
	}
	if b := cache.find(r.program, start); b != nil {
		return b
	}
	b := &binding{program: r.program, start: start}
	switch start {
	case walked:
		r.bindWalker(b)
	case anywhere:
		b.plan = r.bind(nil, false)
	default:
		// Binding takes a pass over the summary, which few of a loop's start nodes repay.
		if cache.pathsBound(r.program) < manyPaths || r.extent(r.start[0].Node) > len(r.snapshot.Summary().Entries()) {
			b.plan = r.bind([]summary.Path{start}, false)
		} else {
			b.plan, b.borrowed = r.bound(anywhere).plan, true
		}
	}
	cache.add(b)
	return b
}

// bindings returns the document's cache. If that is new, the walker may be its first.
func (r *run) bindings(walks bool) *bindings {
	cache, ok := r.doc.Bindings.Load().(*bindings)
	if !ok {
		if cache = new(bindings); walks {
			r.bindWalker(&cache.first)
		}
		r.doc.Bindings.CompareAndSwap(nil, cache)
		return r.bindings(walks)
	}
	return cache
}

func (c *bindings) find(p *Program, start summary.Path) *binding {
	if slots := c.slots.Load(); slots != nil {
		if b := slotFor(*slots, p, start).Load(); b != nil && b.program == p && b.start == start {
			return b
		}
	}
	return nil
}

// recordWalks are the walker's steps as they were bound for the latest record.
type recordWalks struct {
	vocabulary tree.Vocabulary
	walks      []physical.Walk
}

func (r *run) bindWalker(b *binding) {
	b.program, b.start, b.plan = r.program, walked, r.walkedPlan()
	b.walks = r.bindWalks(b.plan)
}

func (r *run) bindWalks(plan *physical.Plan) []physical.Walk {
	vocabulary, isRecord := r.tree.Vocabulary()
	if !isRecord {
		return plan.Walks(r.tree, &r.Meter)
	}
	latest := r.program.recordWalks.Load()
	if latest == nil || !latest.vocabulary.Equal(vocabulary) {
		latest = &recordWalks{vocabulary, plan.Walks(r.tree, &r.Meter)}
		r.program.recordWalks.Store(latest)
	}
	return latest.walks
}

// slotFor returns the slot that has a binding, or else the one that would.
func slotFor(slots []atomic.Pointer[binding], p *Program, start summary.Path) *atomic.Pointer[binding] {
	for i := (p.serial*0x9E3779B1 + uint32(start)*0x85EBCA6B) >> 8; ; i++ {
		slot := &slots[i&uint32(len(slots)-1)]
		if b := slot.Load(); b == nil || b.program == p && b.start == start {
			return slot
		}
	}
}

func (c *bindings) pathsBound(p *Program) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.paths[p]
}

func (c *bindings) add(b *binding) {
	ops := 2 // a binding itself takes about as much
	if !b.borrowed {
		ops += b.plan.Ops
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	var slots []atomic.Pointer[binding]
	if c.count > 0 && c.ops+ops <= maxBoundOps {
		slots = *c.slots.Load()
	} else {
		c.count, c.ops, c.paths, c.shapes = 0, 0, nil, nil
	}
	if b.start > summary.Root {
		if c.paths == nil {
			c.paths = map[*Program]int{}
		}
		c.paths[b.program]++
	}
	c.count, c.ops = c.count+1, c.ops+ops
	if 2*c.count > len(slots) {
		larger := make([]atomic.Pointer[binding], max(2*len(slots), 4))
		for i := range slots {
			if old := slots[i].Load(); old != nil {
				slotFor(larger, old.program, old.start).Store(old)
			}
		}
		slots = larger
		c.slots.Store(&larger)
	}
	slotFor(slots, b.program, b.start).Store(b)
}

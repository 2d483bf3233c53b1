package exec

import (
	"encoding/binary"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xdm"
)

// The nodes that a session gives carry their shape. So when some of them come back as the
// contexts of another program, that is bound to their paths without a look at them.

var unknownShape = &xdm.Shape{ID: anyShape, Kinds: ^snapshot.Kinds(0)}

// boundTo returns the run's binding for many start nodes of a shape.
func (r *run) boundTo(shape *xdm.Shape) *binding {
	cache := r.bindings(false)
	b := cache.find(r.program, shape.ID)
	if b == nil {
		b = &binding{program: r.program, start: shape.ID, plan: r.bind(shape.Paths, true)}
		cache.add(b)
	}
	return b
}

// resultShape returns that of the nodes which a binding's plan gives.
func (r *run) resultShape(b *binding) *xdm.Shape {
	if b.result.Load() != nil {
		return b.result.Load()
	}
	if root := rootOf(b.plan); len(b.plan.Paths) == 0 {
		b.result.Store(&xdm.Shape{ID: anyShape, Kinds: root.Shape.Kinds, Source: root.Shape.List})
	} else {
		b.result.Store(r.shapeOn(b.plan.Paths))
	}
	return b.result.Load()
}

// rootOf returns the topmost operator, less the Batches of a plan for many start nodes.
func rootOf(plan *physical.Plan) *operator {
	if plan.Root.Kind == physical.Batches {
		return plan.Root.Args[0]
	}
	return plan.Root
}

// shapeOn returns the document's one shape for some paths, which are nil if they could be any.
func (r *run) shapeOn(paths []summary.Path) *xdm.Shape {
	if paths == nil {
		return unknownShape
	}
	key := make([]byte, 0, 64)
	for _, path := range paths {
		key = binary.AppendUvarint(key, uint64(path))
	}
	cache := r.bindings(false)
	cache.mu.Lock()
	shape := cache.shapes[string(key)]
	cache.mu.Unlock()
	if shape != nil {
		return shape
	}
	own := physical.Bind(physical.Request{Expr: algebra.ContextNode(0), Snapshot: r.snapshot, Starts: paths, Meter: &r.Meter}).Root.Shape
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.shapes == nil {
		cache.shapes = map[string]*xdm.Shape{}
	}
	cache.shapeCount, cache.ops = cache.shapeCount+1, cache.ops+1+len(paths)/32
	shape = &xdm.Shape{ID: anyShape - cache.shapeCount, Paths: slices.Clone(paths), Kinds: own.Kinds, Source: own.List}
	cache.shapes[string(key)] = shape
	return shape
}

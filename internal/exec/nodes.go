package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
)

// A nodeSet is the bound form of an expression that gives nodes.
type nodeSet struct {
	shape shape
	// from evaluates it at one context node.
	from func(r *run, at posting, w want) index.List
	// over, if not nil, gives the union of that for every node of in, at once.
	over  func(r *run, in index.List) index.List
	steps []*step // of a path
	// sole, if not nil, is from for an expression that gives one node at most.
	sole sole
	// size, if not nil, counts the nodes of from without finding them all.
	size func(r *run, at posting) int
	// wide says that one node may give many, so it pays to ask for a few first.
	wide bool
	// whole says that it is every node on its shape's paths.
	whole bool
}

// textNodes binds an expression whose nodes are wanted for their string-values.
func (b *binder) textNodes(e *algebra.Expr, at shape) nodeSet {
	set := b.nodes(e, at)
	if len(set.steps) > 0 {
		last := set.steps[len(set.steps)-1].move
		last.readsText = last.repeats
	}
	return set
}

func (b *binder) plainNodes(e *algebra.Expr, at shape) nodeSet {
	switch e.Op {
	case algebra.OpContext:
		return nodeSet{
			shape: at,
			from:  func(r *run, at posting, _ want) index.List { return r.single(at) },
			over:  func(_ *run, in index.List) index.List { return in },
			sole:  func(_ *run, at posting) (posting, bool) { return at, true },
		}
	case algebra.OpRoot:
		return b.root()
	case algebra.OpPath:
		return b.path(e, at)
	case algebra.OpFilter:
		return b.filtered(e, at)
	case algebra.OpUnion:
		return b.union(e, at)
	case algebra.OpCall:
		return b.nodeFunction(e, at)
	}
	outside := b.variable(e, at)
	return nodeSet{shape: anything, from: func(r *run, at posting, _ want) index.List { return r.postings(outside(r, at)) }}
}

func (b *binder) root() nodeSet {
	if b.options.RootAtContext {
		return nodeSet{shape: b.startShape(), from: func(r *run, _ posting, _ want) index.List { return r.single(r.start) }}
	}
	return nodeSet{shape: b.rootShape(), from: func(r *run, _ posting, _ want) index.List { return r.single(r.posting(0)) }}
}

func (b *binder) path(e *algebra.Expr, at shape) nodeSet {
	start := b.nodes(e.Args[0], at)
	steps := b.steps(e.Steps, start.shape)
	set := nodeSet{shape: steps[len(steps)-1].shape, steps: steps}
	relative := e.Args[0].Op == algebra.OpContext
	fromOneNode := e.Args[0].Op == algebra.OpRoot || relative
	set.whole = fromOneNode && start.shape.isAll(1) && set.shape.known &&
		!slices.ContainsFunc(steps, func(s *step) bool { return !s.isPlain() || !isDownward(s.move.axis) })
	if start.over != nil {
		set.over = func(r *run, in index.List) index.List { return r.follow(r.mark(), start.over(r, in), steps, all) }
	}
	switch first := steps[0]; {
	case !relative || b.options.JoinsOnly && b.loops == 0:
		set.from = func(r *run, at posting, w want) index.List {
			return r.follow(r.mark(), start.from(r, at, all), steps, w)
		}
	case len(steps) > 1:
		set.from = func(r *run, at posting, w want) index.List {
			return r.follow(r.mark(), first.from(r, at, all), steps[1:], w)
		}
	case first.isPlain():
		move, reverse := first.move, first.move.isReverse()
		set.from = func(r *run, at posting, w want) index.List { return move.fromNode(r, at, w.along(reverse)) }
		set.sole = b.attribute(e.Steps, move)
	default:
		set.from = first.from
	}
	if first := steps[0].move; isLateral(first.axis) {
		set.wide = relative && steps[0].positions == nil
	} else {
		set.wide = b.loops == 0 && first.from.isAll(1)
	}
	if len(steps) > 1 && set.wide {
		set.from = tryingTheStart(start, steps, set.from)
	}
	return set
}

// tryingTheStart serves a reader who wants few nodes of a long path. It follows
// the path from just the first nodes of its first step, which is often enough.
func tryingTheStart(start nodeSet, steps []*step, whole func(*run, posting, want) index.List) func(*run, posting, want) index.List {
	const growth, tries = 8, 3
	first := steps[0].move
	flat := steps[0].shape.flat || first.isAmongSiblings()
	// Going down from nodes that do not nest, earlier nodes lead to earlier ones.
	keepsOrder := flat && !slices.ContainsFunc(steps[1:], func(s *step) bool { return !isDownward(s.move.axis) })
	return func(r *run, at posting, w want) index.List {
		if w.limit == 0 || w.limit > checkpointWork || w.end != nearEnd && !keepsOrder {
			return whole(r, at, w)
		}
		some := want{w.limit + 3, w.along(first.isReverse()).end}
		for range tries {
			m := r.mark()
			heads := r.trim(steps[0].over(r, start.from(r, at, all), some), some)
			if found := r.follow(r.mark(), heads, steps[1:], w); found.Len() >= w.limit || heads.Len() < some.limit {
				return found
			}
			r.release(m)
			some.limit *= growth
		}
		return whole(r, at, w)
	}
}

// manyBuffers is how many a chain of operators may hold before it frees them.
const manyBuffers = 8

// follow takes steps from a set that was computed after the mark.
func (r *run) follow(m mark, in index.List, steps []*step, w want) index.List {
	last := len(steps) - 1
	for _, s := range steps[:last] {
		if in = s.over(r, in, all); r.top-m.top > manyBuffers {
			r.retain(m, in)
		}
	}
	return steps[last].over(r, in, w)
}

// filtered binds (nodes)[predicate], whose positions count in document order.
func (b *binder) filtered(e *algebra.Expr, at shape) nodeSet {
	set := b.nodes(e.Args[0], at)
	trace := b.open(func() string { return "filter" })
	p := b.predicates(e.Args[1:], set.shape, 1)
	from := func(r *run, at posting, w want) index.List {
		take := func(w want) index.List {
			return r.keepSome(p.leading, w, func(w want) index.List { return set.from(r, at, w) })
		}
		if p.positions == nil {
			return take(w.along(false))
		}
		return r.keep(p.trailing, p.positions.choose(r, false, take))
	}
	return b.closeNodes(trace, nodeSet{shape: p.shape, from: from})
}

func (b *binder) union(e *algebra.Expr, at shape) nodeSet {
	trace := b.open(func() string { return "union" })
	sides := bindAll(e.Args, at, b.nodes)
	set, distributes := nodeSet{shape: sides[0].shape}, sides[0].over != nil
	for _, side := range sides[1:] {
		set.shape, distributes = b.either(set.shape, side.shape), distributes && side.over != nil
	}
	kinds := set.shape.kinds
	set.from = func(r *run, at posting, w want) index.List {
		// The first few of a union are among the first few of its sides.
		return r.trim(r.unionOf(sides, kinds, func(side *nodeSet) index.List { return r.trim(side.from(r, at, w), w) }), w)
	}
	if len(sides) == 2 && kinds&snapshot.Namespaces == 0 && trace == nil {
		set.size = func(r *run, at posting) int { return r.unionSize(sides[0].from(r, at, all), sides[1].from(r, at, all)) }
	}
	if distributes {
		set.over = func(r *run, in index.List) index.List {
			return r.unionOf(sides, kinds, func(side *nodeSet) index.List { return side.over(r, in) })
		}
	}
	return b.closeNodes(trace, set)
}

// unionOf merges by halves, so that no node is copied once for every side.
func (r *run) unionOf(sides []nodeSet, kinds snapshot.Kinds, eval func(*nodeSet) index.List) index.List {
	if r.spend(1); len(sides) == 1 {
		return eval(&sides[0])
	}
	m, half := r.mark(), len(sides)/2
	a, b := r.unionOf(sides[:half], kinds, eval), r.unionOf(sides[half:], kinds, eval)
	if hasNamespaces(a, kinds) || hasNamespaces(b, kinds) {
		out := r.buffer()
		*out = b.AppendTo(a.AppendTo(*out))
		a = r.ordered(out)
	} else {
		a = r.union(a, b)
	}
	r.retain(m, a)
	return a
}

// firstOf binds an expression of which only the first node matters.
func (b *binder) firstOf(e *algebra.Expr, at shape) sole {
	set := b.textNodes(e, at)
	return set.first()
}

func (set *nodeSet) first() sole {
	if set.sole != nil {
		return set.sole
	}
	from := set.from
	return func(r *run, at posting) (posting, bool) {
		m := r.mark()
		first, found := firstIn(from(r, at, theFirst))
		r.release(m)
		return first, found
	}
}

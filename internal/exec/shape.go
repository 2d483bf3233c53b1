package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
)

// A shape is what is known of a node-set before it is computed.
type shape struct {
	kinds snapshot.Kinds // empty if the set must be
	rows  float64        // an estimate of its size, summed over all contexts

	// The rest comes from the path summary, if known is set.
	known bool
	paths []index.Path // its nodes lie on these; ascending
	total int          // the nodes on those paths: a set that long has them all
	flat  bool         // none of the paths continues another, so no nodes nest
}

var anything = shape{kinds: ^snapshot.Kinds(0), rows: 1}

// Following a step takes one pass over the summary. Past these sizes the passes
// would cost more than they save, and steps join the lists by name.
const (
	maxPaths    = 1 << 14
	maxPathWork = 1 << 22
)

func (b *binder) rootShape() shape {
	return shape{kinds: snapshot.Root, rows: 1, known: !b.options.JoinsOnly && !b.cold, paths: rootPaths, total: 1, flat: true}
}

var rootPaths = []index.Path{index.RootPath}

// canFollow loads the summary, and reports whether another pass is affordable.
func (b *binder) canFollow() bool {
	if b.entries == nil {
		b.run.spendUnless(b.snapshot.HasSummary())
		b.entries = b.snapshot.Summary().Entries()
	}
	b.pathWork += len(b.entries)
	if len(b.entries) > maxPaths || b.pathWork > maxPathWork {
		return false
	}
	b.run.spend(len(b.entries) / 8)
	return true
}

// A place says how a path lies to a set of paths.
type place uint8

const (
	among place = 1 << iota
	under
	above
	parentOf
)

// places returns each path's place. It is valid until the next call.
func (b *binder) places(paths []index.Path) []place {
	b.marks = append(b.marks[:0], make([]place, len(b.entries))...)
	marks, entries := b.marks, b.entries
	if len(paths) == 0 {
		return marks
	}
	for _, p := range paths {
		marks[p] |= among
		if p != index.RootPath {
			marks[entries[p].Parent] |= parentOf
		}
		for p != index.RootPath && marks[entries[p].Parent]&above == 0 {
			p = entries[p].Parent
			marks[p] |= above
		}
	}
	for p := int(paths[0]) + 1; p < len(entries); p++ {
		if marks[entries[p].Parent]&(among|under) != 0 {
			marks[p] |= under
		}
	}
	return marks
}

// follow returns the shape of what a step reaches, predicates aside.
func (b *binder) follow(from shape, s *algebra.Step, test *matcher) shape {
	if test.kinds == 0 || from.kinds == 0 {
		return shape{known: from.known}
	}
	if !from.known || s.Axis == parser.Namespace || !b.canFollow() {
		return shape{kinds: test.kinds, rows: from.rows}
	}
	own, parents := placesOnAxis(s)
	marks := b.places(from.paths)
	var paths []index.Path
	for p, e := range b.entries {
		if marks[p]&own != 0 || p > 0 && marks[e.Parent]&parents != 0 || own|parents == 0 {
			if test.matchesName(b.tree, e.Name) && b.liesOnAxis(s, e.Name, marks[p]) {
				paths = append(paths, index.Path(p))
			}
		}
	}
	to := b.shapeOf(paths)
	share := from.rows / float64(max(from.total, 1))
	switch s.Axis {
	case parser.Following, parser.Preceding:
		to.rows = float64(to.total) * min(from.rows, 1)
	case parser.Parent:
		to.rows = min(from.rows, float64(to.total))
	case parser.Ancestor, parser.AncestorOrSelf:
		to.rows = min(from.rows*float64(len(to.paths)), float64(to.total))
	default:
		to.rows = float64(to.total) * min(share, 1)
	}
	return to
}

// placesOnAxis returns the places that put a path on a step's axis: its own, or
// its parent's. For following and preceding any path may be.
func placesOnAxis(s *algebra.Step) (own, parents place) {
	switch s.Axis {
	case parser.Self:
		return among, 0
	case parser.Child, parser.Attribute:
		if s.Deep {
			return under, 0
		}
		return 0, among
	case parser.Descendant:
		return under, 0
	case parser.DescendantOrSelf:
		return among | under, 0
	case parser.Parent:
		return parentOf, 0
	case parser.Ancestor:
		return above, 0
	case parser.AncestorOrSelf:
		return among | above, 0
	case parser.FollowingSibling, parser.PrecedingSibling:
		return 0, parentOf
	}
	return 0, 0
}

// liesOnAxis keeps attributes off descendant-or-self, unless they are the self.
func (b *binder) liesOnAxis(s *algebra.Step, name int32, p place) bool {
	return s.Axis != parser.DescendantOrSelf || p&among != 0 || b.tree.Name(name).Kind != tree.Attribute
}

// shapeOf describes all the nodes on some paths.
func (b *binder) shapeOf(paths []index.Path) shape {
	s := shape{known: true, paths: paths[:0], flat: true}
	for _, p := range paths {
		if count := b.snapshot.Count(snapshot.PathKey(p)); count > 0 {
			s.paths = append(s.paths, p)
			s.total += count
			s.kinds |= 1 << b.tree.Name(b.entries[p].Name).Kind
		}
	}
	if len(s.paths) > 1 {
		marks := b.places(s.paths)
		s.flat = !slices.ContainsFunc(s.paths, func(p index.Path) bool { return marks[p]&under != 0 })
	}
	s.rows = float64(s.total)
	return s
}

// either returns the shape of a union.
func (b *binder) either(x, y shape) shape {
	s := shape{kinds: x.kinds | y.kinds}
	if x.known && y.known && b.canFollow() {
		paths := slices.Concat(x.paths, y.paths)
		slices.Sort(paths)
		s = b.shapeOf(slices.Compact(paths))
	}
	s.rows = x.rows + y.rows
	return s
}

// narrowed returns the shape of a share of the set.
func (s shape) narrowed(share float64) shape {
	s.rows *= share
	return s
}

// isAll reports whether a set with this shape has every node on its paths.
func (s *shape) isAll(size int) bool { return s.known && size == s.total }

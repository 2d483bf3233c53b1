package physical

import (
	"slices"

	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
)

// A shape adds to a Shape what only the binder needs.
type shape struct {
	Shape
	rows float64 // an estimate of the set's size, over all contexts

	// The rest comes from the path summary, if known is set.
	known bool
	paths []summary.Path // its nodes lie on these; ascending
	exact bool           // List has no nodes on other paths
	whole bool           // it is every node on them
}

var anything = shape{Shape: Shape{Kinds: ^snapshot.Kinds(0)}, rows: 1}

// narrowed returns the shape of a share of the set.
func (s shape) narrowed(selectivity float64) shape {
	s.rows, s.whole = s.rows*selectivity, false
	return s
}

// pathView is the binder's view of the path summary.
type pathView struct {
	entries []summary.Entry
	marks   []place
	visited int // entries, over all passes
}

// Following a step takes a pass over the summary. Past these sizes the passes
// would cost more than they save, and steps join the lists by name.
const (
	maxPaths   = 1 << 14
	maxVisited = 1 << 22
)

// canFollow loads the summary, and reports whether another pass is affordable.
func (b *binder) canFollow() bool {
	if b.Mode != Indexed {
		return false
	}
	if b.entries == nil {
		b.entries = b.Snapshot.Summary().Entries()
	}
	b.visited += len(b.entries)
	if len(b.entries) > maxPaths || b.visited > maxVisited {
		b.visited = maxVisited
		return false
	}
	b.Meter.Spend(len(b.entries))
	return true
}

func (b *binder) startShape() shape {
	if b.Starts == nil || !b.canFollow() {
		return anything
	}
	s := b.shapeOf(slices.Clone(b.Starts))
	s.whole, s.rows = s.Total == 1, 1
	return s
}

var rootPaths = []summary.Path{summary.Root}

func (b *binder) rootShape() shape {
	if !b.canFollow() {
		return shape{Shape: Shape{Kinds: snapshot.Root, Flat: true}, rows: 1}
	}
	return shape{Shape: Shape{Kinds: snapshot.Root, Total: 1, Flat: true}, rows: 1, known: true, paths: rootPaths, whole: true}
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
func (b *binder) places(paths []summary.Path) []place {
	b.marks = append(b.marks[:0], make([]place, len(b.entries))...)
	marks, entries := b.marks, b.entries
	if len(paths) == 0 {
		return marks
	}
	for _, p := range paths {
		marks[p] |= among
		if p != summary.Root {
			marks[entries[p].Parent] |= parentOf
		}
		for p != summary.Root && marks[entries[p].Parent]&above == 0 {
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

// follow returns the shape of the nodes on an axis that pass a test. The axis is
// neither an -or-self one nor a sibling one.
func (b *binder) follow(from shape, axis parser.Axis, test *Matcher) shape {
	if test.Kinds == 0 || from.Kinds == 0 {
		return shape{known: b.Mode == Indexed}
	}
	if test.Kinds&snapshot.Namespaces != 0 || !b.canFollow() {
		return shape{Shape: Shape{Kinds: test.Kinds}, rows: from.rows}
	}
	var own, parents place // those that put a path on the axis: its own, or its parent's
	switch axis {
	case parser.Self:
		own = among
	case parser.Child, parser.Attribute:
		parents = among
	case parser.Descendant:
		own = under
	case parser.Parent:
		own = parentOf
	case parser.Ancestor:
		own = above
	}
	anywhere, marks := own|parents == 0 || !from.known, b.places(from.paths)
	var paths []summary.Path
	for p, e := range b.entries {
		if (anywhere || marks[p]&own != 0 || p > 0 && marks[e.Parent]&parents != 0) && test.matchesName(b.Snapshot.Tree, e.Name) {
			paths = append(paths, summary.Path(p))
		}
	}
	to := b.shapeOf(paths)
	switch {
	case anywhere:
	case axis == parser.Parent:
		to.rows = min(from.rows, to.rows)
	case axis == parser.Ancestor:
		to.rows = min(from.rows*float64(len(to.paths)), to.rows)
	default:
		to.rows *= min(from.rows/float64(max(from.Total, 1)), 1)
		to.whole = from.whole
	}
	return to
}

// shapeOf describes all the nodes on some paths. It takes over the slice.
func (b *binder) shapeOf(paths []summary.Path) shape {
	s := shape{Shape: Shape{Flat: true}, known: true, paths: paths[:0]}
	for _, p := range paths {
		if count := b.Snapshot.Count(snapshot.PathKey(p)); count > 0 {
			s.paths = append(s.paths, p)
			s.Total += count
			s.Kinds |= 1 << b.Snapshot.Tree.Name(b.entries[p].Name).Kind
		}
	}
	if len(s.paths) > 1 {
		marks := b.places(s.paths)
		s.Flat = !slices.ContainsFunc(s.paths, func(p summary.Path) bool { return marks[p]&under != 0 })
	}
	s.rows = float64(s.Total)
	s.List, s.exact = b.listOn(s)
	return s
}

// listOn returns the shortest list that has every node on a shape's paths, if there
// is one, and whether it has only those.
func (b *binder) listOn(s shape) (*snapshot.Source, bool) {
	switch len(s.paths) {
	case 0:
		return nil, false
	case 1:
		return b.Snapshot.Source(snapshot.PathKey(s.paths[0])), true
	}
	var wider *snapshot.Source
	name := b.entries[s.paths[0]].Name
	if !slices.ContainsFunc(s.paths, func(p summary.Path) bool { return b.entries[p].Name != name }) {
		wider = b.Snapshot.Source(snapshot.NameKey(name))
	} else if s.Kinds&snapshot.Attributes == 0 || s.Kinds == snapshot.Attributes {
		wider = b.Snapshot.Source(snapshot.KindsKey(s.Kinds))
	}
	if wider != nil && wider.Len() == s.Total {
		return wider, true
	}
	if own := b.Snapshot.OnPaths(s.paths); own != nil {
		return own, true
	}
	return wider, false
}

// either returns the shape of a union.
func (b *binder) either(sides ...shape) shape {
	union := shape{known: true}
	for _, side := range sides {
		union.Kinds, union.rows, union.known = union.Kinds|side.Kinds, union.rows+side.rows, union.known && side.known
	}
	if !union.known || !b.canFollow() {
		union.known = false
		return union
	}
	has, whole := b.places(nil), true
	for _, side := range sides {
		for _, p := range side.paths {
			has[p] = among
		}
		whole = whole && (side.whole || side.Kinds == 0)
	}
	var paths []summary.Path
	for p, place := range has {
		if place == among {
			paths = append(paths, summary.Path(p))
		}
	}
	s := b.shapeOf(paths)
	s.rows, s.whole = min(s.rows, union.rows), whole
	return s
}

// identifiable returns the shape of the elements that may have an ID.
func (b *binder) identifiable() shape {
	if !b.canFollow() {
		return shape{Shape: Shape{Kinds: snapshot.Elements}}
	}
	ids := Matcher{Kinds: 1 << tree.Attribute, Names: slices.Sorted(slices.Values(b.Snapshot.Tree.IDNames()))}
	var paths []summary.Path
	for _, e := range b.entries {
		if len(ids.Names) > 0 && ids.matchesName(b.Snapshot.Tree, e.Name) {
			paths = append(paths, e.Parent)
		}
	}
	slices.Sort(paths)
	return b.shapeOf(slices.Compact(paths))
}

package exec

import (
	"slices"
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
)

// A source is the list that a step takes its candidates from.
type source struct {
	// keys name index lists that share no node. If there are several, or if the
	// source is a range of one, each run puts it together anew.
	keys []snapshot.Key
	// within, if not the root's path, has one node, and the source is the range under it.
	within index.Path
	// wider, if hasWider, is a single list that holds a source made of several.
	wider    snapshot.Key
	hasWider bool

	exact  bool // it has just the nodes on the step's paths
	flat   bool // no node of it lies under another
	byKind bool // it is a list by kind, which is long, and most of which matches
	cell   int

	lists atomic.Pointer[[]index.List]
}

// sourceFor chooses the shortest single list that has a step's nodes, or failing
// that the lists of its names.
func (b *binder) sourceFor(to shape, test *matcher, keys []snapshot.Key) *source {
	s := &source{keys: keys, byKind: test.names == nil}
	switch {
	case !to.known:
	case len(to.paths) == 1:
		s = &source{keys: []snapshot.Key{snapshot.PathKey(to.paths[0])}, exact: true, flat: true}
	case to.kinds&snapshot.Attributes != 0 && test.kinds != snapshot.Attributes:
		// An -or-self step from attributes: no one list has its nodes.
	case b.sum(keys) == to.total:
		s.exact, s.flat = true, to.flat
	case !s.byKind && b.canFollow():
		s.flat = b.shapeOf(b.matching(test, index.RootPath)).flat
	}
	return s
}

func (b *binder) sum(keys []snapshot.Key) (total int) {
	for _, k := range keys {
		total += b.snapshot.Count(k)
	}
	return total
}

// matching returns the paths under the given ones whose nodes pass a test.
func (b *binder) matching(test *matcher, above ...index.Path) (paths []index.Path) {
	for p, place := range b.places(above) {
		if place&under != 0 && test.matchesName(b.tree, b.entries[p].Name) {
			paths = append(paths, index.Path(p))
		}
	}
	return paths
}

// hasOnly reports whether every node under the given paths that passes a test
// has the shape to.
func (b *binder) hasOnly(to shape, test *matcher, above ...index.Path) bool {
	return b.canFollow() && b.shapeOf(b.matching(test, above...)).total == to.total
}

// maxSorted is about the most postings that sort within the cache. Rather than
// sort more, a run of steps takes one more join, if the list to join is not far longer.
const maxSorted = 1 << 17

// jumpSource looks for a list that needs no test of levels or of the nodes in
// between: whatever it has under a node of the flat shape from has the shape to.
func (b *binder) jumpSource(from, to shape, test *matcher, keys []snapshot.Key, canSplit bool) *source {
	s := b.sourceFor(to, test, keys)
	switch {
	case s.exact || b.hasOnly(to, test, from.paths...):
		return s
	case from.total > 1:
		return nil
	}
	// From one node the answer is the source itself, so it is worth assembling.
	s = &source{exact: true, flat: to.flat}
	if len(keys) == 1 {
		s.wider, s.hasWider = keys[0], true
		if p := b.singleAbove(to.paths); b.hasOnly(to, test, p) {
			s.keys, s.within = keys, p
			return s
		}
	}
	if canSplit && to.total > maxSorted && to.total > b.sum(keys)/8 {
		return nil
	}
	for _, p := range to.paths {
		s.keys = append(s.keys, snapshot.PathKey(p))
	}
	return s
}

// singleAbove returns the longest path with one node that all the paths continue.
func (b *binder) singleAbove(paths []index.Path) index.Path {
	common := b.entries[paths[0]].Parent
	for _, p := range paths[1:] {
		for p = b.entries[p].Parent; p != common; {
			p, common = min(p, common), b.entries[max(p, common)].Parent
		}
	}
	for b.snapshot.Count(snapshot.PathKey(common)) != 1 {
		common = b.entries[common].Parent
	}
	return common
}

func (s *source) isAssembled() bool { return len(s.keys) != 1 || s.within != index.RootPath }

// indexed returns a single list that holds the source, if there is one.
func (s *source) indexed() (snapshot.Key, bool) {
	if s.isAssembled() {
		return s.wider, s.hasWider
	}
	return s.keys[0], true
}

func (s *source) parts(r *run) []index.List {
	if lists := s.lists.Load(); lists != nil {
		return *lists
	}
	lists := make([]index.List, len(s.keys))
	for i, k := range s.keys {
		lists[i] = r.list(k)
	}
	s.lists.Store(&lists)
	return lists
}

// size returns the length of the list, or of one that holds it, without building it.
func (s *source) size(r *run) (total int) {
	for _, k := range s.keys {
		total += r.count(k)
	}
	return total
}

// list returns the source, which lasts for the whole run.
func (s *source) list(r *run) index.List {
	if !s.isAssembled() {
		return s.parts(r)[0]
	}
	return r.once(s.cell, func(c *computed) {
		m := r.mark()
		c.nodes = r.lasting(s.assemble(r))
		r.release(m)
	}).nodes
}

// assemble returns the source, perhaps in scratch memory.
func (s *source) assemble(r *run) index.List {
	parts := s.parts(r)
	switch {
	case s.within != index.RootPath:
		c := r.cursor(parts[0])
		under := join.Range{Under: r.list(snapshot.PathKey(s.within)).First().Label}
		return under.Slice(parts[0], &c, 0, false)
	case len(parts) == 1:
		return parts[0]
	case len(parts) == 2:
		return r.union(parts[0], parts[1])
	}
	out := r.buffer()
	for _, part := range parts {
		r.spend(part.Len())
		*out = part.AppendTo(*out)
	}
	return r.ordered(out)
}

// lasting returns l, copied if it is scratch.
func (r *run) lasting(l index.List) index.List {
	if r.owns(l) {
		return index.Sorted(slices.Clone(snapshot.Flatten(l)))
	}
	return l
}

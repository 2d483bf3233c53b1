package snapshot

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// An outline is the path summary, and the loaded nodes' counts that follow from it.
type outline struct {
	*index.Summary
	named   []namedPaths // by NameID
	sameTip []index.Path // for each loaded path, an earlier one with its last name, or RootPath
	kinds   [tree.Namespace]int
}

type namedPaths struct {
	last  index.Path
	nodes int32
}

func (b *base) summary() *outline {
	return b.outline.get(func() outline {
		o := outline{Summary: index.NewSummary(b.tree), named: make([]namedPaths, b.tree.NameCount())}
		entries := o.Entries()
		o.sameTip = make([]index.Path, len(entries))
		for p, e := range entries {
			count, named := len(o.Nodes(index.Path(p))), &o.named[e.Name]
			o.sameTip[p] = named.last
			*named = namedPaths{index.Path(p), named.nodes + int32(count)}
			o.kinds[b.tree.Name(e.Name).Kind] += count
		}
		return o
	})
}

// Summary returns the path summary. It may list paths that only other snapshots have.
func (s *Snapshot) Summary() *index.Summary { return s.base.summary().Summary }

// HasSummary reports whether Summary and Count will return at once.
func (s *Snapshot) HasSummary() bool { return s.base.outline.built() }

// PathOf returns a node's path. It climbs to the root.
func (s *Snapshot) PathOf(n labels.NodeID) index.Path {
	if n == 0 {
		return index.RootPath
	}
	return s.ChildPath(s.PathOf(s.Tree.Parent(n)), n)
}

// ChildPath returns a node's path, given its parent's.
func (s *Snapshot) ChildPath(parent index.Path, n labels.NodeID) index.Path {
	o, entry := s.base.summary(), index.Entry{Parent: parent, Name: s.Tree.NameID(n)}
	// Unlike the summary's own, this table takes no lock.
	loaded := s.base.paths.get(func() map[index.Entry]index.Path {
		paths := make(map[index.Entry]index.Path, len(o.sameTip))
		for p, e := range o.Entries()[:len(o.sameTip)] {
			paths[e] = index.Path(p)
		}
		return paths
	})
	if p, ok := (*loaded)[entry]; ok {
		return p
	}
	return o.Child(parent, entry.Name)
}

package snapshot

import (
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// An outline is the path summary, and the loaded nodes' counts that follow from it.
type outline struct {
	*summary.Summary
	named   []namedPaths   // by NameID
	sameTip []summary.Path // for each loaded path, an earlier one with its last name, or the root's
	kinds   [tree.Namespace]int
}

type namedPaths struct {
	last  summary.Path
	nodes int32
}

func (b *base) summary() *outline {
	return b.outline.get(func() outline {
		o := outline{Summary: b.tree.Summary(), named: make([]namedPaths, b.tree.NameCount())}
		entries := o.Loaded()
		o.sameTip = make([]summary.Path, len(entries))
		for p, e := range entries {
			count, named := o.Count(summary.Path(p)), &o.named[e.Name]
			o.sameTip[p] = named.last
			*named = namedPaths{summary.Path(p), named.nodes + int32(count)}
			o.kinds[b.tree.Name(e.Name).Kind] += count
		}
		return o
	})
}

// Summary returns the path summary. It may list paths that only other snapshots have.
func (s *Snapshot) Summary() *summary.Summary { return s.base.summary().Summary }

// HasSummary reports whether Summary and Count will return at once.
func (s *Snapshot) HasSummary() bool { return s.base.outline.built() }

// PathOf returns a node's path. It climbs to the root.
func (s *Snapshot) PathOf(n labels.NodeID) summary.Path {
	if n == 0 {
		return summary.Root
	}
	return s.ChildPath(s.PathOf(s.Tree.Parent(n)), n)
}

// ChildPath returns a node's path, given its parent's.
func (s *Snapshot) ChildPath(parent summary.Path, n labels.NodeID) summary.Path {
	o, entry := s.base.summary(), summary.Entry{Parent: parent, Name: s.Tree.NameID(n)}
	// Unlike the summary's own, this table takes no lock.
	loaded := s.base.paths.get(func() map[summary.Entry]summary.Path {
		paths := make(map[summary.Entry]summary.Path, len(o.sameTip))
		for p, e := range o.Loaded() {
			paths[e] = summary.Path(p)
		}
		return paths
	})
	if p, ok := (*loaded)[entry]; ok {
		return p
	}
	return o.Child(parent, entry.Name)
}

package index

import (
	"sync"

	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/labels"
)

// A Path stands for one distinct sequence of names from the root node down.
type Path int32

// RootPath is the root node's path.
const RootPath Path = 0

// A Summary is a document's path summary: a tree with one entry for each
// distinct root path, which knows the loaded nodes on each. It only grows, so
// every snapshot of a document can share it, and goroutines may too. Callers
// must not change the slices that it returns.
type Summary struct {
	paths *summary.Summary
	nodes [][]labels.NodeID // by loaded path

	mu      sync.Mutex
	entries []Entry
}

// An Entry defines a path: its parent path, which has a lower number, and one
// more name. Names are [labels.Tree]'s NameIDs. [RootPath] is its own parent.
type Entry struct {
	Parent Path
	Name   int32
}

// NewSummary summarises an unedited tree, in time linear in its nodes.
func NewSummary(t labels.Tree) *Summary {
	names, levels := make([]int32, t.Len()), make([]int32, t.Len())
	for n := labels.NodeID(1); int(n) < len(names); n++ {
		names[n], levels[n] = t.NameID(n), levels[t.Parent(n)]+1
	}
	s := &Summary{paths: summary.New(t.NameID(0))}
	summary.AddNodes(s.paths, names, levels)
	room := names[:0]
	for p := range s.paths.Entries() {
		nodes := s.paths.AppendNodes(room, summary.Path(p))
		s.nodes, room = append(s.nodes, nodes[:len(nodes):len(nodes)]), nodes[len(nodes):]
	}
	return s
}

// Child returns the path that continues parent with name, adding it if it is new.
func (s *Summary) Child(parent Path, name int32) Path {
	return Path(s.paths.Child(summary.Path(parent), name))
}

// Entries returns the paths known so far, indexed by Path.
func (s *Summary) Entries() []Entry {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.paths.Entries()[len(s.entries):] {
		s.entries = append(s.entries, Entry{Path(e.Parent), e.Name})
	}
	return s.entries
}

// Nodes returns the nodes that were on p when the tree was loaded, in document order.
func (s *Summary) Nodes(p Path) []labels.NodeID {
	if int(p) >= len(s.nodes) {
		return nil
	}
	return s.nodes[p]
}

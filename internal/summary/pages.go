package summary

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// PageSize is the most nodes that a page may have.
const PageSize = math.MaxUint16

// A page is a stretch of nodes, grouped by path.
type page struct {
	first   int32
	members []uint16 // counting from first
	runs    []run
}

// A run is the nodes of one page that are on one path.
type run struct {
	next        runID // of the same path
	from, count uint16
}

type runID struct{ page, index int32 }

type pathNodes struct {
	count       int32
	first, last runID
}

func (s *Summary) run(id runID) *run { return &s.pages[id.page].runs[id.index] }

// Count returns the number of loaded nodes on p.
func (s *Summary) Count(p Path) int {
	if int(p) >= len(s.loaded) {
		return 0
	}
	return int(s.loaded[p].count)
}

// First returns the first of them, if Count is not 0.
func (s *Summary) First(p Path) int32 {
	if s.packed != nil {
		gap, _ := binary.Uvarint(s.packed[p])
		return int32(gap)
	}
	id := s.loaded[p].first
	return s.pages[id.page].first + int32(s.pages[id.page].members[s.run(id).from])
}

// AppendNodes appends them all, in document order.
func (s *Summary) AppendNodes(nodes []int32, p Path) []int32 {
	if s.Count(p) == 0 {
		return nodes
	} else if s.packed != nil {
		return s.unpack(nodes, p)
	}
	for id := s.loaded[p].first; ; id = s.run(id).next {
		r, page := s.run(id), &s.pages[id.page]
		for _, member := range page.members[r.from:][:r.count] {
			nodes = append(nodes, page.first+int32(member))
		}
		if id == s.loaded[p].last {
			return nodes
		}
	}
}

// A Group is some nodes of one page, all on one path. A path may have several.
type Group struct {
	Path  Path
	Count int32
}

// A Filler completes a page. It may do so on any goroutine, while more are added.
type Filler struct {
	members []uint16
	runOf   []uint16 // by group
	cursors []uint16 // by run
}

// AddPage adds the next nodes, as yet knowing only how many each group has. It makes f
// their Filler.
func (s *Summary) AddPage(groups []Group, f *Filler) {
	if len(s.entries) > cap(s.loaded) { // append would grow it by quarters, and copy five times as much
		s.loaded = append(make([]pathNodes, 0, max(len(s.entries), 2*len(s.loaded))), s.loaded...)
	}
	s.loaded = s.loaded[:len(s.entries)]
	number := int32(len(s.pages))
	f.runOf, f.cursors = f.runOf[:0], f.cursors[:0]
	for _, g := range groups {
		nodes := &s.loaded[g.Path]
		if g.Count > 0 {
			if id := (runID{number, int32(len(f.cursors))}); nodes.count == 0 {
				nodes.first, nodes.last, f.cursors = id, id, append(f.cursors, 0)
			} else if nodes.last.page != number {
				s.run(nodes.last).next, nodes.last, f.cursors = id, id, append(f.cursors, 0)
			}
			nodes.count += g.Count
			f.cursors[nodes.last.index] += uint16(g.Count)
		}
		f.runOf = append(f.runOf, uint16(nodes.last.index))
	}
	runs, size := allocate[run](s, len(f.cursors)), uint16(0)
	for i, count := range f.cursors {
		runs[i].from, runs[i].count, f.cursors[i] = size, count, size
		size += count
	}
	f.members = allocate[uint16](s, int(size))
	s.pages = append(s.pages, page{s.size, f.members, runs})
	s.size += int32(size)
}

func allocate[T run | uint16](s *Summary, count int) []T {
	if s.Allocate != nil && count > 0 {
		if memory := s.Allocate(count * int(unsafe.Sizeof(*new(T)))); memory != nil {
			return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), count)
		}
	}
	return make([]T, count)
}

// Put takes the group of the page's node n. They must come in order.
func (f *Filler) Put(n int, group uint16) {
	cursor := &f.cursors[f.runOf[group]]
	f.members[*cursor] = uint16(n)
	*cursor++
}

// Len returns the number of nodes that have been added.
func (s *Summary) Len() int { return int(s.size) }

// Open returns the path of the latest element at a level.
func (s *Summary) Open(level int) Path { return s.open[level] }

// SetOpen says what that is. Those of the levels above must be known.
func (s *Summary) SetOpen(level int, p Path) { s.open = append(s.open[:level], p) }

// AddNodes adds the next nodes, given the name and level of each.
func AddNodes[Level uint16 | int32](s *Summary, names []int32, levels []Level) {
	if len(names) == 0 {
		return
	}
	var groups []Group
	var filler Filler
	groupOf := make([]uint16, min(len(names), PageSize))
	for len(names) > 0 {
		groupOf, groups = groupOf[:min(len(names), PageSize)], groups[:0]
		for n := range groupOf {
			p := Root
			if level := int(levels[n]); level > 0 {
				p = s.Add(s.open[level-1], names[n])
				s.SetOpen(level, p)
			}
			for int(p) >= len(s.groupOf) {
				s.groupOf = append(s.groupOf, 0)
			}
			group := s.groupOf[p]
			if int(group) >= len(groups) || groups[group].Path != p {
				group, groups = uint16(len(groups)), append(groups, Group{Path: p})
				s.groupOf[p] = group
			}
			groupOf[n] = group
			groups[group].Count++
		}
		s.AddPage(groups, &filler)
		for n, group := range groupOf {
			filler.Put(n, group)
		}
		names, levels = names[len(groupOf):], levels[len(groupOf):]
	}
}

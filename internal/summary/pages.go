package summary

import "math"

// PageSize is the most nodes that a page may have.
const PageSize = math.MaxUint16

// A page is a stretch of nodes, grouped by path.
type page struct {
	first   int32
	members []uint16 // counting from first
}

// A run is the nodes of one page that are on one path.
type run struct {
	page, next  int32
	from, count uint16
}

type pathNodes struct{ count, firstRun, lastRun int32 }

// Count returns the number of loaded nodes on p.
func (s *Summary) Count(p Path) int {
	if int(p) >= len(s.loaded) {
		return 0
	}
	return int(s.loaded[p].count)
}

// First returns the first of them, if Count is not 0.
func (s *Summary) First(p Path) int32 {
	r := s.runs[s.loaded[p].firstRun]
	return s.pages[r.page].first + int32(s.pages[r.page].members[r.from])
}

// AppendNodes appends them all, in document order.
func (s *Summary) AppendNodes(nodes []int32, p Path) []int32 {
	if s.Count(p) == 0 {
		return nodes
	}
	for i := s.loaded[p].firstRun; ; i = s.runs[i].next {
		r := s.runs[i]
		page := s.pages[r.page]
		for _, member := range page.members[r.from:][:r.count] {
			nodes = append(nodes, page.first+int32(member))
		}
		if i == s.loaded[p].lastRun {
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

// AddPage adds the next nodes, as yet knowing only how many each group has.
func (s *Summary) AddPage(groups []Group) Filler {
	s.loaded = append(s.loaded, make([]pathNodes, len(s.entries)-len(s.loaded))...)
	firstRun := int32(len(s.runs))
	scratch := make([]uint16, 2*len(groups))
	f := Filler{runOf: scratch[:len(groups)], cursors: scratch[len(groups):]}
	for i, g := range groups {
		if g.Count == 0 {
			continue
		}
		nodes := &s.loaded[g.Path]
		if next := int32(len(s.runs)); nodes.count == 0 || nodes.lastRun < firstRun {
			s.runs = append(s.runs, run{page: int32(len(s.pages))})
			if nodes.count == 0 {
				nodes.firstRun = next
			} else {
				s.runs[nodes.lastRun].next = next
			}
			nodes.lastRun = next
		}
		nodes.count += g.Count
		s.runs[nodes.lastRun].count += uint16(g.Count)
		f.runOf[i] = uint16(nodes.lastRun - firstRun)
	}
	var size uint16
	for i := range s.runs[firstRun:] {
		r := &s.runs[int(firstRun)+i]
		r.from, f.cursors[i] = size, size
		size += r.count
	}
	f.members = make([]uint16, size)
	s.pages = append(s.pages, page{s.size, f.members})
	s.size += int32(size)
	return f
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

// SetOpen says what that is, after AddPage. Those of the levels above must be known.
func (s *Summary) SetOpen(level int, p Path) { s.open = append(s.open[:level], p) }

// AddNodes adds the next nodes, given the name and level of each.
func AddNodes[Level uint16 | int32](s *Summary, names []int32, levels []Level) {
	if len(names) == 0 {
		return
	}
	var groups []Group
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
		filler := s.AddPage(groups)
		for n, group := range groupOf {
			filler.Put(n, group)
		}
		names, levels = names[len(groupOf):], levels[len(groupOf):]
	}
}

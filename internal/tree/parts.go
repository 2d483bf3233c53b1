package tree

import (
	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A row is what the nodes on one of a part's paths have in common.
type row struct {
	name   int32
	parent int32 // to add to the part's own number for a node's parent
	level  uint16
	flags  flags
}

// rowsOf returns the rows of a part's paths, in rows' memory, as yet without their parents.
func rowsOf(p *scan.Part, names *nameTable, rows []row) []row {
	rows = append(rows[:0], make([]row, len(p.Paths))...)
	for i, path := range p.Paths {
		rows[i] = row{name: nameFor(path.Kind, path.Name), level: path.Level, flags: flags(path.Kind) | flags(path.Traits)}
		if path.Declares {
			rows[i].flags |= declares
		}
		if path.Traits&scan.IsID != 0 && path.Count > 0 {
			names.markID(path.Name)
		}
	}
	return rows
}

// A shift moves a part's nodes to their place in some columns.
type shift struct {
	node    int32
	parent  int32 // beyond what their rows add
	level   uint16
	offset  uint32
	decoded int // where their entries start
}

// place copies a part's nodes from first to last.
func (c *columns) place(p *scan.Part, rows []row, first, last int, by shift) {
	nodes, from := p.Nodes[first:last+1], first+int(by.node)
	placeRows(nodes, rows, c.name[from:], c.parent[from:], c.level[from:], c.flags[from:], by.parent, by.level)
	placeSpans(nodes, c.last[from:], c.start[from:], c.end[from:], by.node, by.offset)
}

// placeRows and placeSpans are apart, and out of line, so that their columns fit in registers.
//
//go:noinline
func placeRows(nodes []scan.PartNode, rows []row, name, parent []int32, level []uint16, flags []flags, parents int32, levels uint16) {
	name, parent, level, flags = name[:len(nodes)], parent[:len(nodes)], level[:len(nodes)], flags[:len(nodes)]
	for i := range nodes {
		n := &nodes[i]
		r := &rows[n.Path]
		parent[i] = r.parent + parents + int32(n.Parent)
		name[i] = r.name
		level[i] = r.level + levels
		flags[i] = r.flags
	}
}

//go:noinline
func placeSpans(nodes []scan.PartNode, last []int32, start, end []uint32, lasts int32, offsets uint32) {
	last, start, end = last[:len(nodes)], start[:len(nodes)], end[:len(nodes)]
	for i := range nodes {
		n := &nodes[i]
		last[i] = int32(n.Last) + lasts
		start[i] = n.Start + offsets
		end[i] = n.End + offsets
	}
}

// placeDecoded gives the nodes that place has copied their decoded values.
func (c *columns) placeDecoded(p *scan.Part, values []scan.DecodedValue, by shift) {
	at := by.decoded
	for _, v := range values {
		at = c.putDecoded(int32(v.Node)+by.node, at, p.Values[v.From:v.To])
	}
}

// decodedSize is the size of the entries for some consecutive values.
func decodedSize(values []scan.DecodedValue) int {
	if len(values) == 0 {
		return 0
	}
	return len(values)*entryHeader + int(values[len(values)-1].To-values[0].From)
}

// bindingsOf returns the ids of a part's bindings.
func bindingsOf(p *scan.Part, table *bindingTable) []int32 {
	ids := make([]int32, len(p.Bindings))
	for i, b := range p.Bindings {
		ids[i] = table.intern(Binding(b))
	}
	return ids
}

// A partLoader is a loader that takes parts too. It gives each its place in the columns
// and in the path summary, and leaves the copying to any core.
type partLoader struct {
	loader
	groups []summary.Group
	spare  []*placement
}

// A placement is what another core needs to copy one part. They are used again, since
// nothing would collect them before the peak of memory.
type placement struct {
	rows   []row
	filler summary.Filler
}

// Part implements scan.PartHandler.
func (l *partLoader) Part(p *scan.Part) (scan.Placement, bool) {
	l.at = p.At(uint32(len(p.Text)))
	count := len(p.Nodes) - 1
	if !l.makeRoom(count) || !l.reserve(decodedSize(p.Decoded)) {
		return scan.Placement{}, false
	}
	by := shift{node: l.count - 1, offset: uint32(p.Base), decoded: len(l.decoded)}
	if l.wide != nil {
		l.wide.notePart(p, by)
	}
	if len(l.spare) == 0 {
		l.spare = append(l.spare, &placement{})
	}
	work := l.spare[len(l.spare)-1]
	l.spare = l.spare[:len(l.spare)-1]
	work.rows = rowsOf(p, l.doc.names, work.rows)
	l.summarise(p, work, by)

	for _, closing := range p.Closings {
		l.endings = append(l.endings, ending{l.pop(), int32(closing.Last) + by.node, closing.End + by.offset})
	}
	for _, n := range p.Open {
		l.push(int32(n) + by.node)
	}
	bindings := bindingsOf(p, l.doc.bindings)
	for _, d := range p.Declarations {
		l.declarations = append(l.declarations, declaration{int32(d.Element) + by.node, bindings[d.Binding]})
	}
	l.count += int32(count)
	l.placed = l.count
	l.decoded = l.decoded[:by.decoded+decodedSize(p.Decoded)]

	c := l.columns
	return scan.Placement{Place: func() {
		for i, column := range c.memory(1+int(by.node), count) {
			l.advice[i].Fetch(column, pages.HugeSize/4)
		}
		l.decodedAdvice.Fetch(c.decoded[by.decoded:], pages.HugeSize/4)
		c.place(p, work.rows, 1, count, by)
		c.placeDecoded(p, p.Decoded, by)
		group(p.Nodes[1:], work.filler)
	}, Done: func() { l.spare = append(l.spare, work) }}, true
}

//go:noinline
func group(nodes []scan.PartNode, filler summary.Filler) {
	for n := range nodes {
		filler.Put(n, nodes[n].Path)
	}
}

// summarise adds a part's paths to the summary, and completes their rows.
func (l *partLoader) summarise(p *scan.Part, work *placement, by shift) {
	s := l.doc.summariseUpTo(l.count)
	l.groups = append(l.groups[:0], make([]summary.Group, len(p.Paths))...)
	groups, rows := l.groups, work.rows
	for i, path := range p.Paths {
		switch parent := p.Paths[path.Parent]; {
		case path.Kind == scan.Root:
			groups[i].Path = s.Open(int(path.Level))
		case path.Count > 0:
			groups[i] = summary.Group{Path: s.Add(groups[path.Parent].Path, rows[i].name), Count: path.Count}
			if rows[i].parent = by.node; parent.Kind == scan.Root {
				rows[i].parent = l.opened[parent.Level]
			}
		}
	}
	for _, n := range p.Open {
		s.SetOpen(int(p.Paths[p.Nodes[n].Path].Level), groups[p.Nodes[n].Path].Path)
	}
	s.AddPage(groups, &work.filler)
}

// summariseUpTo adds to the summary the nodes before end that it lacks, which no part brought.
func (doc *document) summariseUpTo(end int32) *summary.Summary {
	if doc.summary == nil {
		doc.summary = summary.New(RootName)
	}
	from := doc.summary.Len()
	summary.AddNodes(doc.summary, doc.name[from:end], doc.level[from:end])
	return doc.summary
}

// Summary returns the path summary of the loaded nodes.
func (t *Tree) Summary() *summary.Summary {
	t.doc.summarised.Do(func() { t.doc.summariseUpTo(int32(t.Len())) })
	return t.doc.summary
}

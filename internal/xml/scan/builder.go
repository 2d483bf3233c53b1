package scan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/simd"
)

// A builder makes a Part. Its own exact scanner takes whatever the inner loop does not
// recognise, with the builder as its Handler. At a fault, or anything else that needs
// more context, the part simply ends: the document's scanner goes on from there.
type builder struct {
	Part
	text  string // from Base to a little past the limit
	size  int    // from Base to the limit, where a tag starts
	marks []uint32
	pos   int
	mark  int    // the first at or after pos
	open  uint16 // the element being filled

	coded     []uint16 // the nodes that plain has left to decode
	codedRoom [256]uint16

	known    []known // by path
	slots    [1<<slotBits + mostProbes]uint16
	children map[pathKey]uint16
	bindings map[Binding]int32

	scanner *Scanner
	names   []Name // by the numbers that Paths have until they are stitched
	numbers map[Name]int32
}

// inherited begins the namespace of a prefix that the part has not declared. No real
// one can have a NUL.
const inherited = "\x00"

// mostKeptNames bounds what a builder remembers from one part to the next. A part ends
// at twice as many: each new name costs more there than in the exact scanner alone.
const mostKeptNames = 768

// join prepares b for the parts of one document.
func (b *builder) join(dtd *DTD, o Options) {
	const typicalSize = 32 << 10
	s := newScanner(o, typicalSize)
	s.DTD, s.handler, s.inPart, s.lexer.checked = dtd, partHandler{b}, true, true
	s.fragment = &Context{Resolve: func(prefix string) string { return inherited + prefix }}
	if b.numbers == nil {
		b.numbers, b.children, b.bindings = map[Name]int32{}, map[pathKey]uint16{}, map[Binding]int32{}
		b.Values = []byte{} // a decoded value may be empty, but not nil
	}
	clear(b.numbers)
	b.scanner, b.names = s, b.names[:0]
}

// leave drops all that refers to the document.
func (b *builder) leave() {
	clear(b.Closings[:cap(b.Closings)])
	b.scanner, b.text, b.Text = nil, "", ""
}

// build makes the part that b.text and b.size were set to. Its start is a guess, which
// is wrong inside CDATA or a comment. If a closer shows that, it starts after that.
func (b *builder) build() {
	if b.attempt(); b.pos == b.size {
		return
	}
	for _, section := range [][2]string{{cdataOpen, "]]>"}, {"<!--", "-->"}} {
		end := simd.Index(b.text[:b.size], section[1])
		if end >= 0 && simd.Index(b.text[:end], section[0]) < 0 {
			start := nextCut(b.text, end, b.size+1)
			b.Base, b.text, b.size = b.Base+start, b.text[start:], b.size-start
			b.attempt()
			return
		}
	}
}

func (b *builder) attempt() {
	var legal bool
	b.marks, legal = simd.Mark(b.marks[:0], b.text[:b.size+1])
	if b.reset(b.codedRoom[:0]); legal && !b.fill() {
		b.reset(nil) // now the exact scanner meets that value before it is a node
		b.fill()
	}
	b.Text = b.text[:b.pos]
	for n := b.open; n != 0; n = b.Nodes[n].Parent {
		b.Open = append(b.Open, n)
	}
	slices.Reverse(b.Open)
	count(b.Nodes[1:], b.Paths)
}

// count is out of line so that its loop has the registers to itself.
//
//go:noinline
func count(nodes []PartNode, paths []PartPath) {
	for i := range nodes {
		paths[nodes[i].Path].Count++
	}
}

// fill makes nodes for as far as it can. It fails if one proves to have no value.
func (b *builder) fill() bool {
	for more := true; more; more = b.pos < b.size && b.exact() {
		b.plain()
		for _, n := range b.coded {
			if int(n) < len(b.Nodes) && !b.decode(n) {
				return false
			}
		}
		b.coded = b.coded[:0]
	}
	return true
}

func (b *builder) decode(n uint16) bool {
	s, node := b.scanner, &b.Nodes[n]
	var f *fault
	if s.buffer = s.buffer[:0]; b.Paths[node.Path].Kind == Text {
		s.beginText(int(node.Start))
		f = s.gatherText(b.text[:node.End], int(node.Start))
		if s.gathering = false; len(s.buffer) == 0 {
			return false
		}
	} else if f = s.gatherValue(b.text[:node.End], int(node.Start), true); b.known[node.Path].lowest > ' ' {
		s.buffer = CollapseSpaces(s.buffer)
	}
	b.keepValue(n, s.buffer)
	return f == nil
}

func (b *builder) keepValue(n uint16, value []byte) {
	b.Decoded = append(b.Decoded, DecodedValue{n, uint32(len(b.Values)), uint32(len(b.Values) + len(value))})
	b.Values = append(b.Values, value...)
}

func (b *builder) reset(coded []uint16) {
	s := b.scanner
	if len(b.names) > mostKeptNames {
		b.join(s.DTD, s.options)
		s = b.scanner
	}
	s.restoreBindings(0)
	s.open, s.gathering, s.added, s.active, s.uses = s.open[:0], false, 0, nil, nil
	s.lexer.text = b.text[:b.size+len("<![")]

	b.pos, b.mark, b.open, b.coded = 0, 0, 0, coded
	b.Paths, b.known, b.Closings, b.Open = b.Paths[:0], b.known[:0], b.Closings[:0], b.Open[:0]
	b.Decoded, b.Values, b.Declarations, b.Bindings = b.Decoded[:0], b.Values[:0], b.Declarations[:0], b.Bindings[:0]
	clear(b.slots[:])
	clear(b.children)
	clear(b.bindings)
	b.Nodes = append(b.Nodes[:0], PartNode{Path: b.addPath(PartPath{Kind: Root})})
}

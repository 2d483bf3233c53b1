package scan

import (
	"slices"
	"strings"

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
	added int64  // by entities and defaults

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

// A pathKey identifies a path. An element with declarations has a path of its own for
// each of them in turn, so that a path settles the namespaces of all those below it.
type pathKey struct {
	parent uint16
	kind   Kind
	traits Traits
	name   int32 // for a declaration, whose kind is Namespace, its binding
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
	b.Text, b.added = b.text[:b.pos], b.scanner.added
	for n := b.open; n != 0; n = b.Nodes[n].Parent {
		b.Open = append(b.Open, n)
	}
	slices.Reverse(b.Open)
	paths := b.Paths
	for _, node := range b.Nodes[1:] {
		paths[node.Path].Count++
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
	s.open, s.gathering, s.added, s.nesting, s.uses = s.open[:0], false, 0, 0, nil
	s.lexer.text = b.text[:b.size+len("<![")]

	b.pos, b.mark, b.open, b.coded = 0, 0, 0, coded
	b.Paths, b.known, b.Closings, b.Open = b.Paths[:0], b.known[:0], b.Closings[:0], b.Open[:0]
	b.Decoded, b.Values, b.Declarations, b.Bindings = b.Decoded[:0], b.Values[:0], b.Declarations[:0], b.Bindings[:0]
	clear(b.slots[:])
	clear(b.children)
	clear(b.bindings)
	b.Nodes = append(b.Nodes[:0], PartNode{Path: b.addPath(PartPath{Kind: Root})})
}

// exact has the exact scanner take the text or the markup at pos, and reports whether it could.
func (b *builder) exact() bool {
	s := b.scanner
	nodes, open, added := len(b.Nodes), b.open, s.added
	decoded, declarations := len(b.Decoded), len(b.Declarations)
	var end int
	switch {
	case !b.makeRoom(1):
		return false
	case b.text[b.pos] != '<' || strings.HasPrefix(b.text[b.pos:], cdataOpen):
		end = b.textNode()
	default:
		end = b.markup()
	}
	if end == 0 {
		b.Nodes, b.open, s.added = b.Nodes[:nodes], open, added
		b.Decoded, b.Declarations = b.Decoded[:decoded], b.Declarations[:declarations]
		return false
	}
	for b.pos = end; int(b.marks[b.mark]) < end; {
		b.mark++
	}
	return true
}

// makeRoom reports whether there is room for so many more nodes, and their paths.
func (b *builder) makeRoom(nodes int) bool {
	if len(b.Nodes)+nodes+1 >= cap(b.Nodes) {
		b.Nodes = slices.Grow(b.Nodes, max(len(b.Nodes), 2*len(b.marks))+nodes)
	}
	return max(len(b.Nodes), len(b.Paths))+nodes < mostPartNodes && len(b.names)+len(b.Bindings) < 2*mostKeptNames
}

// lex returns the tokens of the one piece at pos, and its end. That is 0 for a fault.
func (b *builder) lex(pos int) ([]token, int) {
	end, f := b.scanner.lexer.lex(pos, pos+1)
	if f != nil || end == pos || end > b.size {
		return nil, 0
	}
	return b.scanner.lexer.tokens, end
}

// textNode takes text and CDATA up to other markup. It returns its end, or 0.
func (b *builder) textNode() int {
	s, pos := b.scanner, b.pos
	for b.text[pos] != '<' || strings.HasPrefix(b.text[pos:], cdataOpen) {
		tokens, end := b.lex(pos)
		if end != 0 && tokens[0].kind == textToken && !tokens[0].coded && !s.gathering {
			b.add(Text, 0, 0, Pos(pos), Pos(end))
			return end
		}
		if end == 0 || s.charData(b.text, &tokens[0]) != nil {
			return 0
		}
		pos = end
	}
	s.endText(Pos(pos))
	return pos
}

// markup takes a tag, a comment or an instruction. It returns its end, or 0.
func (b *builder) markup() int {
	tokens, end := b.lex(b.pos)
	switch {
	case end == 0:
		return 0
	case tokens[0].kind == endToken:
		if !b.endTag(&tokens[0]) {
			return 0
		}
	case tokens[0].kind == startToken || tokens[0].kind == emptyToken:
		if !b.startTag(&tokens[0], tokens[1:]) {
			return 0
		}
	case b.scanner.consume(b.text, tokens) != nil:
		return 0
	}
	return end
}

func (b *builder) startTag(tag *token, attrs []token) bool {
	s, element := b.scanner, len(b.Nodes)
	name := b.text[tag.start+1 : tag.nameEnd]
	attlist := s.DTD.Attlist(name)
	if !b.makeRoom(1+len(attrs)+len(attlist.Defaults())) || s.startTag(b.text, tag, attrs) != nil {
		return false
	}
	path := b.Nodes[element].Path
	if b.Paths[path].Declares {
		return true // it stays open in the scanner, which must see its end too
	}
	if tag.kind == startToken {
		s.open = s.open[:len(s.open)-1]
	}
	b.learn(path, int(tag.start+1), len(name), uint32(b.Paths[path].Parent)<<16)
	if len(attlist.Defaults()) > 0 {
		return true
	}
	b.expect(path)
	for i, a := range attrs {
		attrPath := b.Nodes[element+1+i].Path
		b.learn(attrPath, int(a.start), int(a.nameEnd-a.start), uint32(path)<<16|attributeKey)
		b.expect(attrPath)
		b.known[attrPath].lowest = ' '
		if decl := attlist.Find(b.text[a.start:a.nameEnd]); decl != nil && decl.Tokenized {
			b.known[attrPath].lowest++
		}
	}
	return true
}

func (b *builder) endTag(tag *token) bool {
	name, path := b.text[tag.start+2:tag.nameEnd], &b.Paths[b.Nodes[b.open].Path]
	switch {
	case b.open == 0:
		b.Closings = append(b.Closings, Closing{uint16(len(b.Nodes) - 1), tag.end, name})
		b.Nodes[0].Path = b.addPath(PartPath{Kind: Root})
	case b.names[path.Name].Qualified != name:
		return false
	case path.Declares:
		b.scanner.endElement(tag.end)
	default:
		partHandler{b}.End(Pos(tag.end))
	}
	return true
}

func (b *builder) addPath(path PartPath) uint16 {
	b.Paths, b.known = append(b.Paths, path), append(b.known, unnamed)
	return uint16(len(b.Paths) - 1)
}

func (b *builder) path(key pathKey, fresh PartPath) uint16 {
	path, ok := b.children[key]
	if !ok {
		path = b.addPath(fresh)
		b.children[key] = path
	}
	return path
}

// add appends a node as the last child of the open element.
func (b *builder) add(kind Kind, traits Traits, name int32, start, end Pos) uint16 {
	parent := b.Nodes[b.open].Path
	path := b.known[parent].text
	if kind != Text || path == 0 {
		path = b.path(pathKey{parent, kind, traits, name}, PartPath{Name: name, Parent: parent, Kind: kind, Traits: traits})
	}
	if kind == Text {
		b.known[parent].text = path
	}
	n := uint16(len(b.Nodes))
	b.Nodes = append(b.Nodes, PartNode{uint32(start), uint32(end), path, b.open, n})
	return n
}

// A partHandler is a builder as its own scanner's Handler.
type partHandler struct{ *builder }

func (b partHandler) Name(name Name) int32 {
	number, ok := b.numbers[name]
	if !ok {
		number, b.names = int32(len(b.names)), append(b.names, name)
		b.numbers[name] = number
	}
	return number
}

func (b partHandler) Start(name int32, at Pos) {
	b.open = b.add(Element, 0, name, at, at)
	b.Nodes[b.open].Last = 0
}

func (b partHandler) Declare(prefix, uri string) {
	binding, ok := b.bindings[Binding{prefix, uri}]
	if !ok {
		binding, b.Bindings = int32(len(b.Bindings)), append(b.Bindings, Binding{prefix, uri})
		b.bindings[Binding{prefix, uri}] = binding
	}
	b.Declarations = append(b.Declarations, Declaration{b.open, binding})
	declaring := b.Paths[b.Nodes[b.open].Path]
	declaring.Declares = true
	b.Nodes[b.open].Path = b.path(pathKey{parent: b.Nodes[b.open].Path, kind: Namespace, name: binding}, declaring)
}

func (b partHandler) Leaf(kind Kind, traits Traits, name int32, start, end Pos, decoded []byte) {
	if n := b.add(kind, traits, name, start, end); decoded != nil {
		b.keepValue(n, decoded)
	}
}

func (b partHandler) End(at Pos) {
	closed := &b.Nodes[b.open]
	closed.Last, closed.End, b.open = uint16(len(b.Nodes)-1), uint32(at), closed.Parent
}

package scan

import (
	"slices"
	"strings"
)

// This is a builder's way through what its inner loop does not recognise.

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
	attlist := s.DTD.Attlist(b.text[tag.start+1 : tag.nameEnd])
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
	b.learn(path, uint32(tag.start+1), childKey(b.Paths[path].Parent))
	if len(attlist.Defaults()) > 0 {
		return true
	}
	b.expect(path)
	for i, a := range attrs {
		attrPath := b.Nodes[element+1+i].Path
		b.learn(attrPath, uint32(a.start), childKey(path)|attributeKey)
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
		b.Closings = append(b.Closings, Closing{uint16(len(b.Nodes) - 1), uint32(tag.end), name})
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

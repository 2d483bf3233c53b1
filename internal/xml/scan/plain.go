package scan

import (
	"math/bits"

	"github.com/xtwig/xtwig/internal/simd"
)

// This is a builder's way through text, and through tags like those that it has seen.
// Values with references or line ends are left to be decoded afterwards.

// overread is how far a builder may look past the '<' that ends its part.
const overread = 24

// plain goes on for as long as it can, and stops before a text or a piece of markup.
func (b *builder) plain() {
	for more := true; more; {
		b.simplest()
		switch at := int(b.marks[b.mark]); {
		case b.mark+1 == len(b.marks) || len(b.Nodes)+1 >= b.nodeRoom():
			more = false
		case at > b.pos || b.text[at] != '<':
			more = b.codedText()
		case b.text[at+1] == '/':
			more = b.longEndTag()
		default:
			more = b.knownStartTag()
		}
	}
}

func (b *builder) nodeRoom() int { return min(cap(b.Nodes), mostPartNodes) }

// set writes a node field by field. A literal would be built on the stack, and copying
// it would stall on those stores.
func (n *PartNode) set(path, parent uint16, last, start, end int) {
	n.Start, n.End, n.Path, n.Parent, n.Last = uint32(start), uint32(end), path, parent, uint16(last)
}

// angles sets the high bit of the first '>'.
func angles(w uint64) uint64 { return (w ^ '>'*simd.LowBits - simd.LowBits) &^ w & simd.HighBits }

// simplest is the inner loop of loading. It takes text that needs no decoding, and tags
// that are only a short name. It calls no function, so that its state stays in registers.
func (b *builder) simplest() {
	nodes, marks := b.Nodes[:b.nodeRoom()], b.marks[:len(b.marks)-1]
	pos, m, n, open := b.pos, b.mark, len(b.Nodes), b.open // n is the next node
	inside := &b.known[nodes[open].Path]
	for ; uint(m) < uint(len(marks)) && n+1 < len(nodes); m++ {
		at := int(marks[m])
		tag := b.text[at : at+18]
		if tag[0] != '<' {
			break
		}
		if at > pos {
			if inside.text == 0 || tag[1] == '!' {
				break
			}
			nodes[n].set(inside.text, open, n, pos, at)
			pos, n = at, n+1
		}
		if tag[1] == '/' {
			if simd.Word(tag, 2)&inside.closes[0] != inside.head || simd.Word(tag, 10)&inside.closes[1] != inside.tail {
				break
			}
			pos += inside.length() + len("</>")
			closed := &nodes[open]
			closed.Last, closed.End, open = uint16(n-1), uint32(pos), closed.Parent
			inside = &b.known[inside.key>>16]
			continue
		}
		// Whatever stands before the first '>' is taken for a name. If it is known, it is one.
		guess := placedName{head: simd.Word(tag, 1)}
		if end := angles(guess.head); end != 0 {
			guess.head, guess.key = guess.head&(end^(end-1)), uint32(bits.TrailingZeros64(end)/8)
		} else if end = angles(simd.Word(tag, 9)); end != 0 {
			guess.tail, guess.key = simd.Word(tag, 9)&(end^(end-1)), uint32(8+bits.TrailingZeros64(end)/8)
		} else {
			break
		}
		guess.key |= childKey(inside.path)
		k := &b.known[b.slots[guess.slot()]]
		if k.placedName != guess {
			break
		}
		nodes[n].set(k.path, open, 0, pos, pos)
		pos, n, open, inside = pos+k.length()+len("<>"), n+1, uint16(n), k
	}
	b.pos, b.mark, b.Nodes, b.open = pos, m, nodes[:n], open
}

// deferDecoding notes that a node's value is to be decoded, if there is room for that.
func (b *builder) deferDecoding(node int) bool {
	if len(b.coded) == cap(b.coded) {
		return false
	}
	b.coded = append(b.coded, uint16(node))
	return true
}

// codedText takes a text that has references or CRs.
func (b *builder) codedText() bool {
	m, n := b.mark, len(b.Nodes)
	for b.text[b.marks[m]] == '&' || b.text[b.marks[m]] == '\r' {
		m++
	}
	end, path := int(b.marks[m]), b.known[b.Nodes[b.open].Path].text
	if path == 0 || b.text[end] != '<' || b.text[end+1] == '!' || m == b.mark || !b.deferDecoding(n) {
		return false
	}
	b.Nodes = b.Nodes[:n+1]
	b.Nodes[n].set(path, b.open, n, b.pos, end)
	b.pos, b.mark = end, m
	return true
}

func (b *builder) longEndTag() bool {
	k := &b.known[b.Nodes[b.open].Path]
	end := b.pos + len("</") + k.length()
	if k.length() <= shortName || !b.spells(b.pos+len("</"), k) || b.text[end] != '>' {
		return false
	}
	b.pos, b.mark = end+1, b.mark+1
	partHandler{b}.End(Pos(b.pos))
	return true
}

// knownStartTag takes a start tag whose names are all known. Nothing counts until it ends.
func (b *builder) knownStartTag() bool {
	element := b.recognise(b.pos+1, childKey(b.Nodes[b.open].Path))
	if element == nil {
		return false
	}
	text, nodes := b.text, b.Nodes[:b.nodeRoom()]
	n, i, m := len(b.Nodes), b.pos+1+element.length(), b.mark+1
	last := n
	for {
		after := i
		for ; text[i] <= ' '; i++ { // no other control character is in the part
			if text[i] == '\r' {
				m++
			}
		}
		if text[i] == '>' || text[i] == '/' && text[i+1] == '>' {
			break
		}
		k := b.recognise(i, childKey(element.path)|attributeKey)
		if last++; k == nil || i == after || k.lastOwner == uint16(n) || last == len(nodes) {
			return false
		}
		start := i + k.length() + len(`="`)
		end, coded := b.valueEnd(start, k.lowest)
		for ; int(b.marks[m]) < end && text[b.marks[m]] != '<'; m++ {
			coded = coded || text[b.marks[m]] == '&'
		}
		if end == 0 || int(b.marks[m]) < end || coded && !b.deferDecoding(last) {
			return false
		}
		nodes[last].set(k.path, uint16(n), last, start, end)
		k.lastOwner, i = uint16(n), end+1
	}
	if text[i] == '>' {
		nodes[n].set(element.path, b.open, 0, b.pos, b.pos)
		b.open = uint16(n)
	} else {
		i++
		nodes[n].set(element.path, b.open, last, b.pos, i+1)
	}
	b.pos, b.mark, b.Nodes = i+1, m, nodes[:last+1]
	return true
}

// valueEnd returns the closing quote of the value from start, which must follow '=' and a
// quote, or else 0. It also reports whether the value has a byte below lowest.
func (b *builder) valueEnd(start int, lowest uint8) (end int, hasLow bool) {
	text, quote := b.text, b.text[start-1]
	if text[start-2] != '=' || quote != '"' && quote != '\'' {
		return 0, false
	}
	quotes, lows := uint64(quote)*simd.LowBits, uint64(lowest)*simd.LowBits
	for i := start; i < b.size; {
		w := simd.Word(text, i)
		if stops := ((w ^ quotes - simd.LowBits) | (w - lows)) &^ w & simd.HighBits; stops == 0 {
			i += 8
		} else if i += bits.TrailingZeros64(stops) / 8; text[i] == quote {
			return i, hasLow
		} else {
			i, hasLow = i+1, true
		}
	}
	return 0, false
}

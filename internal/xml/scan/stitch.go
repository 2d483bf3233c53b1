package scan

import (
	"slices"
	"strings"
)

// Stitching is all that parts need of one core, and its cost follows their paths, not
// their nodes. It checks what a builder could not know, and refuses a part rather than
// report a fault: the exact scanner then finds that in its own order and words.

// stitch gives the Handler a part that starts where the scanner has come to, and takes
// up the state at its end. If it cannot, it changes nothing.
func (s *Scanner) stitch(b *builder, h PartHandler) (work Placement, ok bool) {
	if b.pos == 0 || len(b.Closings) >= len(s.open) || s.added+b.added > s.expansionLimit() {
		return work, false
	}
	for i, closing := range b.Closings {
		if s.open[len(s.open)-1-i].symbol.qualified != closing.name {
			return work, false
		}
	}
	if !s.resolvePaths(b) {
		return work, false
	}
	s.endText(Pos(b.Base))
	if work, ok = h.Part(&b.Part); !ok {
		return work, false
	}

	s.added += b.added
	if stays := len(s.open) - len(b.Closings); stays < len(s.open) {
		s.restoreBindings(s.open[stays].shadowed)
		s.open = s.open[:stays]
	}
	for _, n := range b.Open {
		nameEnd, hash := scanName(b.text, int(b.Nodes[n].Start)+1)
		s.open = append(s.open, openElement{s.symbols.intern(b.text[b.Nodes[n].Start+1:nameEnd], hash), len(s.shadowed)})
		for _, d := range b.DeclarationsIn(int(n), int(n)) {
			s.bind(s.binding(b.Bindings[d.Binding].Prefix), b.Bindings[d.Binding].URI)
		}
	}
	return work, true
}

// An expandedName is an attribute's, with the path of its elements.
type expandedName struct {
	owner      uint16
	uri, local string
}

// resolvePaths gives a part's paths their levels, and the Handler's numbers for their
// names. It fails if a prefix is unbound, a node is too deep, or two attributes may clash.
func (s *Scanner) resolvePaths(b *builder) bool {
	// Each outer element that the part ends takes its bindings along, for the while.
	level, hidden := len(s.open)+1, len(s.shadowed)
	defer func() {
		for i := range s.shadowed[hidden:] {
			s.shadowed[hidden+i].swap()
		}
	}()
	var prefixes map[expandedName]string
	for i := range b.Paths {
		path := &b.Paths[i]
		if path.Kind == Root {
			for level--; level < len(s.open) && hidden > s.open[level].shadowed; {
				hidden--
				s.shadowed[hidden].swap()
			}
			path.Level = uint16(level)
			continue
		}
		if path.Level = b.Paths[path.Parent].Level + 1; path.Kind == Element && int(path.Level) > s.maxDepth {
			return false
		}
		if path.Count == 0 || path.Kind == Text || path.Kind == Comment {
			continue
		}
		name := &b.names[path.Name]
		_, hash := scanName(name.Qualified, 0)
		sym, uri := s.symbols.intern(name.Qualified, hash), name.URI
		if path.Kind != ProcInst && sym.prefix == nil && s.prepare(sym, 0) != nil {
			return false
		}
		if strings.HasPrefix(uri, inherited) {
			if uri = sym.prefix.uri; uri == "" && name.Prefix != "" {
				return false
			}
		}
		if path.Kind == Attribute && uri != "" {
			key := expandedName{path.Parent, uri, name.Local}
			if other, ok := prefixes[key]; ok && other != name.Prefix {
				return false
			}
			if prefixes == nil {
				prefixes = map[expandedName]string{}
			}
			prefixes[key] = name.Prefix
		}
		path.Name = s.nameID(sym, path.Kind, uri)
	}
	return true
}

// DeclarationsIn returns the declarations of the nodes from first to last.
func (p *Part) DeclarationsIn(first, last int) []Declaration {
	return between(p.Declarations, first, last, func(d Declaration, n int) int { return int(d.Element) - n })
}

// DecodedIn returns the decoded values of the nodes from first to last.
func (p *Part) DecodedIn(first, last int) []DecodedValue {
	return between(p.Decoded, first, last, func(d DecodedValue, n int) int { return int(d.Node) - n })
}

func between[T DecodedValue | Declaration](all []T, first, last int, compare func(T, int) int) []T {
	from, _ := slices.BinarySearchFunc(all, first, compare)
	count, _ := slices.BinarySearchFunc(all[from:], last+1, compare)
	return all[from : from+count]
}

// Replay gives h the part as events. Before each element that the part holds whole it
// asks takes, and skips the element if that has seen to it.
func (p *Part) Replay(h Handler, takes func(element int) bool) {
	closings, open := p.Closings, uint16(0)
	endUpTo := func(last int) {
		for ; open != 0 && int(p.Nodes[open].Last) == last; open = p.Nodes[open].Parent {
			h.End(p.At(p.Nodes[open].End))
		}
		for ; len(closings) > 0 && int(closings[0].Last) == last; closings = closings[1:] {
			h.End(p.At(closings[0].End))
		}
	}
	endUpTo(0)
	for n, decoded := 1, p.Decoded; n < len(p.Nodes); n++ {
		switch path := &p.Paths[p.Nodes[n].Path]; {
		case path.Kind != Element:
			for len(decoded) > 0 && int(decoded[0].Node) < n {
				decoded = decoded[1:]
			}
			var value []byte
			if len(decoded) > 0 && int(decoded[0].Node) == n {
				value = p.Values[decoded[0].From:decoded[0].To]
			}
			h.Leaf(path.Kind, path.Traits, path.Name, p.At(p.Nodes[n].Start), p.At(p.Nodes[n].End), value)
		case p.Nodes[n].Last != 0 && takes(n):
			n = int(p.Nodes[n].Last)
		default:
			open = uint16(n)
			if h.Start(path.Name, p.At(p.Nodes[n].Start)); path.Declares {
				for _, d := range p.DeclarationsIn(n, n) {
					h.Declare(p.Bindings[d.Binding].Prefix, p.Bindings[d.Binding].URI)
				}
			}
		}
		endUpTo(n)
	}
}

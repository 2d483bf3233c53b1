package scan

import "strings"

// Stitching is all that parts need of one core, and its cost follows their paths, not
// their nodes. It checks what a builder could not know, and refuses a part rather than
// report a fault: the exact scanner then finds that in its own order and words.

// stitch gives the Handler a part that starts where the scanner has come to, and takes
// up the state at its end. If it cannot, it changes nothing.
func (s *Scanner) stitch(b *builder, h PartHandler) (work Placement, ok bool) {
	if b.pos == 0 || b.scanner.DTD != s.DTD || s.added+b.scanner.added > s.expansionLimit() {
		return work, false
	}
	if stays := len(s.open) - len(b.Closings); stays < 0 || stays == 0 && !s.mayLeaveRoot(&b.Part) {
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

	s.added += b.scanner.added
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

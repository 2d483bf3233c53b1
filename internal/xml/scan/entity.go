package scan

import (
	"strconv"
	"unicode/utf8"
)

// entities is the part of a Scanner that expands references.
type entities struct {
	base      Pos          // the start of the expansion being consumed; 0 in the source text
	floor     int          // how many elements were open when that expansion began
	active    []*entityUse // those being expanded
	flushes   uint64       // how often markup has ended gathered text
	uses      map[*entity]*entityUse
	inputSize int64
	added     int64 // bytes added by entities and defaults
}

// An entityUse is one scanner's state for an entity. The entity itself is
// shared with the scanners of fragments, which may run at the same time.
type entityUse struct {
	active bool
	tokens []token
}

// A reference is either a character or the name of an entity.
type reference struct {
	char       rune
	name       string
	start, end int
}

// parseReference reads the reference whose '&' is at text[start]. One to a forbidden
// character comes with its fault.
func (d dialect) parseReference(text string, start int) (reference, *fault) {
	if byteAt(text, start+1) != '#' {
		end, _ := scanName(text, start+1)
		if end == start+1 || byteAt(text, end) != ';' {
			return reference{}, malformed(start, `'&' must begin a reference that ends in ';'; write "&amp;" for the character`)
		}
		return reference{name: text[start+1 : end], start: start, end: end + 1}, nil
	}
	digits, base := start+2, 10
	if byteAt(text, digits) == 'x' {
		digits, base = digits+1, 16
	}
	end, _ := scanNameToken(text, digits)
	code, err := strconv.ParseUint(text[digits:end], base, 31)
	if err != nil || byteAt(text, end) != ';' {
		return reference{}, malformed(start, "a character reference must look like &#233; or &#xE9;")
	}
	if !isChar(rune(code)) && (!d.hasControls || code == 0 || code >= ' ') {
		return reference{char: rune(code), start: start, end: end + 1}, malformed(start, "%s refers to a character that is not allowed in XML", text[start:end+1])
	}
	return reference{char: rune(code), start: start, end: end + 1}, nil
}

// CharReference returns the reference to a character.
func CharReference(r rune) string { return "&#" + strconv.Itoa(int(r)) + ";" }

func predefined(name string) rune {
	switch name {
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "amp":
		return '&'
	case "apos":
		return '\''
	case "quot":
		return '"'
	}
	return 0
}

// resolve reads the reference at text[start]. It returns the entity to expand,
// or appends the characters that the reference stands for to the buffer.
func (s *Scanner) resolve(text string, start int) (reference, *entity, *fault) {
	ref, f := s.DTD.parseReference(text, start)
	if f != nil {
		return ref, nil, f
	}
	if len(s.active) > 0 {
		// This reference was charged as text of the entity around it, but adds none
		// itself. A little stays charged, so that empty entities are not free.
		s.added -= int64(min(ref.end-start-1, 32))
	}
	if ref.name != "" {
		ref.char = predefined(ref.name)
	}
	if ref.char != 0 {
		s.buffer = utf8.AppendRune(s.buffer, ref.char)
		return ref, nil, nil
	}
	switch e := s.DTD.general[ref.name]; {
	case e == nil:
		return ref, nil, s.undeclared(ref)
	case e.unparsed:
		return ref, nil, malformed(start, "the entity &%s; is unparsed, and cannot be referred to", ref.name)
	case e.external:
		return ref, nil, faultf(ExternalEntity, start, "the entity &%s; is external (%q), and external entities are never read", ref.name, e.systemID)
	case e.outside && s.DTD.standalone && !s.DTD.readingOutside:
		return ref, nil, faultf(UndeclaredEntity, start, "the entity &%s; is declared outside a standalone document", ref.name)
	default:
		return ref, e, nil
	}
}

// undeclared finds a stand-in for an undeclared entity, skips it, or refuses it.
func (s *Scanner) undeclared(ref reference) *fault {
	d := s.DTD
	unread := d.unread != "" && !d.standalone
	if unread || s.options.HTMLEntities {
		if text := standIn(ref.name); text != "" {
			s.buffer = append(s.buffer, text...)
			return nil
		}
	}
	switch {
	case unread && s.options.DTD == nil:
		return faultf(NeedsDTD, ref.start, "the entity &%s; is not declared; the external DTD %q may declare it, and is read only on request (WithExternalDTD, --dtd)", ref.name, d.unread)
	case unread:
		return faultf(UndeclaredEntity, ref.start, "the entity &%s; is not declared; the external DTD %q may declare it, but is not a file in the DTD folder", ref.name, d.unread)
	case d.usesParameters && !d.hasExternalSubset && !d.standalone:
		return nil // XML 1.0, 4.1: here the declaration is a matter of validity alone
	}
	return faultf(UndeclaredEntity, ref.start, "the entity &%s; is not declared", ref.name)
}

// ExpansionLimit returns how many bytes may be added to an input of that size.
func ExpansionLimit(size int64) int64 { return max(MinExpansion, ExpansionFactor*size) }

func (s *Scanner) expansionLimit() int64 { return ExpansionLimit(s.inputSize) }

// charge counts size bytes against the expansion limit.
func (s *Scanner) charge(size, offset int) *fault {
	s.added += int64(size)
	if s.added > s.expansionLimit() && s.feed != nil {
		_ = s.feed.readAll() // the limit follows the whole input's size; Run reports an error
		s.inputSize = int64(len(s.feed.bytes))
	}
	if limit := s.expansionLimit(); s.added > limit {
		return faultf(Limit, offset, "entities and attribute defaults add more than the expansion limit of %d bytes", limit)
	}
	return nil
}

// enter begins to expand e, referred to at offset; leave ends that.
func (s *Scanner) enter(e *entity, offset int) (*entityUse, *fault) {
	if s.inPart && !e.plain {
		return nil, malformed(offset, "only the document's own scanner numbers expansions")
	}
	use := s.uses[e]
	if use == nil {
		if s.uses == nil {
			s.uses = map[*entity]*entityUse{}
		}
		use = &entityUse{}
		s.uses[e] = use
	}
	if use.active {
		return nil, malformed(offset, "the entity %s refers to itself", e.reference)
	}
	if len(s.active) >= MaxDepth {
		return nil, faultf(Limit, offset, "entities nest deeper than the depth limit of %d", MaxDepth)
	}
	use.active, s.active = true, append(s.active, use)
	return use, s.charge(len(e.text), offset)
}

func (s *Scanner) leave(use *entityUse) {
	use.active, s.active = false, s.active[:len(s.active)-1]
}

// valueReference expands the reference at text[start] in an attribute value.
func (s *Scanner) valueReference(text string, start int) (int, *fault) {
	ref, e, f := s.resolve(text, start)
	if e == nil {
		return ref.end, f
	}
	use, f := s.enter(e, start)
	if f != nil {
		return 0, f
	}
	if f := s.gatherValue(e.text, 0, false); f != nil {
		return 0, f.within(e.reference, start)
	}
	s.leave(use)
	return ref.end, nil
}

// contentReference expands the reference at text[start] in an element's content.
func (s *Scanner) contentReference(text string, start int) (int, *fault) {
	ref, e, f := s.resolve(text, start)
	if e == nil {
		return ref.end, f
	}
	if e.plain {
		if f = s.charge(len(e.text), start); f == nil {
			s.buffer = append(s.buffer, e.text...)
		}
		return ref.end, f
	}
	use, f := s.enter(e, start)
	if f != nil {
		return 0, f
	}
	if f := s.expand(e, use, ref); f != nil {
		return 0, f.within(e.reference, start)
	}
	s.leave(use)
	return ref.end, nil
}

// expand consumes an entity's replacement as content.
func (s *Scanner) expand(e *entity, use *entityUse, ref reference) *fault {
	if use.tokens == nil {
		l := lexer{text: e.text}
		if _, f := l.lex(0, len(e.text)); f != nil {
			return f
		}
		use.tokens = l.tokens
	}
	start := s.at(ref.start)
	s.Expansions = append(s.Expansions, Expansion{start, s.at(ref.end), s.Anchor(start), e.text})
	base, floor, flushes := s.base, s.floor, s.flushes
	s.base, s.floor = At(uint32(len(s.Expansions)), 0), len(s.open)
	if f := s.consume(e.text, use.tokens); f != nil {
		return f
	}
	if len(s.open) > s.floor {
		return malformed(0, "<%s> is not closed", s.open[len(s.open)-1].symbol.qualified)
	}
	s.base, s.floor = base, floor
	if s.flushes == flushes {
		s.Expansions = s.Expansions[:len(s.Expansions)-1] // only text: no node starts or ends in it
	}
	return nil
}

// Anchor returns the offset in Text of p, or of the reference that brought it in.
func (s *Source) Anchor(p Pos) int {
	if n := p.Expansion(); n > 0 {
		return s.Expansions[n-1].Anchor
	}
	return p.Offset()
}

package scan

import "strings"

// An attribute is one of the current start tag's, written or defaulted.
type attribute struct {
	symbol *symbol
	token  *token // nil if defaulted
	decl   *AttrDecl
}

// offset returns where to report a fault in the attribute of the given tag.
func (a *attribute) offset(tag *token) int {
	if a.token != nil {
		return a.token.start
	}
	return tag.start
}

func (s *Scanner) startTag(text string, tag *token, attrs []token) *fault {
	offset := tag.start
	if len(s.open) == 0 && s.fragment == nil {
		if f := s.beginRoot(text[offset+1:tag.nameEnd], offset); f != nil {
			return f
		}
	}
	sym := s.symbols.intern(text[offset+1:tag.nameEnd], tag.hash)
	if sym.prefix == nil {
		if f := s.prepare(sym, offset); f != nil {
			return f
		}
	}
	if len(s.open) >= s.maxDepth {
		return faultf(Limit, offset, "elements nest deeper than the depth limit of %d", MaxDepth)
	}
	s.open = append(s.open, openElement{sym, len(s.shadowed)})

	hasAttrs := len(attrs) > 0 || sym.attlist != nil
	if hasAttrs {
		if f := s.collectAttributes(text, tag, attrs, sym.attlist); f != nil {
			return f
		}
	}
	if sym.prefix.uri == "" && sym.prefix.prefix != "" {
		if f := s.assume(sym, offset); f != nil {
			return f
		}
	}
	s.handler.Start(s.nameID(sym, Element, sym.prefix.uri), s.at(tag.start))
	if hasAttrs {
		if f := s.giveAttributes(text, tag); f != nil {
			return f
		}
	}
	if tag.kind == emptyToken {
		s.endElement(tag.end)
	}
	return nil
}

func (s *Scanner) endElement(end int) {
	top := len(s.open) - 1
	s.restoreBindings(s.open[top].shadowed)
	s.open = s.open[:top]
	s.handler.End(s.at(end))
}

// collectAttributes lists a tag's attributes in s.attrs, and applies its
// namespace declarations.
func (s *Scanner) collectAttributes(text string, tag *token, tokens []token, attlist *Attlist) *fault {
	s.tags++
	s.attrs = s.attrs[:0]
	for i := range tokens {
		t := &tokens[i]
		sym := s.symbols.intern(text[t.start:t.nameEnd], t.hash)
		if sym.lastTag == s.tags {
			return malformed(t.start, "the attribute %s is repeated", sym.qualified)
		}
		sym.lastTag = s.tags
		if f := s.collect(text, tag, attribute{sym, t, attlist.Find(sym.qualified)}); f != nil {
			return f
		}
	}
	for _, decl := range attlist.Defaults() {
		sym := s.symbols.intern(decl.Name, decl.hash)
		if sym.lastTag == s.tags {
			continue
		}
		if f := s.charge(len(decl.Name)+len(decl.Default)+len(` =""`), tag.start); f != nil {
			return f
		}
		if f := s.collect(text, tag, attribute{sym, nil, decl}); f != nil {
			return f
		}
	}
	return nil
}

func (s *Scanner) collect(text string, tag *token, a attribute) *fault {
	if a.symbol.prefix == nil {
		if f := s.prepare(a.symbol, a.offset(tag)); f != nil {
			return f
		}
	}
	b := a.symbol.declares
	if b == nil {
		s.attrs = append(s.attrs, a)
		return nil
	}
	decoded, f := s.attributeValue(text, &a)
	if f != nil {
		return f
	}
	uri := string(decoded)
	if decoded == nil {
		uri = strings.Clone(text[a.token.value:a.token.end])
	}
	if why := BindingFault(b.prefix, uri); why != "" {
		return &fault{code: Malformed, offset: a.offset(tag), message: why}
	}
	s.bind(b, uri)
	return nil
}

// giveAttributes hands over the declarations and attributes that were collected.
func (s *Scanner) giveAttributes(text string, tag *token) *fault {
	for _, declared := range s.shadowed[s.open[len(s.open)-1].shadowed:] {
		s.handler.Declare(declared.binding.prefix, declared.binding.uri)
	}
	var firstPrefix *binding
	severalPrefixes := false
	for i := range s.attrs {
		a := &s.attrs[i]
		sym, uri := a.symbol, ""
		if sym.prefix.prefix != "" {
			if sym.prefix.uri == "" {
				if f := s.assume(sym, a.offset(tag)); f != nil {
					return f
				}
			}
			if uri = sym.prefix.uri; firstPrefix == nil {
				firstPrefix = sym.prefix
			}
			severalPrefixes = severalPrefixes || sym.prefix != firstPrefix
		}
		decoded, f := s.attributeValue(text, a)
		if f != nil {
			return f
		}
		traits, start, end := Defaulted, tag.start, tag.start
		if a.token != nil {
			traits, start, end = 0, a.token.value, a.token.end
		}
		if a.decl != nil && a.decl.ID {
			traits |= IsID
		}
		s.handler.Leaf(Attribute, traits, s.nameID(sym, Attribute, uri), s.at(start), s.at(end), decoded)
	}
	if severalPrefixes && mayShareLocalName(s.attrs) {
		return s.checkExpandedNames(tag)
	}
	return nil
}

// mayShareLocalName rules out a clash cheaply in a tag with few attributes.
func mayShareLocalName(attrs []attribute) bool {
	const few = 16
	if len(attrs) > few {
		return true
	}
	for i, a := range attrs {
		for _, earlier := range attrs[:i] {
			if earlier.symbol.local == a.symbol.local {
				return true
			}
		}
	}
	return false
}

// checkExpandedNames refuses two attributes that differ only in their prefixes.
func (s *Scanner) checkExpandedNames(tag *token) *fault {
	seen := map[[2]string]*symbol{}
	for _, a := range s.attrs {
		if a.symbol.prefix.prefix == "" {
			continue
		}
		name := [2]string{a.symbol.prefix.uri, a.symbol.local}
		if first := seen[name]; first != nil {
			return malformed(a.offset(tag), "the attribute %s repeats %s, in the same namespace", a.symbol.qualified, first.qualified)
		}
		seen[name] = a.symbol
	}
	return nil
}

// attributeValue returns the normalised value in s.buffer, or nil if the source
// text has it as it is.
func (s *Scanner) attributeValue(text string, a *attribute) ([]byte, *fault) {
	t := a.token
	if t == nil {
		s.buffer = append(s.buffer[:0], a.decl.Default...)
		return s.buffer, nil
	}
	collapse := a.decl != nil && a.decl.Tokenized
	if !t.coded && s.base == 0 && (!collapse || strings.IndexByte(text[t.value:t.end], ' ') < 0) {
		return nil, nil
	}
	s.buffer = s.buffer[:0]
	if f := s.gatherValue(text[:t.end], t.value, s.base == 0); f != nil {
		return nil, f
	}
	if collapse {
		s.buffer = CollapseSpaces(s.buffer)
	}
	return s.buffer, nil
}

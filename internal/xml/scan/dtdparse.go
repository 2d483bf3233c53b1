package scan

import (
	"path"
	"strings"
	"unicode/utf8"
)

func (p *dtdParser) doctypeDecl() {
	p.needSpace()
	p.name()
	var subset *entity
	if p.space() && p.peek() != '[' && p.peek() != '>' {
		subset = &entity{reference: "that is the external subset", external: true, systemID: p.externalID(false)}
		p.DTD.hasExternalSubset = true
		if p.options.DTD == nil {
			p.DTD.unread = subset.systemID // defaults in the internal subset may use its entities
		}
		p.space()
	}
	if p.take("[") {
		p.declarations(0)
		if !p.take("]") {
			panic(expected(p.text, p.pos, "a declaration or the ']' that ends the internal subset"))
		}
		p.space()
	}
	p.expect(">")
	if subset != nil && p.push(subset) {
		p.wholeEntity(0)
	}
}

// declarations reads up to a ']' or the end of the input, inside depth conditional sections.
func (p *dtdParser) declarations(depth int) {
	for level := len(p.outer); ; {
		p.floor = level
		p.pos = skipSpace(p.text, p.pos)
		switch rest := p.text[p.pos:]; {
		case rest == "" && len(p.outer) > level:
			p.pop() // a declaration ended inside a parameter entity
		case rest == "" || rest[0] == ']':
			return
		case rest[0] == '%':
			if p.parameter() {
				p.wholeEntity(depth)
			}
		case strings.HasPrefix(rest, "<!--"):
			p.skip((*lexer).commentOrCDATA)
		case strings.HasPrefix(rest, "<?"):
			p.skip((*lexer).procInst)
		case p.file != "" && p.take("<!["):
			p.conditionalSection(depth + 1)
		case p.take("<!"):
			p.markupDecl()
		default:
			panic(expected(p.text, p.pos, "a declaration"))
		}
	}
}

// wholeEntity reads the entity just pushed, which must hold whole declarations.
func (p *dtdParser) wholeEntity(depth int) {
	p.declarations(depth)
	if p.pos < len(p.text) {
		panic(expected(p.text, p.pos, "a declaration"))
	}
	p.pop()
}

// skip checks and passes a comment or an instruction. In a DTD they are not nodes.
func (p *dtdParser) skip(lex func(*lexer, int) (int, *fault)) {
	end, f := lex(&lexer{text: p.text}, p.pos)
	p.check(f)
	p.pos = end
}

func (p *dtdParser) checkDepth(depth int) {
	if depth > MaxDepth {
		panic(faultf(Limit, p.pos, "the DTD nests deeper than the depth limit of %d", MaxDepth))
	}
}

func (p *dtdParser) conditionalSection(depth int) {
	p.checkDepth(depth)
	p.space()
	include := p.keyword("INCLUDE", "IGNORE") == "INCLUDE"
	p.space()
	p.expect("[")
	if include {
		p.declarations(depth)
		p.expect("]]>")
		return
	}
	start := p.pos
	for open := 1; open > 0; {
		switch {
		case p.pos == len(p.text):
			panic(unclosed(start, "the conditional section"))
		case p.take("<!["):
			open++
		case p.take("]]>"):
			open--
		default:
			p.pos++
		}
	}
	p.check(checkChars(p.text, start, p.pos))
}

func (p *dtdParser) markupDecl() {
	keyword := p.keyword("ELEMENT", "ATTLIST", "ENTITY", "NOTATION")
	p.needSpace()
	switch keyword {
	case "ELEMENT":
		p.elementDecl()
	case "ATTLIST":
		p.attlistDecl()
	case "ENTITY":
		p.entityDecl()
	case "NOTATION":
		p.plainName()
		p.needSpace()
		p.externalID(true)
	}
	p.space()
	p.expect(">")
}

// externalID returns the system id, which only a notation may omit.
func (p *dtdParser) externalID(notation bool) string {
	public := p.keyword("SYSTEM", "PUBLIC") == "PUBLIC"
	p.needSpace()
	if public {
		id := p.literal()
		if rest := strings.TrimLeft(p.text[id.from:id.to], letters+digits+" \r\n-'()+,./:=?;!*#@$_%"); rest != "" {
			panic(expected(p.text, id.to-len(rest), "a character that a public id may hold"))
		}
		if !notation {
			p.needSpace()
		} else if !p.space() || p.peek() == '>' {
			return ""
		}
	}
	id := p.literal()
	return strings.Clone(p.text[id.from:id.to])
}

// elementDecl checks an element's declaration. Content is not validated against it.
func (p *dtdParser) elementDecl() {
	p.name()
	p.needSpace()
	if !p.take("(") {
		p.keyword("EMPTY", "ANY")
		return
	}
	if p.space(); !p.take("#PCDATA") {
		p.group(1)
		return
	}
	mixed := false
	for p.space(); p.take("|"); p.space() {
		p.space()
		p.name()
		mixed = true
	}
	p.expect(")")
	if mixed {
		p.expect("*")
	} else {
		p.take("*")
	}
}

// group reads a choice or a sequence, from after its '('.
func (p *dtdParser) group(depth int) {
	p.checkDepth(depth)
	for separator := ""; ; p.expect(separator) {
		if p.space(); p.take("(") {
			p.group(depth + 1)
		} else {
			p.name()
			p.occurrence()
		}
		if p.space(); p.take(")") {
			p.occurrence()
			return
		}
		if separator == "" {
			if separator = ","; p.peek() == '|' {
				separator = "|"
			}
		}
	}
}

func (p *dtdParser) occurrence() {
	if c := p.peek(); c == '?' || c == '*' || c == '+' {
		p.pos++
	}
}

func (p *dtdParser) attlistDecl() {
	element := p.name()
	for p.space() && p.peek() != '>' {
		decl := &AttrDecl{Name: p.name()}
		p.needSpace()
		kind := p.attributeType()
		decl.ID = kind == "ID" || decl.Name == xmlID.Name
		decl.Refers = kind == "IDREF" || kind == "IDREFS"
		decl.Tokenized = kind != "CDATA" || decl.ID
		p.needSpace()
		p.attributeDefault(decl)
		if !p.skipping {
			p.DTD.declareAttribute(element, decl)
		}
	}
}

// attributeType returns the type's keyword, or "" for an enumeration.
func (p *dtdParser) attributeType() string {
	if p.peek() == '(' {
		p.enumeration(scanNameToken)
		return ""
	}
	kind := p.keyword("CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION")
	if kind == "NOTATION" {
		p.needSpace()
		p.enumeration(scanName)
	}
	return kind
}

func (p *dtdParser) enumeration(scan func(string, int) (int, uint32)) {
	p.expect("(")
	for more := true; more; more = p.take("|") {
		p.space()
		end, _ := scan(p.text, p.pos)
		if end == p.pos {
			panic(expected(p.text, end, "a name"))
		}
		p.pos = end
		p.space()
	}
	p.expect(")")
}

func (p *dtdParser) attributeDefault(decl *AttrDecl) {
	if p.take("#") {
		if p.keyword("REQUIRED", "IMPLIED", "FIXED") != "FIXED" {
			return
		}
		p.needSpace()
	}
	value := p.literal()
	if p.skipping {
		p.checkValue(value)
		return
	}
	p.buffer = p.buffer[:0]
	p.check(p.gatherValue(p.text[:value.to], value.from, len(p.outer) == 0))
	if decl.Tokenized {
		p.buffer = CollapseSpaces(p.buffer)
	}
	decl.HasDefault, decl.Default = true, string(p.buffer)
}

// checkValue checks the syntax of an attribute value without expanding it.
func (p *dtdParser) checkValue(value stretch) {
	for i := value.from; i < value.to; i++ {
		switch p.text[i] {
		case '<':
			panic(lessThanInValue(i))
		case '&':
			_, f := p.DTD.parseReference(p.text[:value.to], i)
			p.check(f)
		}
	}
}

func (p *dtdParser) entityDecl() {
	table, sigil := p.DTD.general, "&"
	if p.take("%") {
		table, sigil = p.parameters, "%"
		p.needSpace()
	}
	name := p.plainName()
	e := &entity{reference: sigil + name + ";", outside: len(p.outer) > 0, folder: path.Dir(p.file)}
	p.needSpace()
	if c := p.peek(); c == '"' || c == '\'' {
		value := p.literal()
		p.pos = value.from
		e.text = view(p.appendEntityValue(nil, value.to))
		e.plain = !strings.ContainsAny(e.text, "<&") && !strings.Contains(e.text, "]]>")
		p.pos++
	} else {
		e.external, e.systemID = true, p.externalID(false)
		if sigil == "&" && p.space() && p.peek() != '>' {
			p.keyword("NDATA")
			p.needSpace()
			p.plainName()
			e.unparsed = true
		}
	}
	// Even while skipping, the document's own general entity is a better stand-in
	// than HTML's, or than none.
	if table[name] == nil && (!p.skipping || sigil == "&" && p.file == "") {
		table[name] = e
	}
}

// appendEntityValue appends the input up to end, with references to characters
// and parameter entities replaced. General entities wait until the value is used.
func (p *dtdParser) appendEntityValue(dst []byte, end int) []byte {
	for p.pos < end {
		plain := p.text[p.pos:end]
		if i := strings.IndexAny(plain, "&%"); i >= 0 {
			plain = plain[:i]
		}
		if p.pos += len(plain); len(p.outer) == 0 {
			dst = appendLines(dst, plain)
		} else {
			dst = append(dst, plain...)
		}
		switch {
		case p.pos == end:
		case p.peek() == '&':
			ref, f := p.DTD.parseReference(p.text[:end], p.pos)
			p.check(f)
			if p.pos = ref.end; ref.name != "" {
				dst = append(dst, p.text[ref.start:ref.end]...)
			} else {
				dst = utf8.AppendRune(dst, ref.char)
			}
		case p.parameterInDeclaration():
			p.check(checkChars(p.text, p.pos, len(p.text)))
			dst = p.appendEntityValue(dst, len(p.text))
			p.pop()
		}
	}
	return dst
}

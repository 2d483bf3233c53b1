package pattern

import (
	"fmt"
	"strings"
	"unicode"
)

// shared returns the node of the class that was just read from start.
func (p *parser) shared(start int, class ranges) *node {
	text := p.text[start:p.at]
	if p.classes[text] == nil {
		p.classes[text] = newCharacter(class)
	}
	return p.classes[text]
}

func (p *parser) literal(c rune) *node {
	text := `'` + string(c) // no class is written so
	if p.classes[text] == nil {
		p.classes[text] = newCharacter(p.addRange(nil, charRange{c, c}).normalize())
	}
	return p.classes[text]
}

// addRange adds r to a class, with its case variants under the i flag.
func (p *parser) addRange(class ranges, r charRange) ranges {
	before := len(class)
	class = append(class, r)
	if p.caseless {
		for c := range caseVariants(r) {
			class = append(class, charRange{c, c})
		}
	}
	p.countRanges(len(class) - before)
	return class
}

func (p *parser) countRanges(n int) {
	if p.ranges += n; p.ranges > maxRanges {
		p.fail(p.at, "the character classes are too large")
	}
}

// escape reads what follows a backslash: one character, or else a class.
func (p *parser) escape(start int) (single rune, class ranges) {
	c := p.next()
	switch c {
	case 'n':
		return '\n', nil
	case 'r':
		return '\r', nil
	case 't':
		return '\t', nil
	case '\\', '|', '.', '?', '*', '+', '(', ')', '{', '}', '$', '-', '[', ']', '^':
		return c, nil
	case 's', 'S', 'i', 'I', 'c', 'C', 'd', 'D', 'w', 'W':
		class = namedClass(`\` + string(unicode.ToLower(c)))
	case 'p', 'P':
		class = p.property(start)
	case edge:
		p.fail(start, `nothing follows the \`)
	default:
		p.fail(start, fmt.Sprintf(`\%c is not an escape in XPath`, c))
	}
	p.countRanges(len(class))
	if unicode.IsUpper(c) {
		return 0, class.complement()
	}
	return 0, class
}

func (p *parser) property(start int) ranges {
	var name []byte
	opened := p.accept('{')
	for c := p.peek(); isDigit(c) || c == '-' || 'a' <= c|0x20 && c|0x20 <= 'z'; c = p.peek() {
		name = append(name, byte(p.next()))
	}
	if !opened || !p.accept('}') {
		p.fail(start, `a category or a block must be written like \p{Lu} or \p{IsBasicLatin}`)
	}
	class := namedClass(string(name))
	if class == nil {
		p.fail(start, fmt.Sprintf("%.60q is neither a Unicode category nor Is and the name of a block", name))
	}
	return class
}

func (p *parser) sees(text string) bool { return strings.HasPrefix(p.text[p.at:], text) }

// classExpression reads from after a [ to after its ], and returns normal ranges.
func (p *parser) classExpression(start int) (class ranges) {
	p.descend(start)
	outer := p.inClass
	p.inClass = true
	negated := p.accept('^')
	for p.peek() != ']' && p.peek() != edge && !p.sees("-[") {
		class = p.addPart(class)
	}
	if len(class) == 0 && p.peek() != edge {
		p.fail(start, "the character class is empty")
	}
	if class = class.normalize(); negated {
		class = class.complement()
	}
	if p.accept('-') {
		p.next()
		class = class.minus(p.classExpression(p.at - 1))
		p.countRanges(len(class))
	}
	if p.peek() == edge {
		p.fail(start, "this [ is never closed")
	} else if !p.accept(']') {
		p.fail(p.at, "a subtraction must come last in its class")
	}
	p.inClass = outer
	p.depth--
	return class
}

// addPart reads a character, a range or a class escape, by XML Schema 1.1's rules for hyphens.
func (p *parser) addPart(class ranges) ranges {
	start := p.at
	first, escaped := p.classMember()
	if escaped != nil {
		return append(class, escaped...)
	}
	if !p.sees("-") || p.sees("-[") || p.sees("-]") || p.sees("--[") || p.at+1 == len(p.text) {
		return p.addRange(class, charRange{first, first})
	}
	p.next()
	if p.text[start] == '-' || p.sees("-") {
		p.fail(start, `a hyphen that starts or ends a range must be written \-`)
	}
	last, escaped := p.classMember()
	if escaped != nil {
		p.fail(start, "a range must end with a single character")
	} else if last < first {
		p.fail(start, "the range ends before it starts")
	}
	return p.addRange(class, charRange{first, last})
}

func (p *parser) classMember() (single rune, class ranges) {
	start := p.at
	switch single = p.next(); single {
	case '\\':
		return p.escape(start)
	case '[':
		p.fail(start, `[ must be written \[ in a class`)
	}
	return single, nil
}

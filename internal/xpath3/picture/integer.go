package picture

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An Integer is a picture of fn:format-integer.
type Integer struct {
	numbering
	size int // about that of a result, but for its digits
}

// ParseInteger reads a format token, and maybe a semicolon and a modifier.
func ParseInteger(picture string) *Integer {
	token, modifier := cutLast(picture, ';')
	n, fault := readToken(token, wholePart)
	if token == "" {
		fault = "has no format token, such as 1, a, I or w"
	} else if !isModifier(modifier) {
		fault = "has a faulty modifier after its last semicolon; o asks for ordinals"
	}
	if fault != "" {
		types.Raise("FODF1310", "the picture %s %s", types.Quote(picture), fault)
	}
	if n.style == unknown {
		n, _ = readToken("1", wholePart)
	}
	n.ordinal = strings.HasPrefix(modifier, "o")
	return &Integer{n, len(token) + len("-th")}
}

// cutLast splits a text around its last sign, if it has any.
func cutLast(text string, sign byte) (before, after string) {
	if i := strings.LastIndexByte(text, sign); i >= 0 {
		return text[:i], text[i+1:]
	}
	return text, ""
}

// isModifier reports whether a text is c or o with any variant in parentheses, and then a or t. Each may be left out.
func isModifier(text string) bool {
	if strings.HasSuffix(text, "a") || strings.HasSuffix(text, "t") {
		text = text[:len(text)-1]
	}
	if text == "" || text[0] != 'c' && text[0] != 'o' {
		return text == ""
	}
	variant := text[1:]
	return variant == "" || len(variant) > 2 && variant[0] == '(' && variant[len(variant)-1] == ')' && !strings.ContainsAny(variant, "\n\r")
}

// Format writes an xs:integer.
func (p *Integer) Format(c *types.Context, integer types.Item) string {
	var room numeralRoom
	n := room.ofItem(integer)
	c.Spend(8 + p.size + n.point)
	dst := c.Buffer(p.size + 2*n.point)
	if integer.Sign() < 0 {
		dst = append(dst, '-')
	}
	return c.Finish(p.append(dst, n))
}

// A numbering is what a format token stands for.
type numbering struct {
	style   style
	letters letterCase
	ordinal bool
	// digits are those of the decimal style, on which the others fall back.
	digits digitPattern
}

type style uint8

const (
	unknown style = iota
	decimal
	alphabetic
	roman
	words
	circled
	parenthesized
	dotted
	named    // for dates and times only
	military // for timezones only
)

type letterCase uint8

const (
	titleCase letterCase = iota // as the names and words are kept
	lowerCase
	upperCase
)

// apply changes a text of ASCII in place.
func (l letterCase) apply(text []byte) {
	for i, b := range text {
		if l == lowerCase && 'A' <= b && b <= 'Z' || l == upperCase && 'a' <= b && b <= 'z' {
			text[i] ^= 'a' - 'A'
		}
	}
}

var tokens = [...]struct {
	token   string
	style   style
	letters letterCase
}{
	{"a", alphabetic, lowerCase}, {"A", alphabetic, upperCase}, {"i", roman, lowerCase}, {"I", roman, upperCase},
	{"w", words, lowerCase}, {"W", words, upperCase}, {"Ww", words, titleCase},
	{"n", named, lowerCase}, {"N", named, upperCase}, {"Nn", named, titleCase}, {"Z", military, upperCase},
	{"①", circled, titleCase}, {"⑴", parenthesized, titleCase}, {"⒈", dotted, titleCase},
}

// readToken returns what is wrong with a format token, if anything is. One that is merely unknown is no fault.
func readToken(token string, s side) (n numbering, fault string) {
	if first := strings.IndexFunc(token, unicode.IsDigit); first >= 0 {
		digit, _ := utf8.DecodeRuneInString(token[first:])
		n.style = decimal
		n.digits, fault = readDecimalToken([]rune(token), s, zeroOf(digit))
		return n, fault
	}
	n.digits = digitPattern{zero: '0', mandatory: 1, width: 1}
	for _, known := range tokens {
		if known.token == token {
			n.style, n.letters = known.style, known.letters
		}
	}
	return n, ""
}

func readDecimalToken(signs []rune, s side, zero rune) (p digitPattern, fault string) {
	p, fault = readDigitPattern(signs, s, zero, '#')
	switch {
	case slices.ContainsFunc(signs, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) && (r < zero || r > zero+9) }):
		fault = "mixes digits with letters, or with numerals of another kind"
	case len(p.groups) > 0 && p.groups[len(p.groups)-1].position == p.width && fault == "":
		fault = "has a grouping separator with no digit beyond it"
	}
	return p, fault
}

// append writes a whole number.
func (n *numbering) append(dst []byte, number numeral) []byte {
	const int64Digits = 18
	if n.style != decimal && number.point <= int64Digits {
		var value int64
		for place := range number.point {
			value = 10*value + int64(number.at(place))
		}
		if spelled := n.spell(dst, value); len(spelled) > len(dst) {
			n.letters.apply(spelled[len(dst):])
			return spelled
		}
	}
	if dst = n.digits.appendWhole(dst, number); n.ordinal {
		dst = append(dst, ordinalSuffix(number.at(number.point-2), number.at(number.point-1))...)
	}
	return dst
}

// spell writes a number in a style other than the decimal one, or nothing if the style has no way to.
func (n *numbering) spell(dst []byte, value int64) []byte {
	switch n.style {
	case alphabetic:
		return appendLetters(dst, value)
	case roman:
		return appendRoman(dst, value)
	case words:
		return appendWords(dst, value, n.ordinal)
	}
	for _, run := range symbols {
		if run.style == n.style && run.least <= value && value <= run.most {
			return utf8.AppendRune(dst, run.first+rune(value-run.least))
		}
	}
	return dst
}

// symbols are the runs of characters that each stand for a number.
var symbols = [...]struct {
	style       style
	first       rune
	least, most int64
}{
	{circled, '⓪', 0, 0}, {circled, '①', 1, 20}, {circled, '㉑', 21, 35}, {circled, '㊱', 36, 50},
	{parenthesized, '⑴', 1, 20}, {dotted, '🄀', 0, 0}, {dotted, '⒈', 1, 20},
}

func appendLetters(dst []byte, value int64) []byte {
	start := len(dst)
	for ; value > 0; value = (value - 1) / 26 {
		dst = append(dst, 'A'+byte((value-1)%26))
	}
	slices.Reverse(dst[start:])
	return dst
}

var romanNumerals = [...]struct {
	letters string
	value   int64
}{{"M", 1000}, {"CM", 900}, {"D", 500}, {"CD", 400}, {"C", 100}, {"XC", 90}, {"L", 50}, {"XL", 40}, {"X", 10}, {"IX", 9}, {"V", 5}, {"IV", 4}, {"I", 1}}

const maxRoman = 9999

func appendRoman(dst []byte, value int64) []byte {
	if value > maxRoman {
		return dst
	}
	for _, each := range romanNumerals {
		for ; value >= each.value; value -= each.value {
			dst = append(dst, each.letters...)
		}
	}
	return dst
}

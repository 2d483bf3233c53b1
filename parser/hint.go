package parser

import "strings"

// hints is keyed by a word or sign, from XPath 2.0 or another language, that
// stands where an operator should.
var hints = map[string]string{
	"eq": "XPath 1.0 writes =", "ne": "XPath 1.0 writes !=",
	"lt": "XPath 1.0 writes <", "le": "XPath 1.0 writes <=",
	"gt": "XPath 1.0 writes >", "ge": "XPath 1.0 writes >=",
	"union": "XPath 1.0 writes |", "idiv": "XPath 1.0 writes floor(a div b)",
	"AND": "operators are lower case", "OR": "operators are lower case",
	"&": "XPath writes 'and'", "%": "XPath writes 'mod'",
	"intersect": "XPath 1.0 writes a[count(. | b) = count(b)]",
	"except":    "XPath 1.0 writes a[count(. | b) != count(b)]",
	"is":        "XPath 1.0 writes count(a | b) = 1",
	"to":        "ranges are XPath 2.0, so compare position()",
	"then":      "if-then-else is XPath 2.0",
	",":         "sequences are XPath 2.0, so join node-sets with |",
	"instance":  "types are XPath 2.0", "cast": "types are XPath 2.0",
	"castable": "types are XPath 2.0", "treat": "types are XPath 2.0",
}

// hint guesses what the writer meant by the refused token, or gives "".
func (r refusal) hint() string {
	previous, word := r.back(1).Value, firstWord(r.rest())
	switch {
	case word == "“" || word == "‘" || word == "`":
		return `strings take straight quotes, ' or "`
	case previous == "=" && word == "=":
		return "XPath compares with a single ="
	case previous == "|" && word == "|":
		return "XPath 1.0 writes 'or', or concat() to join strings"
	case previous == "(" && word == ":":
		return "comments are XPath 2.0"
	case !r.afterOperand() && word == "!":
		return "XPath writes not(...)"
	case !r.afterOperand():
		return ""
	case word == "$" && r.afterBindingKeyword():
		return "'" + previous + "' expressions are not in XPath 1.0"
	case r.back(1).Type == numberToken && isExponent(r.rest()):
		return "XPath 1.0 numbers have no exponent"
	case (word == "'" || word == `"`) && strings.HasSuffix(r.text[:r.token.Pos.Offset], word):
		return "XPath 1.0 cannot escape a quote, so use the other kind or concat()"
	default:
		return hints[word]
	}
}

// afterBindingKeyword reports whether the last operand is just a word with
// which later versions of XPath bind a variable.
func (r refusal) afterBindingKeyword() bool {
	switch r.back(1).Value {
	case "for", "let", "some", "every":
		return !isSlash(r.back(2)) && !endsAxisSpecifier(r.back(2))
	default:
		return false
	}
}

func isExponent(text string) bool {
	if text == "" || text[0] != 'e' && text[0] != 'E' {
		return false
	}
	digits := strings.TrimLeft(text[1:], "+-")
	return digits != "" && isDigit(digits[0])
}

package show

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// With these many characters on each side of a caret, its line fits 80 columns.
const caretLead, caretTrail = 50, 24

// Caret returns two lines, with no final newline: the line of expr that holds the
// byte offset, cut if it is long, and a caret under that place.
func Caret(expr string, offset int) string {
	offset = min(max(offset, 0), len(expr))
	for offset > 0 && offset < len(expr) && !utf8.RuneStart(expr[offset]) {
		offset--
	}
	// Control characters are spelt out first, so that the caret allows for them.
	visible := func(s string) []rune {
		return []rune(Style{Terminal: true}.Safe(strings.ReplaceAll(s, "\t", " ")))
	}
	lead := visible(expr[strings.LastIndexAny(expr[:offset], "\r\n")+1 : offset])
	trail := visible(expr[offset:before(expr, offset, "\r\n")])
	if keep := max(caretLead, caretLead+caretTrail-len(trail)); len(lead) > keep {
		lead = append([]rune{'…'}, lead[len(lead)-keep:]...)
	}
	if keep := max(caretTrail, caretLead+caretTrail-len(lead)); len(trail) > keep {
		trail = append(trail[:keep], '…')
	}
	return string(lead) + string(trail) + "\n" + strings.Repeat(" ", Width(string(lead))) + "^"
}

// Width returns how many columns of a terminal the text takes.
func Width(text string) int {
	columns := 0
	for _, r := range text {
		columns += runeWidth(r)
	}
	return columns
}

func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	switch kind := width.LookupRune(r).Kind(); {
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		return 0
	case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}

// Cut ends text with an ellipsis if it is wider than that many columns.
func Cut(text string, columns int) string {
	used, fits := 0, 0
	for i, r := range text {
		if used < columns {
			fits = i
		}
		if used += runeWidth(r); used > columns {
			return text[:fits] + "…"
		}
	}
	return text
}

// Number writes a count with commas, as in 25,500.
func Number(count int) string {
	digits := strconv.Itoa(count)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count writes a count and a regular noun, as in "1 node" and "1,024 nodes".
func Count(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return Number(count) + " " + noun
}

// Quote returns arg as a POSIX shell would need it.
func Quote(arg string) string {
	if arg != "" && !strings.ContainsAny(arg, " \t\n!\"#$&'()*;<>?[\\]`{|}~") {
		return arg
	}
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}

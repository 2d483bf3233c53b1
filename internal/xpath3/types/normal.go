package types

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Normalized returns a text in a normalization form of Unicode.
func Normalized(c *Context, form norm.Form, text string) string {
	if c.Spend(len(text)); form.QuickSpanString(text) == len(text) {
		return text
	}
	// The pieces are cut here, since norm.Iter panics on some runs of marks.
	var normal TextBuilder
	for text != "" {
		end := pieceEnd(c, form, text)
		normal.Write(c, normalizedPiece(c, form, text[:end]))
		text = text[end:]
	}
	return normal.String()
}

// pieceEnd returns the end of a part that is normalized between two calls on the meter.
func pieceEnd(c *Context, form norm.Form, text string) int {
	const size = 1 << 12
	end := min(len(text), size)
	for end < len(text) && (!utf8.RuneStart(text[end]) || !form.PropertiesString(text[end:]).BoundaryBefore()) {
		c.Spend(1)
		end++
	}
	c.Spend(end)
	return end
}

func normalizedPiece(c *Context, form norm.Form, text string) string {
	// Package norm puts a joiner into any run of more than 30 marks, which the forms do not.
	normal := form.String(text)
	if strings.Count(normal, norm.GraphemeJoiner) == strings.Count(text, norm.GraphemeJoiner) {
		return normal
	}
	return normalizedSlowly(c, form, text)
}

// A classedRune is a character and its combining class, which is 0 unless it is a mark.
type classedRune struct {
	r     rune
	class uint8
}

func normalizedSlowly(c *Context, form norm.Form, text string) string {
	runes := decomposed(c, form, text)
	sortMarks(c, runes)
	if form == norm.NFC || form == norm.NFKC {
		runes = composed(c, runes)
	}
	var normal TextBuilder
	for _, each := range runes {
		normal.Write(c, string(each.r))
	}
	return normal.String()
}

func decomposed(c *Context, form norm.Form, text string) (runes []classedRune) {
	splitting := norm.NFD
	if form == norm.NFKC || form == norm.NFKD {
		splitting = norm.NFKD
	}
	for _, whole := range text {
		parts := splitting.String(string(whole))
		for i, r := range parts {
			c.Spend(32)
			c.Charge(16)
			runes = append(runes, classedRune{r, splitting.PropertiesString(parts[i:]).CCC()})
		}
	}
	return runes
}

func sortMarks(c *Context, runes []classedRune) {
	for start := 0; start < len(runes); start++ {
		end := start
		for end < len(runes) && runes[end].class != 0 {
			end++
		}
		slices.SortStableFunc(runes[start:end], func(a, b classedRune) int {
			c.Spend(4)
			return cmp.Compare(a.class, b.class)
		})
		start = end
	}
}

// composed joins each character to the last that is no mark, unless one of its class or above is between them.
func composed(c *Context, runes []classedRune) []classedRune {
	kept, base := runes[:0], -1
	for _, each := range runes {
		c.Spend(64)
		if last := len(kept) - 1; base >= 0 && (base == last || kept[last].class < each.class) {
			pair := norm.NFC.String(string(kept[base].r) + string(each.r))
			if r, size := utf8.DecodeRuneInString(pair); size == len(pair) {
				kept[base].r = r
				continue
			}
		}
		if each.class == 0 {
			base = len(kept)
		}
		kept = append(kept, each)
	}
	return kept
}

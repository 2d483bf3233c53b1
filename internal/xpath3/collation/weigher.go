package collation

import (
	"encoding/binary"
	"iter"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/collate"
)

const (
	// commonSecondary and commonTertiary are the weights of a plain small letter.
	commonSecondary = 0x20
	commonTertiary  = 0x02
	// upperTertiaries has a bit for each tertiary weight that UTS #35 counts as upper case.
	upperTertiaries = 0x1F<<0x08 | 1<<0x0E | 1<<0x11 | 1<<0x12 | 1<<0x1D
	// firstUnassigned is the lowest primary weight of the characters that x/text's tables lack.
	firstUnassigned = 0x50000

	// maxContraction is the most characters that a table weighs as one, as in Hungarian ddzs.
	maxContraction = 4
	// maxUnit bounds, in bytes, a run of accents that are out of their canonical order.
	maxUnit = 128
)

// An element is a collation element: a weight for each level, or 0 where it is ignored.
type element struct {
	primary, quaternary uint32
	secondary           uint16
	tertiary            uint8
	upper               bool
}

// A unit is a character, or several that are weighed as one.
type unit struct {
	start, end int
	elements   []element // valid until the next unit
}

// levels are the weights of a text, level by level and without the zeros.
type levels struct {
	primaries   []uint32
	secondaries []uint16
	tertiaries  []uint8
}

// A weigher recovers collation elements from the sort keys of x/text, which hides
// them, and whose own handling of variables, case and numbers is missing or wrong.
// It serves one goroutine at a time.
type weigher struct {
	table    *collate.Collator // at tertiary strength, with no other setting
	direct   *collate.Collator // at the collation's strength
	tailored bool

	buffer       collate.Buffer
	whole, parts levels
	elements     []element
}

// weigh adds the weights of s to l.
func (w *weigher) weigh(l *levels, s string) {
	w.buffer.Reset()
	key := w.table.KeyFromString(&w.buffer, s)
	// Two zero bytes end a level. A primary weight has a third byte if its top bit is set.
	for key[0]|key[1] != 0 {
		weight, size := uint32(binary.BigEndian.Uint16(key)), 2
		if key[0] >= 0x80 {
			weight, size = weight&0x7FFF<<8|uint32(key[2]), 3
		}
		l.primaries, key = append(l.primaries, weight), key[size:]
	}
	for key = key[2:]; key[0]|key[1] != 0; key = key[2:] {
		l.secondaries = append(l.secondaries, binary.BigEndian.Uint16(key))
	}
	l.tertiaries = append(l.tertiaries, key[2:]...)
}

func (l *levels) reset() *levels {
	*l = levels{l.primaries[:0], l.secondaries[:0], l.tertiaries[:0]}
	return l
}

// primary returns the first primary weight of s, or 0.
func (w *weigher) primary(s string) uint32 {
	if w.weigh(w.whole.reset(), s); len(w.whole.primaries) == 0 {
		return 0
	}
	return w.whole.primaries[0]
}

// units splits s into the shortest pieces that weigh the same apart as together.
func (w *weigher) units(s string) iter.Seq[unit] {
	return func(yield func(unit) bool) {
		for start := 0; start < len(s); {
			end := skip(s, start, 1)
			for end < len(s) && end-start < maxUnit && !w.splitsAt(s[start:], end-start) {
				end = skip(s, end, 1)
			}
			if !yield(unit{start, end, w.elementsOf(s[start:end])}) {
				return
			}
			start = end
		}
	}
}

// skip returns the offset that lies some characters further on in s.
func skip(s string, at, characters int) int {
	for range characters {
		_, size := utf8.DecodeRuneInString(s[at:])
		at += size
	}
	return at
}

func (w *weigher) splitsAt(s string, at int) bool {
	if !w.tailored && s[at] < utf8.RuneSelf {
		return true // no contraction of the root order goes on with ASCII
	}
	s = s[:skip(s, at, maxContraction-1)]
	w.weigh(w.whole.reset(), s)
	w.weigh(w.parts.reset(), s[:at])
	w.weigh(&w.parts, s[at:])
	return slices.Equal(w.whole.primaries, w.parts.primaries) &&
		slices.Equal(w.whole.secondaries, w.parts.secondaries) &&
		slices.Equal(w.whole.tertiaries, w.parts.tertiaries)
}

// elementsOf lines up the levels of one unit.
func (w *weigher) elementsOf(text string) []element {
	w.weigh(w.whole.reset(), text)
	primaries, secondaries := w.whole.primaries, w.whole.secondaries
	first, _ := utf8.DecodeRuneInString(text)
	w.elements = w.elements[:0]
	for i, weight := range w.whole.tertiaries {
		e := element{tertiary: weight}
		if i < len(secondaries) {
			e.secondary = secondaries[i]
		}
		// An accent has a higher secondary weight and no primary, and follows its letter.
		if len(primaries) > 0 && (i == 0 || e.secondary <= commonSecondary || len(secondaries)-i <= len(primaries)) {
			e.primary, primaries = primaries[0], primaries[1:]
			// A tailored letter's tertiary weight does not tell its case.
			e.upper = uint32(upperTertiaries)>>weight&1 != 0 || w.tailored && unicode.IsUpper(first)
		}
		w.elements = append(w.elements, e)
	}
	return w.elements
}

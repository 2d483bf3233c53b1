package collation

import (
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// A uca is a collation by the Unicode Collation Algorithm (UTS #10).
type uca struct {
	settings
	plain    bool                // x/text can do it unaided, which is faster
	groups   [letters + 1]uint32 // the first primary weight of each group
	zero     uint32              // the primary weight of 0, which those of the other digits follow
	moved    []span              // for each reorder code
	weighers sync.Pool
}

func newUCA(s settings) *uca {
	u := &uca{settings: s}
	u.plain = s.strength < identical && s.alternate == nonIgnorable && s.caseFirst == caseUnordered &&
		!s.backwards && !s.caseLevel && !s.numeric && len(s.reorder) == 0
	w := u.weigher()
	defer u.weighers.Put(w)
	for g, first := range groupFirsts {
		u.groups[g] = w.primary(first)
	}
	u.zero = w.primary("0")
	for _, code := range s.reorder {
		u.moved = append(u.moved, u.spanOf(w, code))
	}
	return u
}

func (u *uca) weigher() *weigher {
	if w, ok := u.weighers.Get().(*weigher); ok {
		return w
	}
	w := &weigher{table: collate.New(u.language), tailored: u.language != language.Und}
	switch u.strength {
	case primary:
		w.direct = collate.New(u.language, collate.Loose)
	case secondary:
		w.direct = collate.New(u.language, collate.IgnoreCase)
	default:
		w.direct = w.table
	}
	return w
}

func (u *uca) compare(a, b string) int {
	if !u.plain {
		return strings.Compare(u.key(a), u.key(b))
	}
	w := u.weigher()
	defer u.weighers.Put(w)
	return w.direct.CompareString(a, b)
}

func (u *uca) key(s string) string {
	w := u.weigher()
	defer u.weighers.Put(w)
	if u.plain {
		w.buffer.Reset()
		return string(w.direct.KeyFromString(&w.buffer, s))
	}
	key := u.appendLevels(make([]byte, 0, 256), u.elements(w, s, make([]element, 0, 32)))
	if u.strength == identical {
		return string(key) + norm.NFD.String(s)
	}
	return string(key)
}

// units is w.units with variable characters shifted or blanked.
func (u *uca) units(w *weigher, s string) iter.Seq[unit] {
	return func(yield func(unit) bool) {
		afterVariable := false
		for unit := range w.units(s) {
			if u.alternate != nonIgnorable {
				for i := range unit.elements {
					afterVariable = u.shift(&unit.elements[i], afterVariable)
				}
			}
			if !yield(unit) {
				return
			}
		}
	}
}

// shift gives e its quaternary weight, and reports whether it is a variable or an accent on one.
func (u *uca) shift(e *element, afterVariable bool) bool {
	variable := span{u.groups[spaces], u.groups[u.maxVariable+1]}.has(e.primary) || e.primary == 0 && afterVariable
	switch {
	case variable && u.alternate == shifted:
		*e = element{quaternary: u.reordered(e.primary)}
	case variable:
		*e = element{}
	case u.alternate == shifted:
		e.quaternary = math.MaxUint32
	}
	return variable
}

// elements appends the elements of s, reordered and with its numbers weighed.
func (u *uca) elements(w *weigher, s string, elements []element) []element {
	length := -1 // the element that counts the digits of the current number
	for unit := range u.units(w, s) {
		if !u.numeric || !u.isDigit(s, unit) {
			length = -1
			for _, e := range unit.elements {
				e.primary = u.reordered(e.primary)
				elements = append(elements, e)
			}
			continue
		}
		// A number sorts first among the digits: by its length without leading zeros, then by its digits.
		if length < 0 {
			head := element{primary: u.reordered(u.groups[digits]), secondary: commonSecondary, tertiary: commonTertiary}
			head.quaternary = unit.elements[0].quaternary
			elements = append(elements, head, element{primary: 1})
			length = len(elements) - 1
		}
		if digit := unit.elements[0].primary; digit != u.zero || elements[length].primary > 1 {
			elements[length].primary++
			elements = append(elements, element{primary: digit})
		}
	}
	return elements
}

func (u *uca) isDigit(s string, unit unit) bool {
	r, _ := utf8.DecodeRuneInString(s[unit.start:])
	return unicode.IsDigit(r) && len(unit.elements) > 0 && span{u.zero, u.groups[letters]}.has(unit.elements[0].primary)
}

// appendLevels appends the weights that count, a level at a time. A zero ends each level.
func (u *uca) appendLevels(key []byte, elements []element) []byte {
	key = appendLevel(key, elements, 4, func(e element) uint32 { return e.primary })
	if u.strength >= secondary {
		accents := elements
		if u.backwards {
			accents = slices.Clone(elements)
			slices.Reverse(accents)
		}
		key = appendLevel(key, accents, 2, func(e element) uint32 { return uint32(e.secondary) })
	}
	if u.caseLevel {
		key = appendLevel(key, elements, 1, u.caseWeight)
	}
	if u.strength >= tertiary {
		key = appendLevel(key, elements, 2, u.tertiaryWeight)
	}
	if u.strength >= quaternary {
		key = appendLevel(key, elements, 4, func(e element) uint32 { return e.quaternary })
	}
	return key
}

func appendLevel(key []byte, elements []element, width int, weightOf func(element) uint32) []byte {
	for _, e := range elements {
		if weight := weightOf(e); weight != 0 {
			key = binary.BigEndian.AppendUint32(key, weight<<(32-8*width))[:len(key)+width]
		}
	}
	return append(key, make([]byte, width)...)
}

func (u *uca) caseWeight(e element) uint32 {
	switch {
	case e.secondary == 0, e.primary == 0 && u.strength == primary:
		return 0
	case e.upper == (u.caseFirst == upperFirst):
		return 1
	}
	return 2
}

// tertiaryWeight puts case above the other variants, if it is ordered and has no level of its own.
func (u *uca) tertiaryWeight(e element) uint32 {
	if u.caseFirst == caseUnordered || u.caseLevel {
		return uint32(e.tertiary)
	}
	return u.caseWeight(e)<<8 | uint32(e.tertiary)
}

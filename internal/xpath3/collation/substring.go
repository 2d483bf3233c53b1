package collation

import (
	"strings"
	"unsafe"

	"golang.org/x/text/unicode/norm"

	"github.com/xtwig/xtwig/internal/budget"
)

// MatchesSubstrings reports whether Index, HasPrefix and HasSuffix have a meaning.
// They have none where digits are weighed as whole numbers.
func (c *Collation) MatchesSubstrings() bool { return !c.isUCA() || !c.uca.numeric }

func (c *Collation) isUCA() bool { return c != nil && c.uca != nil }

// Index returns the byte offsets of the first match of sub in s, without the
// ignorable characters around it, or -1, -1. If all of sub is ignorable, it matches at 0, 0.
func (c *Collation) Index(m *budget.Meter, s, sub string) (start, end int) {
	if !c.isUCA() {
		return c.indexBytes(m, s, sub)
	}
	defer m.Release(m.Mark())
	sought := c.uca.locate(m, sub)
	if len(sought) == 0 {
		return 0, 0
	}
	text := c.uca.locate(m, s)
	for i := range text {
		if matchesAt(m, text, sought, i) {
			return text[i].start, text[i+len(sought)-1].end
		}
	}
	return -1, -1
}

// HasPrefix reports whether s starts with a match of prefix.
func (c *Collation) HasPrefix(m *budget.Meter, s, prefix string) bool {
	if !c.isUCA() {
		m.Read(len(prefix))
		return len(s) >= len(prefix) && c.Compare(s[:len(prefix)], prefix) == 0
	}
	defer m.Release(m.Mark())
	return matchesAt(m, c.uca.locate(m, s), c.uca.locate(m, prefix), 0)
}

// HasSuffix reports whether s ends with a match of suffix.
func (c *Collation) HasSuffix(m *budget.Meter, s, suffix string) bool {
	if !c.isUCA() {
		m.Read(len(suffix))
		return len(s) >= len(suffix) && c.Compare(s[len(s)-len(suffix):], suffix) == 0
	}
	defer m.Release(m.Mark())
	text, sought := c.uca.locate(m, s), c.uca.locate(m, suffix)
	return matchesAt(m, text, sought, len(text)-len(sought))
}

// indexBytes serves the collations whose keys keep each byte in its place.
// It searches a window at a time, so that a long text cannot outlast the context.
func (c *Collation) indexBytes(m *budget.Meter, s, sub string) (start, end int) {
	sub = c.Key(sub)
	for stride := max(len(sub), 1<<16); ; s, start = s[stride:], start+stride {
		window := s[:min(len(s), stride+len(sub))]
		m.Read(len(window))
		if i := strings.Index(c.Key(window), sub); i >= 0 {
			return start + i, start + i + len(sub)
		} else if len(window) == len(s) {
			return -1, -1
		}
	}
}

// A located element knows the bytes of its unit.
type located struct {
	element
	start, end int
}

// locate returns the elements of s that count at the collation's strength.
func (u *uca) locate(m *budget.Meter, s string) (found []located) {
	const unitWork = 16
	w := u.weigher()
	defer u.weighers.Put(w)
	add := func(e element, in unit) {
		m.Charge(2 * int64(unsafe.Sizeof(located{}))) // with the slack of a growing slice
		found = append(found, located{e, in.start, in.end})
	}
	for unit := range u.units(w, s) {
		m.Spend(unitWork)
		if u.strength == identical {
			for _, r := range norm.NFD.String(s[unit.start:unit.end]) {
				add(element{primary: uint32(r)}, unit)
			}
			continue
		}
		for _, e := range unit.elements {
			if e = u.significant(e); e != (element{}) {
				add(e, unit)
			}
		}
	}
	return found
}

// significant clears the weights that lie beyond the collation's strength.
func (u *uca) significant(e element) element {
	if u.strength < quaternary {
		e.quaternary = 0
	}
	if u.strength < tertiary {
		e.tertiary, e.upper = 0, e.upper && u.caseLevel
	}
	if u.strength < secondary {
		e.secondary = 0
	}
	return e
}

// matchesAt reports whether sought lies at text[at:], and splits no unit there.
func matchesAt(m *budget.Meter, text, sought []located, at int) bool {
	end := at + len(sought)
	if at < 0 || end > len(text) {
		return false
	}
	for i, e := range sought {
		m.Spend(1)
		if text[at+i].element != e.element {
			return false
		}
	}
	isBoundary := func(i int) bool { return i == 0 || i == len(text) || text[i-1].start != text[i].start }
	return isBoundary(at) && isBoundary(end)
}

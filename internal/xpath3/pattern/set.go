package pattern

import (
	"cmp"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// A charRange holds the characters from first to last.
type charRange struct{ first, last rune }

// ranges are normal if they are sorted, and neither overlap nor touch.
type ranges []charRange

// normalize sorts and merges rs in place.
func (rs ranges) normalize() ranges {
	slices.SortFunc(rs, func(a, b charRange) int { return cmp.Compare(a.first, b.first) })
	merged := rs[:0]
	for _, r := range rs {
		if n := len(merged) - 1; n >= 0 && r.first <= merged[n].last+1 {
			merged[n].last = max(merged[n].last, r.last)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// complement returns the characters that normal ranges lack.
func (rs ranges) complement() ranges {
	gaps, next := make(ranges, 0, len(rs)+1), rune(0)
	for _, r := range rs {
		if next < r.first {
			gaps = append(gaps, charRange{next, r.first - 1})
		}
		next = r.last + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, charRange{next, unicode.MaxRune})
	}
	return gaps
}

// minus returns the characters of normal ranges that are not in others.
func (rs ranges) minus(others ranges) ranges {
	return append(rs.complement(), others...).normalize().complement()
}

// A set is a class of characters, ready for matching.
type set struct {
	ranges ranges
	ascii  [utf8.RuneSelf]bool
}

func newSet(normal ranges) *set {
	s := &set{ranges: normal}
	for _, r := range normal {
		for c := r.first; c <= min(r.last, unicode.MaxASCII); c++ {
			s.ascii[c] = true
		}
	}
	return s
}

func (s *set) has(c rune) bool {
	low, high := 0, len(s.ranges)
	for low < high {
		switch middle := (low + high) / 2; {
		case c < s.ranges[middle].first:
			high = middle
		case c > s.ranges[middle].last:
			low = middle + 1
		default:
			return true
		}
	}
	return false
}

// hasASCIIAt is the common case of sizeAt, small enough to be inlined.
func (s *set) hasASCIIAt(text string, at int) bool {
	return uint(at) < uint(len(text)) && text[at] < utf8.RuneSelf && s.ascii[text[at]]
}

// sizeAt returns the size of the character at an offset, or 0 if it is not in the set.
func (s *set) sizeAt(text string, at int) int {
	if s.hasASCIIAt(text, at) {
		return 1
	}
	if at < len(text) && text[at] >= utf8.RuneSelf {
		if c, size := utf8.DecodeRuneInString(text[at:]); s.has(c) {
			return size
		}
	}
	return 0
}

// span returns the end of the run of the set's characters that starts at an offset.
func (s *set) span(m *budget.Meter, text string, at int) int {
	for {
		start, part := at, text[:at+min(len(text)-at, window)]
		for s.hasASCIIAt(part, at) {
			at++
		}
		m.Spend(at - start + 1)
		if at < len(part) && part[at] < utf8.RuneSelf {
			return at
		}
		size := s.sizeAt(text, at)
		if size == 0 {
			return at
		}
		at += size
	}
}

// following returns the offset after the character at an offset, or after the end.
func following(s string, at int) int {
	_, size := utf8.DecodeRuneInString(s[at:])
	return at + max(size, 1)
}

// previous returns the offset of the character that ends at an offset, and starts at low or later.
func previous(s string, low, at int) int {
	if s[at-1] < utf8.RuneSelf {
		return at - 1
	}
	_, size := utf8.DecodeLastRuneInString(s[low:at])
	return at - size
}

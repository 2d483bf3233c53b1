package pattern

import (
	"slices"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// edgeClass is the class of the end of a text.
const edgeClass = 0

// An alphabet sorts all characters into the few classes that a program tells apart,
// which keeps the rows of a DFA short.
type alphabet struct {
	starts  []rune   // of the intervals that no set divides
	classes []uint32 // of each interval
	samples []rune   // a character of each class
	ascii   [utf8.RuneSelf]uint32
}

func newAlphabet(m *budget.Meter, code []instruction) alphabet {
	sets := []ranges{{{'\n', '\n'}}} // for the anchors
	seen := map[*set]bool{nil: true}
	for _, in := range code {
		if !seen[in.set] {
			sets, seen[in.set] = append(sets, in.set.ranges), true
		}
	}
	a := alphabet{starts: []rune{0}, samples: []rune{edgeClass: edge}}
	for _, set := range sets {
		for _, r := range set {
			a.starts = append(a.starts, r.first, r.last+1)
		}
	}
	slices.Sort(a.starts)
	a.starts = slices.Compact(a.starts)

	// Each set gives a new colour to its part of every old one.
	colours, lastColour := make([]int64, len(a.starts)), int64(0)
	for _, set := range sets {
		recoloured := map[int64]int64{}
		for _, r := range set {
			for i := a.interval(r.first); a.starts[i] <= r.last; i++ {
				m.Spend(1)
				if recoloured[colours[i]] == 0 {
					lastColour++
					recoloured[colours[i]] = lastColour
				}
				colours[i] = recoloured[colours[i]]
			}
		}
	}
	classes := map[int64]uint32{}
	for i, colour := range colours {
		if classes[colour] == edgeClass {
			classes[colour], a.samples = a.width(), append(a.samples, a.starts[i])
		}
		a.classes = append(a.classes, classes[colour])
	}
	for c := range a.ascii {
		a.ascii[c] = a.classes[a.interval(rune(c))]
	}
	return a
}

func (a *alphabet) width() uint32 { return uint32(len(a.samples)) }

func (a *alphabet) interval(c rune) int {
	i, found := slices.BinarySearch(a.starts, c)
	if found {
		return i
	}
	return i - 1
}

func (a *alphabet) classOf(c rune) uint32 {
	if c < utf8.RuneSelf {
		return a.ascii[c]
	}
	return a.classes[a.interval(c)]
}

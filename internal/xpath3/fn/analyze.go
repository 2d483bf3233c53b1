package fn

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/pattern"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func analyzeString(c *context, args []sequence) sequence {
	s, p, mark := text(args[0]), splittingPattern(c, args), c.Mark()
	a := analysis{c: c, pattern: p, text: s, tree: tree.NewBuilder(), places: make([]int, 2*(p.Groups()+1))}
	c.Charge(int64(len(s)))
	c.Read(len(s))
	result := a.start("analyze-string-result")
	a.tree.Declare("", types.FunctionNamespace)
	for p.Find(&c.Meter, s, a.done, a.places) {
		a.nonMatch(a.places[0])
		a.match()
	}
	a.nonMatch(len(s))
	t, err := a.tree.Finish()
	c.Release(mark)
	document := builtDocument(c, t, err).Item().Node().Document()
	return types.Node(document.Node(result)).Sequence()
}

// An analysis writes the result of analyze-string.
type analysis struct {
	c       *context
	pattern *pattern.Pattern
	text    string
	tree    *tree.Builder
	done    int   // the bytes of the text that have been written
	places  []int // of the latest match and its groups
}

func (a *analysis) start(name string) int32 {
	const elementSize = 96 // with its text and its attribute
	a.c.Charge(elementSize)
	a.c.Spend(32)
	return a.tree.Start("", name, types.FunctionNamespace)
}

func (a *analysis) textUpTo(end int) {
	a.tree.Text(a.text[a.done:end])
	a.done = end
}

func (a *analysis) nonMatch(end int) {
	if a.done < end {
		a.start("non-match")
		a.textUpTo(end)
		a.tree.End()
	}
}

func (a *analysis) from(group int) int { return a.places[2*group] }

func (a *analysis) to(group int) int { return a.places[2*group+1] }

func (a *analysis) match() {
	// The groups of a repetition may have captured in any order.
	groups := make([]int, 0, 8)
	for group := 1; group <= a.pattern.Groups(); group++ {
		if a.c.Spend(1); a.from(group) >= 0 {
			groups = append(groups, group)
		}
	}
	slices.SortStableFunc(groups, func(g, h int) int { return cmp.Compare(a.from(g), a.from(h)) })
	a.start("match")
	a.content(0, groups)
}

// content writes what a group captured, with the first few groups inside it. It ends the
// element, and returns the other groups.
func (a *analysis) content(group int, groups []int) []int {
	a.c.Descend(1)
	for len(groups) > 0 && a.encloses(group, groups[0]) {
		inner := groups[0]
		if groups = groups[1:]; a.from(inner) >= a.done {
			a.textUpTo(a.from(inner))
			a.start("group")
			a.tree.Attr("", "nr", "", strconv.Itoa(inner), false)
			groups = a.content(inner, groups)
		}
	}
	a.textUpTo(a.to(group))
	a.tree.End()
	a.c.Ascend(1)
	return groups
}

// encloses reports whether one group holds another, both in the pattern and in the text.
func (a *analysis) encloses(outer, inner int) bool {
	within := a.to(inner) <= a.to(outer)
	for within && inner > outer {
		a.c.Spend(1)
		inner = a.pattern.Parent(inner)
	}
	return within && inner == outer
}

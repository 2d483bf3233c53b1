package qt3

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An assertion is what a case expects.
type assertion struct {
	Kind           string
	Of             []assertion
	Code, Value    string
	Count          int
	NormalizeSpace bool `json:"normalize_space"`
	IgnorePrefixes bool `json:"ignore_prefixes"`
}

// satisfies reports whether an assertion holds. An error says that it could not be decided,
// and then neither it nor its negation holds.
func (t *trial) satisfies(a assertion) (bool, error) {
	switch a.Kind {
	case "all-of":
		for _, part := range a.Of {
			if holds, err := t.satisfies(part); !holds {
				return false, err
			}
		}
		return true, nil
	case "any-of":
		return t.satisfiesAny(a.Of)
	case "error":
		fault, ok := errors.AsType[*types.Error](t.raised)
		return ok && (a.Code == "*" || fault.Code.Expanded() == t.expand(a.Code, types.ErrorNamespace)), nil
	}
	if t.raised != nil {
		return false, nil
	}
	holds, err := t.resultSatisfies(a)
	return holds && err == nil, err
}

func (t *trial) satisfiesAny(choices []assertion) (_ bool, undecided error) {
	for _, choice := range choices {
		holds, err := t.satisfies(choice)
		if holds {
			return true, nil
		}
		if err != nil {
			undecided = err
		}
	}
	return false, undecided
}

func (t *trial) resultSatisfies(a assertion) (_ bool, err error) {
	defer budget.Catch(&err)
	switch a.Kind {
	case "not":
		holds, err := t.satisfiesAny(a.Of)
		return !holds, err
	case "assert-true", "assert-false":
		return t.result.IsOne() && t.result.Item().Type() == types.BooleanType &&
			t.result.Item().Boolean() == (a.Kind == "assert-true"), nil
	case "assert-empty":
		return t.result.IsEmpty(), nil
	case "assert-count":
		return t.result.Len() == a.Count, nil
	case "assert-eq":
		return t.isEqual(t.ask(a.Value)), nil
	case "assert-deep-eq":
		return t.areDeepEqual(t.result, t.ask(a.Value)), nil
	case "assert-permutation":
		return t.isPermutation(t.ask(a.Value)), nil
	case "assert-type":
		return types.Truth(t.ask("$result instance of " + a.Value)), nil
	case "assert-string-value":
		return t.hasStringValue(a.Value, a.NormalizeSpace), nil
	case "assert":
		return types.Truth(t.ask(a.Value)), nil
	case "assert-xml":
		return isSameXML(t.ask("serialize($result)").Item().Text(), a.Value, a.IgnorePrefixes)
	}
	return false, fmt.Errorf("the kind %q is unknown", a.Kind)
}

// ask evaluates an expression about $result. It fails by [budget.Abort].
func (t *trial) ask(expr string) types.Sequence {
	return t.askWith(expr, map[types.QName]types.Sequence{{Local: "result"}: t.result})
}

func (t *trial) askWith(expr string, variables map[types.QName]types.Sequence) types.Sequence {
	answer, err := t.evaluate(expr, t.plain, &eval.Input{Variables: variables})
	if err != nil {
		budget.Abort(err)
	}
	return answer
}

// operations returns a context for the operations of package types.
func (t *trial) operations() *types.Context {
	c := &types.Context{Static: &t.plain.Static, Dynamic: &types.Dynamic{}}
	c.Start(&budget.Budget{Context: t.ctx, Memory: math.MaxInt32})
	return c
}

func (t *trial) isEqual(want types.Sequence) (equal bool) {
	if !t.result.IsOne() || !want.IsOne() || t.result.Type().IsFunction() || want.Type().IsFunction() {
		return false
	}
	c := t.operations()
	a, b := types.AtomizeItem(c, t.result.Item()), types.AtomizeItem(c, want.Item())
	// What cannot be compared is unequal.
	_ = types.Try(func() { equal = a.IsNaN() && b.IsNaN() || types.CompareGenerally(c, a, types.Equal, b) })
	return equal
}

func (t *trial) areDeepEqual(a, b types.Sequence) bool {
	return types.Truth(t.askWith("deep-equal($a, $b)", map[types.QName]types.Sequence{{Local: "a"}: a, {Local: "b"}: b}))
}

func (t *trial) isPermutation(want types.Sequence) bool {
	if t.result.Len() != want.Len() {
		return false
	}
	unmatched := types.ToItems(t.operations(), want)
	for item := range t.result.All {
		i := slices.IndexFunc(unmatched, func(other types.Item) bool { return t.areDeepEqual(item.Sequence(), other.Sequence()) })
		if i < 0 {
			return false
		}
		unmatched = slices.Delete(unmatched, i, i+1)
	}
	return true
}

func (t *trial) hasStringValue(want string, normalize bool) bool {
	c := t.operations()
	var texts []string
	for item := range c.Each(t.result) {
		texts = append(texts, c.StringValue(item))
	}
	got := strings.Join(texts, " ")
	if normalize {
		return types.Collapse(c, got) == types.Collapse(c, want)
	}
	return got == want
}

package plan

import (
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

var titles = [...]string{
	Focus: "the context item", Collection: "collection()", If: "if", And: "and", Or: "or", Exists: "exists", Count: "count", Index: "index", Closure: "closure", Fold: "fold", Accumulate: "start, and next",
	Root: "root", Order: "document order", Concat: "sequence", Range: "to", Numbers: "as numbers", Truth: "truth", Not: "not", Negate: "negate",
	CallItem: "call", Partial: "partial application", Lookup: "look up", Map: "map", Array: "array", ArrayOfItems: "array of items",
}

var (
	valueComparisons = [...]string{"eq", "ne", "lt", "le", "gt", "ge"}
	nodeSigns        = [...]string{types.Equal: "is", types.Less: "<<", types.Greater: ">>"}
	setWords         = [...]string{types.Union: "union", types.Intersect: "intersect", types.Except: "except"}
)

// Title says in a few words what an operator does.
func (e *Expr) Title() string {
	switch e.Op {
	case Constant:
		return describeConstant(e.Value)
	case Reference:
		return e.Variable.title()
	case For:
		return "for each " + e.Scope.Item().Name
	case Filter:
		return "filter " + e.Scope.Item().Name
	case Slice:
		return "positions " + e.Comparison.String()
	case Join:
		return "join on " + e.Comparison.String()
	case Member:
		return "semi-join on " + e.Comparison.String()
	case Steps:
		return "steps " + e.Program.relative.String()
	case Measure:
		return "at a node: " + e.Program.relative.String()
	case Combine:
		return setWords[e.Set]
	case Convert:
		return "as " + e.Want.String()
	case Treat:
		return "treat as " + e.Want.String()
	case InstanceOf:
		return "instance of " + e.Want.String()
	case Cast:
		return "cast as " + e.Want.String()
	case Castable:
		return "castable as " + e.Want.String()
	case Calculate:
		return e.Arithmetic.String()
	case Compare, CompareLoosely:
		return e.Comparison.String()
	case CompareValues:
		return valueComparisons[e.Comparison]
	case CompareNodes:
		return nodeSigns[e.Comparison]
	case Call, Builtin:
		return strings.TrimPrefix(e.Definition.Name.String(), "fn:") + "()"
	case Inline:
		var names []string
		for _, param := range e.Function.Params.Variables {
			names = append(names, param.Name)
		}
		return "function(" + strings.Join(names, ", ") + ")"
	case Fail:
		return "error " + e.Code
	}
	return titles[e.Op]
}

func (v *Variable) title() string {
	if v.Value == nil {
		return v.Name
	}
	how := "computed once"
	if s := v.Scope; s == s.function.Params {
		how += " for each call"
	} else if len(s.Variables) > 0 {
		how += " for each " + s.Item().Name
	}
	return strings.TrimPrefix(v.Name+", "+how, ", ")
}

func describeConstant(value types.Sequence) string {
	const most = 4
	if value.IsPending() {
		return "?"
	}
	var parts []string
	for item := range value.Slice(0, min(value.Len(), most)).All {
		if item.Type().IsText() {
			parts = append(parts, types.Quote(item.Text()))
		} else {
			parts = append(parts, item.String())
		}
	}
	if value.Len() > most {
		parts = append(parts, "…")
	}
	if value.IsOne() {
		return parts[0]
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

package skip

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/disk/values"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// Variables are those of a query that are strings.
type Variables map[string]string

// OfResult returns the need without which an expression of either language, at any node of a document, is empty or false.
func (v Variables) OfResult(e syntax.Expr) *Need { return v.holds(e, place{isLocal: true}, false) }

// OfValue returns the need without which an expression has the value that it has in an empty document.
func (v Variables) OfValue(e syntax.Expr) *Need {
	call, ok := e.(*syntax.Call)
	if ok && len(call.Args) == 1 && isOneOf(call, "count", "sum", "string", "number", "normalize-space", "not", "empty", "data", "distinct-values", "min", "max", "avg") {
		return v.selects(call.Args[0], place{isLocal: true}).need
	}
	return v.OfResult(e)
}

// OfCollection returns the need without which a document may as well be left out of collection().
func (v Variables) OfCollection(e syntax.Expr) *Need {
	if e == nil {
		return nil
	}
	v = v.in(e)
	var needs []*Need
	var visit func(e syntax.Expr) bool
	visit = func(e syntax.Expr) bool {
		var steps []syntax.Expr
		switch e := e.(type) {
		case *syntax.FunctionReference:
			needs = append(needs, nil) // it may be collection#0, or lead to that
		case *syntax.Call:
			if name := e.Name.Local; strings.HasSuffix(name, "collection") || name == "function-lookup" {
				needs = append(needs, nil)
			}
		case *syntax.Filter:
			steps = []syntax.Expr{e}
		case *syntax.Path:
			if !e.Absolute {
				steps = e.Steps
			}
		}
		if need, others, ok := v.fromCollection(steps); ok {
			needs = append(needs, need)
			for _, other := range others {
				syntax.Inspect(other, visit)
			}
			return false
		}
		return true
	}
	syntax.Inspect(e, visit)
	return AnyOf(needs...)
}

// fromCollection is selects for steps that start at collection(). It also returns what else they have in them.
func (v Variables) fromCollection(steps []syntax.Expr) (need *Need, others []syntax.Expr, ok bool) {
	if len(steps) == 0 {
		return nil, nil, false
	}
	start, predicates := steps[0], []syntax.Expr(nil)
	if filter, ok := start.(*syntax.Filter); ok {
		start, predicates = filter.Base, filter.Predicates
	}
	if call, ok := start.(*syntax.Call); !ok || len(call.Args) > 0 || !isOneOf(call, "collection") {
		return nil, nil, false
	}
	// Leaving a document out must not change the positions of the others.
	others = slices.Concat(predicates, steps[1:])
	if slices.ContainsFunc(predicates, mayCount) {
		return nil, others, true
	}
	at := place{isLocal: true}
	at.need = v.allHold(predicates, at)
	rest := steps[1:]
	if end := slices.IndexFunc(rest, usesPosition); end >= 0 {
		rest = rest[:end]
	}
	return v.follow(at, rest).need, others, true
}

// mayCount is false of a predicate that is sure to be no number, and to ask for no position.
func mayCount(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Step:
		return false
	case *syntax.Path:
		return len(e.Steps) > 0 && mayCount(e.Steps[len(e.Steps)-1]) || usesPosition(e)
	case *syntax.Chain:
		return e.Operators[0].Operator > syntax.ValueGreaterOrEqual || usesPosition(e)
	case *syntax.Call:
		return !isOneOf(e, "exists", "boolean", "not", "contains", "starts-with", "ends-with") || usesPosition(e)
	}
	return true
}

// usesPosition reports whether an expression may ask for its own context's position or size.
func usesPosition(e syntax.Expr) (uses bool) {
	syntax.Inspect(e, func(e syntax.Expr) bool {
		call, isCall := e.(*syntax.Call)
		_, isStep := e.(*syntax.Step)
		uses = uses || isCall && (call.Name.Local == "position" || call.Name.Local == "last")
		return !isStep
	})
	return uses
}

func isOneOf(call *syntax.Call, names ...string) bool {
	return !call.Name.Braced && call.Name.Prefix == "" && slices.Contains(names, call.Name.Local) && !slices.Contains(call.Args, nil)
}

// A place is what is known of the items of an expression.
type place struct {
	need    *Need // without which there are none
	isLocal bool  // they are nodes of the document
	name    term  // under which the filter has their values, or 0
	isText  bool  // and so that is their parent's
}

func (v Variables) selects(e syntax.Expr, at place) place {
	if at.need = nil; !at.isLocal {
		return place{}
	}
	switch e := e.(type) {
	case *syntax.ContextItem:
		return at
	case *syntax.Step:
		to := step(e, at)
		to.need = allOf(to.need, v.allHold(e.Predicates, to))
		return to
	case *syntax.Filter:
		to := v.selects(e.Base, at)
		to.need = allOf(to.need, v.allHold(e.Predicates, to))
		return to
	case *syntax.Path:
		if e.Absolute {
			at = place{isLocal: true}
		}
		return v.follow(at, e.Steps)
	case *syntax.Sequence:
		return v.either(e.Items, at)
	case *syntax.Chain:
		switch e.Operators[0].Operator {
		case syntax.SimpleMap:
			return v.follow(at, e.Operands)
		case syntax.Union:
			return v.either(e.Operands, at)
		case syntax.Intersect, syntax.Except:
			return v.selects(e.Operands[0], at)
		}
	}
	return place{}
}

func step(s *syntax.Step, from place) place {
	to, kind := place{isLocal: true}, tree.Element
	if s.Axis == parser.Attribute {
		kind = tree.Attribute
	}
	switch {
	case s.Kind != nil && s.Kind.Kind == syntax.TextNode && s.Axis == parser.Child && !from.isText:
		to.name, to.isText = from.name, true
	case s.Kind == nil && s.Name.Local != "*" && s.Axis != parser.Namespace:
		to.name = nameTerm(kind, s.Name.Local)
		to.need = needOf(to.name)
	}
	return to
}

func (v Variables) follow(at place, steps []syntax.Expr) place {
	needs := []*Need{at.need}
	for _, s := range steps {
		at = v.selects(s, at)
		needs = append(needs, at.need)
	}
	at.need = allOf(needs...)
	return at
}

func (v Variables) either(sides []syntax.Expr, at place) place {
	to, needs := place{isLocal: true}, []*Need(nil)
	for _, side := range sides {
		p := v.selects(side, at)
		to.isLocal, needs = to.isLocal && p.isLocal, append(needs, p.need)
	}
	to.need = AnyOf(needs...)
	return to
}

func (v Variables) allHold(predicates []syntax.Expr, at place) *Need {
	var needs []*Need
	for _, p := range predicates {
		needs = append(needs, v.holds(p, at, true))
	}
	return allOf(needs...)
}

// holds returns the need without which e is empty or false. Unless only its truth matters, it is always the same one of those.
func (v Variables) holds(e syntax.Expr, at place, isTest bool) *Need {
	switch e := e.(type) {
	case *syntax.Call:
		switch {
		case len(e.Args) == 1 && isOneOf(e, "exists"):
			return v.selects(e.Args[0], at).need
		case len(e.Args) == 1 && isOneOf(e, "boolean"):
			return v.holds(e.Args[0], at, true)
		case len(e.Args) == 2 && isOneOf(e, "contains", "starts-with", "ends-with"):
			if text, ok := v.text(e.Args[1]); ok && text != "" {
				return v.selects(e.Args[0], at).need
			}
		}
	case *syntax.Chain:
		switch operator := e.Operators[0].Operator; {
		case operator == syntax.And:
			return v.allHold(e.Operands, at)
		case operator == syntax.Or:
			var needs []*Need
			for _, side := range e.Operands {
				needs = append(needs, v.holds(side, at, true))
			}
			return AnyOf(needs...)
		case len(e.Operands) == 2 && (operator < syntax.ValueEqual || isTest && operator <= syntax.ValueGreaterOrEqual):
			isEqual := operator == syntax.GeneralEqual || operator == syntax.ValueEqual
			return allOf(v.compares(e.Operands[0], e.Operands[1], isEqual, at), v.compares(e.Operands[1], e.Operands[0], isEqual, at))
		}
	}
	return v.selects(e, at).need
}

// compares knows only a comparison with constants. In XPath 1.0, no nodes are equal to false().
func (v Variables) compares(side, other syntax.Expr, isEqual bool, at place) *Need {
	nodes, constants := v.selects(side, at), []syntax.Expr{other}
	if sequence, ok := other.(*syntax.Sequence); ok {
		constants = sequence.Items
	}
	needs := []*Need{needOf(nodes.name.unlisted())}
	for _, c := range constants {
		key, isListed, isConstant := v.key(c)
		if !isConstant {
			return nil
		}
		isEqual, needs = isEqual && isListed, append(needs, needOf(nodes.name.valued(key)))
	}
	if !isEqual || !nodes.isLocal || nodes.name == 0 {
		return nodes.need
	}
	return allOf(nodes.need, AnyOf(needs...))
}

func (v Variables) key(e syntax.Expr) (key uint64, isListed, isConstant bool) {
	if text, ok := v.text(e); ok {
		return values.Key(text), !tree.IsBlank(text), true
	}
	literal, ok := e.(*syntax.Literal)
	if !ok {
		return 0, false, false
	}
	number, err := strconv.ParseFloat(literal.Text, 64)
	return values.NumberKey(number), err == nil && !math.IsInf(number, 0), true
}

func (v Variables) text(e syntax.Expr) (string, bool) {
	switch e := e.(type) {
	case *syntax.Literal:
		return e.Text, e.Kind == syntax.StringLiteral
	case *syntax.Variable:
		text, ok := v[e.Name.String()]
		return text, ok
	}
	return "", false
}

// in returns the variables that an expression does not bind again.
func (v Variables) in(e syntax.Expr) Variables {
	free := maps.Clone(v)
	syntax.Inspect(e, func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Binding:
			for _, c := range e.Clauses {
				delete(free, c.Name.Local)
			}
		case *syntax.Function:
			for _, p := range e.Params {
				delete(free, p.Name.Local)
			}
		}
		return true
	})
	return free
}

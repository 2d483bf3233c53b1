package hint

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Surprise says where a query that happens to be valid XPath 1.0 takes text for NaN, which
// XPath 3.1 would compare or read. The hint ends with the remedy. It returns "" if there is no such place.
func Surprise(ctx context.Context, at xtwig.Node, query *lang.Query, remedy string) string {
	if query.Version() != lang.XPath1 || query.Options().Version != lang.Either {
		return ""
	}
	if why := (inquiry{at: at}).run(ctx, query, (*inquiry).surprise); why != "" {
		return why + "; " + remedy + " does"
	}
	return ""
}

func (q *inquiry) surprise(t trail) string {
	var asNumbers []syntax.Expr
	isOrdered := false
	switch e := t.end().(type) {
	case *syntax.Chain:
		switch op := e.Operators[0].Operator; {
		case syntax.GeneralLess <= op && op <= syntax.GeneralGreaterOrEqual:
			asNumbers, isOrdered = e.Operands, true
		case syntax.Add <= op && op <= syntax.Modulo, op >= syntax.GeneralEqual && op <= syntax.GeneralNotEqual && slices.ContainsFunc(e.Operands, isNumber):
			asNumbers = e.Operands
		}
	case *syntax.Call:
		if slices.Contains([]string{"sum", "avg", "min", "max", "number", "round", "floor", "ceiling", "abs"}, e.Name.Local) {
			asNumbers = e.Args
		}
	}
	for _, operand := range asNumbers {
		if why := q.misread(t.into(operand), isOrdered); why != "" {
			return why
		}
	}
	for _, part := range syntax.Children(t.end()) {
		if why := q.surprise(t.into(part)); why != "" || q.ctx.Err() != nil {
			return why
		}
	}
	return ""
}

func isNumber(e syntax.Expr) bool {
	literal, ok := e.(*syntax.Literal)
	return ok && literal.Kind != syntax.StringLiteral
}

// sampled is how many of an operand's values are looked at.
const sampled = 10_000

var dateOrTime = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*(\d{4}-\d\d|\d\d:\d\d)`) })

// misread looks among the values of an operand for one that XPath 1.0 takes for NaN.
func (q *inquiry) misread(t trail, isOrdered bool) string {
	operand := t.end()
	_, isLiteral := operand.(*syntax.Literal)
	if _, isChain := operand.(*syntax.Chain); isChain || isNumber(operand) {
		return ""
	} else if !isLiteral {
		operand = t.alone(operand)
	}
	values, _ := q.try(operand)
	seen := 0
	for item := range values.All {
		if seen++; seen > sampled || item.Type() != types.NodeType && !item.Type().IsText() {
			break
		}
		text := item.String()
		if !math.IsNaN(funcs.ParseNumber(text)) {
			continue
		}
		quoted := strconv.Quote(show.Cut(text, quoteWidth))
		if number, ok := types.ParseDouble(text); ok && !math.IsNaN(number) {
			return "XPath 1.0 does not read " + quoted + " as a number"
		} else if isOrdered && (isLiteral || dateOrTime().MatchString(text)) {
			return "in XPath 1.0, < and > do not compare text such as " + quoted
		}
	}
	return ""
}

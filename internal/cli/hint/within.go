package hint

import (
	"slices"

	"github.com/xtwig/xtwig/parser"
)

// Within returns an expression for the nodes that e can select from any node of
// context: within //a, b/c is //a/b/c. A nil context is the context node itself.
// It lets a part of a predicate run alone.
func Within(context, e parser.Expr) parser.Expr {
	if context == nil {
		return e
	}
	switch e := e.(type) {
	case *parser.Path:
		switch {
		case e.Start != nil:
			return &parser.Path{Start: Within(context, e.Start), Steps: e.Steps}
		case !e.Absolute:
			return extend(context, e.Steps...)
		}
	case *parser.Filter:
		// Its positions count from each context node, which one path cannot say.
		return Within(context, e.Primary)
	case *parser.Chain:
		chain := &parser.Chain{Operators: e.Operators}
		for _, operand := range e.Operands {
			chain.Operands = append(chain.Operands, Within(context, operand))
		}
		return chain
	case *parser.Call:
		// The functions that give nodes take only their first argument from the context.
		if len(e.Args) > 0 {
			call := *e
			call.Args = append([]parser.Expr{Within(context, e.Args[0])}, e.Args[1:]...)
			return &call
		}
	}
	return e
}

// extend returns from/steps.
func extend(from parser.Expr, steps ...parser.Step) *parser.Path {
	if path, ok := from.(*parser.Path); ok {
		return &parser.Path{Start: path.Start, Absolute: path.Absolute, Steps: slices.Concat(path.Steps, steps)}
	}
	return &parser.Path{Start: from, Steps: steps}
}

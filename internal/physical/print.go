package physical

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/parser"
)

// docs/architecture.md gives the file that runs each.
var kindNames = [...]string{
	Context: "context", Root: "root", Start: "start", Path: "path", Join: "join", Select: "select", Union: "union",
	ByID: "by-id", Closure: "closure", LCA: "lca", Unique: "unique",
	Constant: "constant", Total: "total", Position: "position", Size: "size", Arithmetic: "arithmetic", Negate: "negate",
	Compare: "compare", Match: "match", Call: "call", Gather: "gather", Name: "name", Count: "count", Fold: "fold",
	StringJoin: "string-join", Exists: "exists",
	And: "and", Or: "or", Not: "not", SemiJoin: "semi-join", Lookup: "lookup", Batches: "batches",
	Slice: "slice", Slices: "slices", Positions: "positions",
	Variable: "variable", Custom: "custom", Once: "once", Distinct: "distinct", Hoisted: "hoisted",
}

// Kinds is the number of kinds of operator.
const Kinds = len(kindNames)

func (k Kind) String() string { return kindNames[k] }

// A Line is an operator as a plan prints it.
type Line struct {
	Op   *Op
	Text string // indented
	// Fallback is the number of lines, from this one on, that stand for a test without
	// the value index; it is 0 if this is not the first of such.
	Fallback int
}

// Long titles are cut, and deep operators indented no further, to keep a plan readable.
const (
	titleWidth = 72
	maxIndent  = 24
)

// Lines returns the operators, each before its operands. The caller must not change them.
func (p *Plan) Lines() []Line {
	p.lines.once.Do(func() { p.lines.all = p.appendLines(nil, p.Root, 0) })
	return p.lines.all
}

// String draws the plan, an operator a line.
func (p *Plan) String() string {
	var out strings.Builder
	for _, line := range p.Lines() {
		out.WriteString(line.Text + "\n")
	}
	return out.String()
}

func (p *Plan) appendLines(lines []Line, op *Op, depth int) []Line {
	name := op.Kind.String()
	if op.Kind == Join && p.Mode == Walked {
		name = "walk"
	}
	lines = append(lines, Line{Op: op, Text: strings.Repeat("  ", min(depth, maxIndent)) + Shorten(name+" "+op.detail())})
	operands := op.Args
	switch op.Kind {
	case Match:
		if op.Args[1].Kind == Once && slices.ContainsFunc(lines, func(l Line) bool { return l.Op == op.Args[1] }) {
			operands = operands[:1] // its Lookup has shown the value
		}
	case Positions:
		operands = operands[:1] // the others stand inside that
	case Lookup:
		if op.Args[0].Kind != Once {
			operands = operands[1:] // its line has the value
		}
	case Slice:
		if op.Expr.Contains(func(e *algebra.Expr) bool { return e.Type == algebra.NodeSet }) {
			break
		}
		operands = nil // its line says all
	}
	for _, operand := range append(operands[:len(operands):len(operands)], op.Predicates...) {
		first := len(lines)
		lines = p.appendLines(lines, operand, depth+1)
		if (op.Kind == Lookup || op.Kind == SemiJoin) && operand.Kind == Batches {
			lines[first].Text += " (without the index)"
			lines[first].Fallback = len(lines) - first
		}
	}
	return lines
}

// Shorten makes text fit on a line of a plan.
func Shorten(s string) string {
	s = strings.Join(strings.Fields(s[:min(len(s), 8*titleWidth)]), " ")
	if utf8.RuneCountInString(s) > titleWidth {
		return string([]rune(s)[:titleWidth-1]) + "…"
	}
	return s
}

func (op *Op) detail() string {
	switch op.Kind {
	case Join:
		return op.Step.String()
	case Constant, Variable, Slice:
		return op.Expr.String()
	case Lookup:
		if op.Args[0].Kind != Once {
			return op.Args[0].Expr.String()
		}
	case Total:
		return strconv.Itoa(int(op.Rows))
	case Compare, Match:
		return op.Operator().String()
	case Arithmetic:
		var operators strings.Builder
		for _, o := range op.Expr.Operators {
			operators.WriteString(o.String() + " ")
		}
		return operators.String()
	case Call, Custom, Name, Fold:
		return op.Expr.Text + "()"
	case Gather:
		return op.Type().String()
	case Positions:
		if op.Limit > 0 {
			return fmt.Sprint("until ", op.Limit, " pass")
		}
	case Batches:
		return scopeName(op.Scope)
	}
	return ""
}

func scopeName(scope int) string {
	switch scope {
	case Local:
		return ""
	case Unbounded:
		return "of all the contexts"
	case 0:
		return "by subtree"
	case 1:
		return "by parent"
	}
	return fmt.Sprint("by ancestor ", scope, " levels up")
}

// String gives the steps as they were written, and the list that the join reads.
func (s *Step) String() string {
	var text strings.Builder
	for i := range s.written {
		if i > 0 {
			text.WriteByte('/')
		}
		step := s.written[i].String()
		if s.written[i].Axis == parser.Child {
			step = strings.TrimPrefix(step, "child::")
		}
		text.WriteString(strings.Replace(step, "attribute::", "@", 1))
	}
	if s.InDocumentOrder && s.IsReverse() {
		text.WriteString(" in document order")
	}
	if source := s.Listed().Source; source != nil {
		fmt.Fprintf(&text, " (%d by %s)", source.Len(), source)
	}
	return text.String()
}

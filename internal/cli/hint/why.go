// Package hint guesses what the user meant: why an expression found nothing, and
// which name a slip was for. The query command and the REPL share it.
package hint

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/parser"
)

// Timeout bounds the search for a hint, which runs parts of the query again.
// Tests raise it, so that a stalled machine still gives the hint.
var Timeout = 3 * time.Second

// quoteWidth is how much of an expression a hint repeats.
const quoteWidth = 60

// WhyEmpty says which step or predicate left expr without nodes, and suggests a
// near name or the missing namespace. It looks into unions and into arguments,
// such as count's. It returns "" if it has nothing to say.
func WhyEmpty(ctx context.Context, at xtwig.Node, expr string, compile []xtwig.CompileOption, vars []xtwig.EvalOption) string {
	return inquiry{at: at, source: expr, compile: compile, vars: vars}.run(ctx)
}

// OtherNamespace is WhyEmpty for any part of expr, but only if the cause is a name in another namespace.
func OtherNamespace(ctx context.Context, at xtwig.Node, expr string, compile []xtwig.CompileOption, vars []xtwig.EvalOption) string {
	return inquiry{at: at, source: expr, compile: compile, vars: vars, onlyNamespaces: true}.run(ctx)
}

func (q inquiry) run(ctx context.Context) string {
	ast, err := parser.Parse(q.source)
	if err != nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	q.ctx = ctx
	if why := q.expression(nil, ast); !q.failed {
		return why
	}
	return ""
}

// An inquiry runs parts of one expression. Its methods take the nodes that a
// part starts from, as [Within] does, and return "" for a part that is not empty.
type inquiry struct {
	ctx     context.Context
	at      xtwig.Node
	source  string
	compile []xtwig.CompileOption
	vars    []xtwig.EvalOption
	failed  bool // some part could not run, so its emptiness means nothing

	onlyNamespaces bool
	sawNamespace   bool // the latest suggestion was of one
}

func (q *inquiry) try(e parser.Expr) (xtwig.Value, error) {
	query, err := xtwig.Compile(e.String(), q.compile...)
	if err != nil {
		return xtwig.Value{}, err
	}
	return query.Eval(q.ctx, q.at, q.vars...)
}

func (q *inquiry) count(e parser.Expr) int {
	if q.failed {
		return 0
	}
	v, err := q.try(e)
	q.failed = err != nil
	return v.Len()
}

func (q *inquiry) expression(from, e parser.Expr) string {
	if why := q.part(from, e); !q.onlyNamespaces || q.sawNamespace {
		return why
	}
	return ""
}

func (q *inquiry) part(from, e parser.Expr) string {
	switch e := e.(type) {
	case *parser.Path:
		return q.path(from, e)
	case *parser.Filter:
		if why := q.expression(from, e.Primary); why != "" || from != nil {
			return why
		}
		return q.predicates(e.Predicates, func(kept []parser.Expr) parser.Expr {
			if len(kept) == 0 {
				return e.Primary
			}
			return &parser.Filter{Primary: e.Primary, Predicates: kept}
		})
	case *parser.Chain:
		if e.Operators[0] == parser.Union && q.count(Within(from, e)) > 0 {
			return ""
		}
		for _, operand := range e.Operands {
			if why := q.expression(from, operand); why != "" || q.failed {
				return why
			}
		}
	case *parser.Call:
		// For these two, no nodes is a success.
		for i, arg := range e.Args {
			if i == 0 && e.Local != "not" && e.Local != "empty" || q.onlyNamespaces && (i == 0 || e.Local != "closure") {
				if why := q.expression(from, arg); why != "" {
					return why
				}
			}
		}
	case *parser.Negation:
		return q.expression(from, e.Operand)
	case *parser.Variable:
		if v, err := q.try(e); err == nil && v.Kind() == xtwig.NodeSetValue && v.Len() == 0 {
			return e.String() + " holds no nodes"
		}
	}
	return ""
}

func (q *inquiry) path(from parser.Expr, p *parser.Path) string {
	switch {
	case p.Absolute:
		from = &parser.Path{Absolute: true}
	case p.Start != nil:
		if why := q.expression(from, p.Start); why != "" {
			return why
		}
		if from = Within(from, p.Start); q.count(from) == 0 {
			return show.Cut(p.Start.String(), quoteWidth) + " selects nothing"
		}
	}
	for i := 0; i < len(p.Steps) && !q.failed; i++ {
		// To the reader, //a is one step.
		origin, slashes := from, ""
		if i+1 < len(p.Steps) && isDoubleSlash(p.Steps[i]) {
			from, slashes = extend(from, p.Steps[i]), "//"
			i++
		}
		step := p.Steps[i]
		with := func(kept []parser.Expr) parser.Expr {
			return extend(from, parser.Step{Axis: step.Axis, Test: step.Test, Predicates: kept})
		}
		if q.count(with(nil)) == 0 {
			return "the step " + slashes + abbreviate(step.Axis, step.Test.String()) + " selects nothing" +
				q.describe(origin) + q.suggest(from, step)
		}
		if why := q.predicates(step.Predicates, with); why != "" {
			return why
		}
		from = with(step.Predicates)
	}
	return ""
}

func isDoubleSlash(s parser.Step) bool {
	return s.Axis == parser.DescendantOrSelf && s.Test.Kind == parser.AnyNode && len(s.Predicates) == 0
}

func abbreviate(axis parser.Axis, test string) string {
	switch axis {
	case parser.Child:
		return test
	case parser.Attribute:
		return "@" + test
	}
	return axis.String() + "::" + test
}

// describe names the nodes that a step started from.
func (q *inquiry) describe(origin parser.Expr) string {
	nodes := 1
	first := q.at
	if origin != nil {
		v, _ := q.try(origin) // it has run before
		nodes = v.Len()
		first, _ = v.First()
	}
	switch {
	case nodes > 1:
		return " from the " + show.Count(nodes, "node") + " before it"
	case first.Kind() == xtwig.RootNode:
		return ""
	case first.Kind() == xtwig.ElementNode:
		return " from <" + show.Cut(first.Name(), quoteWidth) + ">"
	}
	return " from the " + first.Kind().String() + " node before it"
}

// predicates finds the first that rejects every node. with gives the nodes under some of them.
func (q *inquiry) predicates(all []parser.Expr, with func(kept []parser.Expr) parser.Expr) string {
	for i, predicate := range all {
		if q.count(with(all[:i+1])) > 0 {
			continue
		}
		tested := with(all[:i])
		nodes := q.count(tested)
		if nodes == 0 {
			return ""
		}
		why := "the predicate " + q.quote(predicate) + " rejects the only node"
		if nodes > 1 {
			why = "the predicate " + q.quote(predicate) + " rejects all " + show.Count(nodes, "node")
		}
		if number, ok := predicate.(*parser.Number); ok && number.Value == 0 {
			return why + "; positions start at 1"
		}
		if word, ok := q.unquoted(tested, predicate); ok {
			return why + "; " + word + ` without quotes is an element's name: try "` + word + `"`
		}
		if inner := q.expression(tested, predicate); inner != "" {
			return why + ": " + inner
		}
		return why
	}
	return ""
}

// unquoted finds a word that was meant as a string, and whose quotes a shell may
// have removed: the b of [a = b], if [a = "b"] does select something.
func (q *inquiry) unquoted(tested, predicate parser.Expr) (string, bool) {
	equal, ok := predicate.(*parser.Chain)
	if !ok || len(equal.Operands) != 2 || equal.Operators[0] != parser.Equal {
		return "", false
	}
	path, ok := equal.Operands[1].(*parser.Path)
	if !ok || len(path.Steps) != 1 || path.String() != extend(nil, nameStep(parser.Child, "", path.Steps[0].Test.Local)).String() {
		return "", false
	}
	word := path.Steps[0].Test.Local
	quoted := &parser.Chain{Operators: equal.Operators, Operands: []parser.Expr{equal.Operands[0], &parser.Literal{Value: word}}}
	v, _ := q.try(&parser.Filter{Primary: tested, Predicates: []parser.Expr{quoted}})
	return word, v.Len() > 0
}

// quote returns a predicate as it was written, with its brackets.
func (q *inquiry) quote(predicate parser.Expr) string {
	text := q.source[max(strings.LastIndexByte(q.source[:parser.Offset(predicate)], '['), 0):]
	end := 0
	for depth := 0; end < len(text) && (end == 0 || depth > 0); end++ {
		switch text[end] {
		case '[':
			depth++
		case ']':
			depth--
		case '"', '\'':
			literal, _, _ := strings.Cut(text[end+1:], text[end:end+1])
			end = min(end+1+len(literal), len(text)-1)
		}
	}
	return show.Cut(strings.ReplaceAll(text[:end], "\n", " "), quoteWidth)
}

// suggest guesses what was meant by a name that matches nothing.
func (q *inquiry) suggest(from parser.Expr, step parser.Step) string {
	local := step.Test.Local
	if step.Test.Kind != parser.NameTest || local == "*" || step.Axis == parser.Namespace {
		return ""
	}
	if n, ok := q.first(from, step.Axis, "*", local); ok {
		namespace := "no namespace"
		if n.NamespaceURI() != "" {
			namespace = "the namespace " + n.NamespaceURI()
		}
		q.sawNamespace = true
		return fmt.Sprintf("; %s is in %s there: try %s", local, namespace, q.spell(from, step.Axis, n))
	} else if q.onlyNamespaces {
		return ""
	}
	other := parser.Attribute
	if step.Axis == parser.Attribute {
		other = parser.Child
	}
	if n, ok := q.first(from, other, "*", local); ok {
		return "; did you mean " + q.spell(from, other, n) + "?"
	}
	present := q.localNames(from, step.Axis)
	if near, ok := spelling.Nearest(local, present); ok {
		if n, ok := q.first(from, step.Axis, "*", near); ok {
			return "; did you mean " + q.spell(from, step.Axis, n) + "?"
		}
	}
	axis := parser.Child
	if step.Axis == parser.Attribute {
		axis = parser.Attribute
	}
	anywhere := &parser.Path{Absolute: true, Steps: []parser.Step{{Axis: parser.DescendantOrSelf, Test: parser.NodeTest{Kind: parser.AnyNode}}}}
	if n, ok := q.first(anywhere, axis, "*", local); ok {
		return "; it occurs elsewhere: try //" + q.spell(anywhere, axis, n)
	}
	if len(present) == 0 || len(present) > maxListed {
		return ""
	}
	var steps []string
	for _, name := range present {
		if n, ok := q.first(from, step.Axis, "*", name); ok {
			steps = append(steps, q.spell(from, step.Axis, n))
		}
	}
	if len(steps) == 0 { // HTML has names that XPath cannot write
		return ""
	}
	return "; there is only " + strings.Join(steps, ", ")
}

// maxListed is as many names as a hint can list and still be read at a glance.
const maxListed = 10

func nameStep(axis parser.Axis, prefix, local string) parser.Step {
	return parser.Step{Axis: axis, Test: parser.NodeTest{Prefix: prefix, Local: local}}
}

// first tries a step of our own making. One that cannot run is just no suggestion.
func (q *inquiry) first(from parser.Expr, axis parser.Axis, prefix, local string) (xtwig.Node, bool) {
	v, _ := q.try(extend(from, nameStep(axis, prefix, local)))
	return v.First()
}

// spell returns a step that does match n: by its name as written if that works.
func (q *inquiry) spell(from parser.Expr, axis parser.Axis, n xtwig.Node) string {
	prefix := strings.TrimSuffix(strings.TrimSuffix(n.Name(), n.LocalName()), ":")
	if _, ok := q.first(from, axis, prefix, n.LocalName()); ok {
		return abbreviate(axis, n.Name())
	}
	return abbreviate(axis, "*:"+n.LocalName())
}

// localNames lists the names on an axis.
func (q *inquiry) localNames(from parser.Expr, axis parser.Axis) []string {
	v, _ := q.try(extend(from, nameStep(axis, "", "*")))
	t := bridge.Document(q.at.Document()).Tree()
	seen := make([]bool, t.NameCount())
	var names []string
	for n := range v.Nodes() {
		if id := t.NameID(bridge.Node(n).ID()); !seen[id] {
			seen[id], names = true, append(names, t.Name(id).Local)
		}
	}
	slices.Sort(names)
	return names
}

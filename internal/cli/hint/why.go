// Package hint guesses what the user meant: why an expression found nothing, where XPath 1.0 may
// have surprised, and which name a slip was for. The query command and the REPL share it.
package hint

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// Timeout bounds the search for a hint, which runs parts of the query again.
// Tests raise it, so that a stalled machine still gives the hint.
var Timeout = 3 * time.Second

// quoteWidth is how much of an expression a hint repeats.
const quoteWidth = 60

// WhyEmpty says which step or predicate left a query without nodes, and suggests a
// near name or the missing namespace. It looks into unions and into arguments,
// such as count's. It returns "" if it has nothing to say.
func WhyEmpty(ctx context.Context, at xtwig.Node, query *lang.Query) string {
	return inquiry{at: at}.run(ctx, query, (*inquiry).expression)
}

// OtherNamespace is WhyEmpty for any part of a query, but only if the cause is a name in another namespace.
func OtherNamespace(ctx context.Context, at xtwig.Node, query *lang.Query) string {
	return inquiry{at: at, onlyNamespaces: true}.run(ctx, query, (*inquiry).expression)
}

func (q inquiry) run(ctx context.Context, query *lang.Query, ask func(*inquiry, trail) string) string {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	ast, source := query.Syntax()
	q.ctx, q.source, q.options = ctx, source, query.Options()
	q.options.Files = q.options.Files.Quiet()
	if q.options.Version = lang.Either; query.Version() == lang.XPath3 {
		q.options.Version = lang.XPath3
	}
	if why := ask(&q, trail{ast}); !q.failed {
		return why
	}
	return ""
}

// An inquiry runs parts of one expression. Its methods return "" for a part that is not empty.
type inquiry struct {
	ctx     context.Context
	at      xtwig.Node
	source  string
	options lang.Options
	failed  bool // some part could not run, so its emptiness means nothing

	onlyNamespaces bool
	sawNamespace   bool // the latest suggestion was of one
}

// A trail leads from the whole expression down to a part of it.
type trail []syntax.Expr

func (t trail) end() syntax.Expr { return t[len(t)-1] }

func (t trail) into(part syntax.Expr) trail { return append(slices.Clip(t), part) }

// alone returns an expression for all that e would give in the place of the part.
func (t trail) alone(e syntax.Expr) syntax.Expr { return syntax.Within(t, e) }

func (q *inquiry) try(e syntax.Expr) (lang.Value, error) {
	query, err := q.options.Compile(syntax.Format(e))
	if err != nil {
		return lang.Value{}, err
	}
	return query.Eval(q.ctx, q.at)
}

func (q *inquiry) count(e syntax.Expr) int {
	if q.failed {
		return 0
	}
	v, err := q.try(e)
	q.failed = err != nil
	return v.Len()
}

func (q *inquiry) expression(t trail) string {
	if why := q.part(t); !q.onlyNamespaces || q.sawNamespace {
		return why
	}
	return ""
}

// firstOf asks about some parts of the trail's end in turn.
func (q *inquiry) firstOf(t trail, parts []syntax.Expr) string {
	for _, part := range parts {
		if why := q.expression(t.into(part)); why != "" || q.failed {
			return why
		}
	}
	return ""
}

func (q *inquiry) part(t trail) string {
	switch e := t.end().(type) {
	case *syntax.Step:
		return q.step(t, e, "", t.alone(&syntax.ContextItem{}))
	case *syntax.Path:
		return q.path(t, e)
	case *syntax.Filter:
		if why := q.expression(t.into(e.Base)); why != "" {
			return why
		}
		return q.predicates(t, e.Predicates, func(kept []syntax.Expr) syntax.Expr {
			if len(kept) == 0 {
				return e.Base
			}
			return &syntax.Filter{Base: e.Base, Predicates: kept}
		})
	case *syntax.Chain:
		if e.Operators[0].Operator == syntax.Union && q.count(t.alone(e)) > 0 {
			return ""
		}
	case *syntax.Call:
		switch name := e.Name.Local; {
		case len(e.Args) == 0, !q.onlyNamespaces && (name == "not" || name == "empty"): // for which no nodes is a success
			return ""
		case !q.onlyNamespaces, name == "closure":
			return q.firstOf(t, e.Args[:1])
		}
	case *syntax.Variable:
		if v, err := q.try(t.alone(e)); err == nil && v.Len() == 0 {
			return syntax.Format(e) + " holds no nodes"
		}
	case *syntax.If:
		return "" // each branch is for some items only
	case *syntax.Function:
		return ""
	}
	return q.firstOf(t, syntax.Children(t.end()))
}

func (q *inquiry) path(t trail, p *syntax.Path) string {
	for i := 0; i < len(p.Steps) && !q.failed; i++ {
		// To the reader, //a is one step.
		origin, slashes := t.into(p.Steps[i]).alone(&syntax.ContextItem{}), ""
		if i+1 < len(p.Steps) && isDoubleSlash(p.Steps[i]) {
			slashes = "//"
			i++
		}
		here := t.into(p.Steps[i])
		if step, ok := p.Steps[i].(*syntax.Step); ok {
			if why := q.step(here, step, slashes, origin); why != "" {
				return why
			}
		} else if why := q.expression(here); why != "" {
			return why
		} else if q.count(here.alone(p.Steps[i])) == 0 {
			return show.Cut(syntax.Format(p.Steps[i]), quoteWidth) + " selects nothing"
		}
	}
	return ""
}

func (q *inquiry) step(t trail, s *syntax.Step, slashes string, origin syntax.Expr) string {
	with := func(kept []syntax.Expr) syntax.Expr {
		return &syntax.Step{Axis: s.Axis, Name: s.Name, Kind: s.Kind, Predicates: kept}
	}
	if q.count(t.alone(with(nil))) == 0 {
		return "the step " + slashes + abbreviate(syntax.Format(with(nil))) + " selects nothing" + q.describe(origin) + q.suggest(t, s)
	}
	return q.predicates(t, s.Predicates, with)
}

func isDoubleSlash(e syntax.Expr) bool {
	s, ok := e.(*syntax.Step)
	return ok && s.Axis == parser.DescendantOrSelf && s.Kind != nil && s.Kind.Kind == syntax.AnyNode && len(s.Predicates) == 0
}

func abbreviate(step string) string {
	if test, ok := strings.CutPrefix(step, "attribute::"); ok {
		return "@" + test
	}
	return strings.TrimPrefix(step, "child::")
}

// describe names the nodes that a step started from.
func (q *inquiry) describe(origin syntax.Expr) string {
	v, _ := q.try(origin) // it has run before
	switch first := v.First().Node(); {
	case v.Len() > 1:
		return " from the " + show.Count(v.Len(), "node") + " before it"
	case first == xtwig.Node{}, first.Kind() == xtwig.RootNode:
		return ""
	case first.Kind() == xtwig.ElementNode:
		return " from <" + show.Cut(first.Name(), quoteWidth) + ">"
	default:
		return " from the " + first.Kind().String() + " node before it"
	}
}

// predicates finds the first that rejects every node. with gives the trail's end under some of them.
func (q *inquiry) predicates(t trail, all []syntax.Expr, with func(kept []syntax.Expr) syntax.Expr) string {
	for i, predicate := range all {
		if q.count(t.alone(with(all[:i+1]))) > 0 {
			continue
		}
		tested, _ := q.try(t.alone(with(all[:i])))
		if tested.Len() == 0 {
			return ""
		}
		noun := "item"
		if tested.IsNodes() {
			noun = "node"
		}
		why := "the predicate " + show.Cut(strings.ReplaceAll(syntax.Brackets(q.source, predicate.Offset()), "\n", " "), quoteWidth)
		if tested.Len() > 1 {
			why += " rejects all " + show.Count(tested.Len(), noun)
		} else {
			why += " rejects the only " + noun
		}
		if number, ok := predicate.(*syntax.Literal); ok && number.Kind == syntax.IntegerLiteral && number.Text == "0" {
			return why + "; positions start at 1"
		}
		if word, quoted := withQuotes(predicate); quoted != nil {
			if v, _ := q.try(t.alone(with(append(slices.Clone(all[:i]), quoted)))); v.Len() > 0 {
				return why + "; " + word + ` without quotes is an element's name: try "` + word + `"`
			}
		}
		if inner := q.expression(t.into(predicate)); inner != "" {
			return why + ": " + inner
		}
		return why
	}
	return ""
}

// withQuotes takes the b of [a = b] for a string whose quotes a shell has removed. It returns nil for another predicate.
func withQuotes(predicate syntax.Expr) (word string, quoted syntax.Expr) {
	equal, ok := predicate.(*syntax.Chain)
	if !ok || len(equal.Operands) != 2 || equal.Operators[0].Operator != syntax.GeneralEqual && equal.Operators[0].Operator != syntax.ValueEqual {
		return "", nil
	}
	s, ok := equal.Operands[1].(*syntax.Step)
	if !ok || syntax.Format(s) != "child::"+s.Name.Local {
		return "", nil
	}
	return s.Name.Local, &syntax.Chain{Operators: equal.Operators, Operands: []syntax.Expr{equal.Operands[0], &syntax.Literal{Text: s.Name.Local}}}
}

package repl

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// query shows the value of a line of XPath.
func (s *Session) query(ctx context.Context, expr string) error {
	start := time.Now()
	s.forget()
	v, err := s.eval(ctx, expr)
	took := " in " + since(start)
	if err != nil {
		if c, ok := meantCommand(expr); ok && ctx.Err() == nil {
			return errors.New("commands start with a colon: try :" + c.name)
		}
		return err
	}
	s.remember(expr, v, nil)
	switch {
	case v.Len() == 0 && v.IsXPath3():
		s.pager.close()
		s.out.remark("no items" + took)
	case v.Len() == 0:
		s.pager.close()
		s.out.remark("no nodes" + took)
	case v.Len() == 1 && !v.IsNodes():
		s.pager.close()
		err = s.page(ctx, s.rows(lines(chunks(v.String())), s.out.Safe), pipeRows, func(int) string { return v.Describe() + took })
	default:
		err = s.results(ctx, v, took)
	}
	if err != nil {
		return err
	}
	first := v.First()
	isNothing := v.Len() == 0 || v.IsFalse()
	isZero := v.Len() == 1 && (first.Type().IsNumeric() || first.Type().IsText()) && !types.Truth(first.Sequence())
	if !s.surprise(ctx, expr) && (isNothing || isZero) {
		s.hint(ctx, expr)
	}
	if isNothing {
		return errEmpty
	}
	return nil
}

// surprise says on a terminal where XPath 1.0 may have surprised, and reports whether it has.
func (s *Session) surprise(ctx context.Context, expr string) bool {
	query, err := s.compile(expr)
	if err != nil || !s.errs.Terminal {
		return false
	}
	why := hint.Surprise(ctx, s.place.at, query, "XPath 3.1, which :xpath 3.1 chooses,")
	if why != "" {
		s.errs.text("hint: " + why)
	}
	return why != ""
}

// hint says why expr found nothing.
func (s *Session) hint(ctx context.Context, expr string) {
	query, err := s.compile(expr)
	if err != nil {
		return
	}
	why := hint.WhyEmpty(ctx, s.place.at, query)
	if c, ok := meantCommand(expr); ok && !strings.Contains(why, ": try") {
		why = "commands start with a colon: try :" + c.name
	}
	if why != "" {
		s.errs.text("hint: " + why)
	}
}

// advise adds what the session knows to a fault in an expression.
func (s *Session) advise(fault *lang.Error) string {
	rest := fault.Expr[min(fault.Offset, len(fault.Expr)):]
	name := func() string { return rest[:len(rest)-len(strings.TrimLeftFunc(rest, isNameChar))] }
	switch fault.Code {
	case parser.UnknownFunction:
		return hint.NearFunction(fault.Expr, fault.Offset, s.options.Version)
	case parser.UnboundVariable:
		rest = strings.TrimPrefix(rest, "$")
		if near, ok := spelling.Nearest(name(), slices.Sorted(maps.Keys(s.place.variables))); ok {
			return "; did you mean $" + near + "?"
		}
		return "; :let sets one"
	case parser.UnboundPrefix:
		return "; :ns lists and binds prefixes"
	}
	return ""
}

// singleRows is how much of a lone element is shown. :cat shows all of it.
const singleRows = 16

func (s *Session) results(ctx context.Context, v lang.Value, took string) error {
	if first := v.First().Node(); v.Len() == 1 && hasContent(first) {
		s.out.line(s.heading(first))
		indented := func(line string) string { return "  " + s.out.XML(line) }
		return s.page(ctx, s.rows(lines(markup(first, true)), indented), singleRows, func(int) string { return "1 node" + took })
	}
	items := func(yield func(item) bool) {
		for each := range v.All {
			if !yield(s.listed(each)) {
				return
			}
		}
	}
	perPage := resultsPerPage
	if !v.IsNodes() {
		perPage = pipeRows
	}
	return s.page(ctx, items, perPage, func(shown int) string {
		footer := v.Describe() + took
		if took = ""; shown < v.Len() {
			footer += ", " + show.Number(shown) + " shown"
		}
		return footer
	})
}

// listed shows one of several results: a node by its path and its start, and anything else in full.
func (s *Session) listed(result lang.Item) item {
	columns, _ := s.out.size()
	if n := result.Node(); n != (xtwig.Node{}) {
		return item{s.heading(n) + "\n  " + s.out.XML(preview(n, columns-2)), 2}
	}
	text := result.String()
	return item{s.out.Safe(text), 1 + strings.Count(text, "\n") + show.Width(text)/columns}
}

func hasContent(n xtwig.Node) bool {
	return n.Kind() == xtwig.RootNode || n.Kind() == xtwig.ElementNode
}

// heading gives a node's path and line.
func (s *Session) heading(n xtwig.Node) string {
	heading := s.out.Path(s.names.path(n))
	switch line, _ := n.Location(); {
	case n.Kind() == xtwig.RootNode:
	case line > 0:
		heading += s.out.Dim("  line " + strconv.Itoa(line))
	case !treeOf(n).IsPage(): // whose parser keeps no lines
		heading += s.out.Dim("  new")
	}
	return heading
}

// rows styles lines, and notes how many rows each wraps to.
func (s *Session) rows(lines iter.Seq[string], style func(string) string) iter.Seq[item] {
	return func(yield func(item) bool) {
		columns, _ := s.out.size()
		for line := range lines {
			if !yield(item{style(line), 1 + show.Width(line)/columns}) {
				return
			}
		}
	}
}

func (s *Session) cat(ctx context.Context, expr string) error {
	v, err := s.nodes(ctx, expr)
	if err != nil {
		return err
	}
	return s.list(ctx, s.rows(func(yield func(string) bool) {
		for n := range v.Nodes() {
			for line := range lines(markup(n, true)) {
				if !yield(line) {
					return
				}
			}
		}
	}, s.out.XML))
}

func (s *Session) explain(ctx context.Context, expr string) error {
	if expr == "" {
		return errUsage
	}
	query, err := s.compile(expr)
	if err != nil {
		return err
	}
	text, err := query.Explain(ctx, s.place.at)
	if err != nil {
		return err
	}
	s.out.text(strings.TrimSuffix(text, "\n"))
	return nil
}

package repl

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// standalone returns an expression that gives v wherever it stands, where expr gave it at the current node.
func (s *Session) standalone(expr string, v lang.Value) string {
	ast := syntax.ParseEither(expr)
	inlined := s.withoutVariables(expr)
	here := s.names.path(s.place.at)
	switch {
	case ast == nil || !usesFocus(ast):
		return inlined
	case isRelativePath(ast):
		return strings.TrimSuffix(here, "/") + "/" + inlined
	case s.place.at.Kind() == xtwig.RootNode && !v.IsXPath3():
		return inlined // which keeps to XPath 1.0
	case s.place.at.Kind() == xtwig.RootNode:
		here = "(/)"
	}
	return here + " ! (" + inlined + ")"
}

// withoutVariables puts its expression in the place of each variable that :let has set.
func (s *Session) withoutVariables(expr string) string {
	var uses []*syntax.Variable
	var bound []string // by the expression itself
	syntax.Inspect(syntax.ParseEither(expr), func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Variable:
			uses = append(uses, e)
		case *syntax.Binding:
			for _, clause := range e.Clauses {
				bound = append(bound, clause.Name.String())
			}
		case *syntax.Function:
			for _, param := range e.Params {
				bound = append(bound, param.Name.String())
			}
		}
		return true
	})
	slices.SortFunc(uses, func(a, b *syntax.Variable) int { return b.Offset() - a.Offset() })
	for _, use := range uses {
		name := use.Name.String()
		if v := s.place.variables[name]; v.standalone != "" && !slices.Contains(bound, name) {
			expr = expr[:use.Offset()] + "(" + v.standalone + ")" + expr[use.Name.Offset()+len(name):]
		}
	}
	return expr
}

func isRelativePath(e syntax.Expr) bool {
	if path, ok := e.(*syntax.Path); ok && !path.Absolute {
		e = path.Steps[0]
	}
	switch e.(type) {
	case *syntax.Step, *syntax.ContextItem:
		return true
	}
	return false
}

// usesFocus reports whether an expression may depend on the current node, and not just on its document.
func usesFocus(e syntax.Expr) bool {
	parts := syntax.Children(e)
	switch e := e.(type) {
	case *syntax.Step, *syntax.ContextItem:
		return true
	case *syntax.Path:
		return !e.Absolute && usesFocus(e.Steps[0])
	case *syntax.Filter:
		return usesFocus(e.Base)
	case *syntax.Chain:
		if e.Operators[0].Operator == syntax.SimpleMap {
			return usesFocus(e.Operands[0])
		}
	case *syntax.Call:
		if d := fn.Lookup(types.QName{URI: types.FunctionNamespace, Local: e.Name.Local}); d != nil && d.UsesFocus(len(e.Args)) {
			return true
		}
	}
	return slices.ContainsFunc(parts, usesFocus)
}

// commandLine prints the command for the latest result, and says if that would give another.
func (s *Session) commandLine(ctx context.Context, _ string) error {
	if !s.latest.isAsked {
		return errNoResult
	}
	expr := s.latest.standalone()
	args := []string{expr}
	for _, field := range s.latest.fields {
		text := s.withoutVariables(field.Expr)
		if strings.TrimPrefix(text, "@") != field.Name {
			text = field.Name + "=" + text
		}
		args = append(args, "--field", text)
	}
	version := s.options.Version
	query, err := s.compile(expr)
	if err == nil && s.latest.value.IsXPath3() && query.Version() == lang.XPath1 {
		version = lang.XPath3
	} else if err != nil {
		version = lang.Either
	}
	words := slices.Concat([]string{"xtwig"}, s.flags(version, strings.Join(args, " ")), args[1:])
	if isName(expr) {
		words = slices.Insert(words, 1, "query") // it might be the name of a command
	}
	if strings.HasPrefix(expr, "-") || strings.HasPrefix(s.file, "-") {
		words = append(words, "--")
	}
	words = append(words, expr, s.file)
	for i, word := range words {
		words[i] = show.Quote(word)
	}
	s.out.text(strings.Join(words, " "))
	switch {
	case s.latest.hasEdits && s.versions.unsaved():
		s.errs.text("warning: the file lacks the edits; :save writes them")
	case !s.repeats(ctx, expr, version):
		s.errs.text("warning: that gives another result, since the document has changed or a part of it means something else in XPath 3.1")
	}
	return nil
}

// flags returns those that load the document, and bind the names in some expressions, as the session does.
func (s *Session) flags(version lang.Version, expressions string) (flags []string) {
	o := s.options.Load
	for flag, isSet := range map[string]bool{"--html": o.HTML, "--recover": o.Recover, "--strict": o.Strict, "--any-ns": o.AnyNamespace, "--no-formula-guard": s.NoGuard} {
		if isSet {
			flags = append(flags, flag)
		}
	}
	slices.Sort(flags)
	add := func(flag, value string) {
		if value != "" {
			flags = append(flags, flag, value)
		}
	}
	add("--encoding", o.Encoding)
	add("--dtd", o.DTD)
	if version != lang.Either {
		add("--xpath", version.String())
	}
	for _, prefix := range slices.Sorted(maps.Keys(s.names.bound)) {
		add("--ns", prefix+"="+s.names.bound[prefix])
	}
	for _, name := range slices.Sorted(maps.Keys(s.options.Variables)) {
		switch v := s.options.Variables[name]; {
		case !strings.Contains(expressions, "$"+name):
		case v.IsXPath3():
			add("--doc", name+"="+v.First().File())
		default:
			add("--var", name+"="+v.String())
		}
	}
	return flags
}

// repeats reports whether an expression gives the latest result from the root.
func (s *Session) repeats(ctx context.Context, expr string, version lang.Version) bool {
	options := s.language()
	options.Version, options.Variables, options.Files = version, s.options.Variables, s.files().Quiet()
	query, err := options.Compile(expr)
	if err != nil {
		return false
	}
	v, err := query.Eval(ctx, s.doc().Root())
	want := s.latest.value
	return err == nil && v.Len() == want.Len() && v.First().String() == want.First().String()
}

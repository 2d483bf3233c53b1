package exec

import (
	"math"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/parser"
)

// minStringLimit bounds a computed string, so that nested calls of concat or
// replace cannot double one without end. A larger document allows twice its size.
const minStringLimit = 1 << 28

func (r *run) stringLimit() int {
	return max(minStringLimit, 2*min(r.tree.SourceSize(), math.MaxInt/4))
}

// appendText adds to a string that is being built from start on.
func (r *run) appendText(start int, s string, offset int) {
	if r.spend(1 + len(s)/bytesPerWork); len(r.text)-start > r.stringLimit()-len(s) {
		fail(parser.TooLong, offset, "a string would pass the limit of %d bytes", r.stringLimit())
	}
	r.text = textbuf.Append(r.text, s)
}

// apply2 binds a function of two strings.
func apply2[T any](f func(string, string) T, args []text) scalar[T] {
	x, y := args[0], args[1]
	return func(r *run, at posting) T { return f(x(r, at), y(r, at)) }
}

func (b *binder) plainText(e *algebra.Expr, at shape) text {
	switch e.Op {
	case algebra.OpString:
		return constant(e.Text)
	case algebra.OpVariable, algebra.OpCustom:
		return apply(Value.String, b.variable(e, at))
	}
	switch e.Text {
	case "string":
		return b.toText(e.Args[0], at)
	case "name", "local-name", "namespace-uri":
		return b.name(e, at)
	case "substring":
		return b.substring(e, at)
	case "string-join":
		return stringJoin(b.textNodes(e.Args[0], at), b.text(e.Args[1], at), e.Offset)
	case "translate":
		return b.translate(e, at)
	case "replace":
		return b.replace(e, at)
	}
	args := bindAll(e.Args, at, b.text)
	switch e.Text {
	case "concat":
		return concat(args, e.Offset)
	case "substring-before":
		return apply2(funcs.Before, args)
	case "substring-after":
		return apply2(funcs.After, args)
	case "lower-case":
		return apply(funcs.Lower, args[0])
	case "upper-case":
		return apply(funcs.Upper, args[0])
	}
	return normalizeSpace(args[0])
}

func (b *binder) toText(e *algebra.Expr, at shape) text {
	switch e.Type {
	case algebra.Boolean:
		return apply(strconv.FormatBool, b.filter(e, at).holds)
	case algebra.Number:
		return apply(funcs.FormatNumber, b.number(e, at))
	}
	return ofFirstText(b, e, at,
		func(_ *run, _ posting, s string) string { return s },
		func(r *run, _, p posting) string { return r.textOf(p) })
}

func (b *binder) name(e *algebra.Expr, at shape) text {
	first := b.firstOf(e.Args[0], at)
	qualified, local := e.Text == "name", e.Text == "local-name"
	return func(r *run, at posting) string {
		p, ok := first(r, at)
		switch {
		case !ok || isNamespace(p) && !qualified && !local:
			return ""
		case isNamespace(p):
			return r.tree.Namespace(^p.Node).Prefix
		}
		switch name := r.tree.Name(r.tree.NameID(p.Node)); {
		case qualified:
			return name.Qualified
		case local:
			return name.Local
		default:
			return name.URI
		}
	}
}

func (b *binder) substring(e *algebra.Expr, at shape) text {
	s, start := b.text(e.Args[0], at), b.number(e.Args[1], at)
	if len(e.Args) == 2 {
		return func(r *run, at posting) string { return funcs.SubstringFrom(s(r, at), start(r, at)) }
	}
	length := b.number(e.Args[2], at)
	return func(r *run, at posting) string { return funcs.Substring(s(r, at), start(r, at), length(r, at)) }
}

// concat and stringJoin evaluate a part, which may use the scratch above the
// string so far, and then move it down to join that string.
func concat(parts []text, offset int) text {
	return func(r *run, at posting) string {
		start := len(r.text)
		for _, part := range parts {
			m := r.mark()
			s := part(r, at)
			r.release(m)
			r.appendText(start, s, offset)
		}
		return r.built(start)
	}
}

func stringJoin(set nodeSet, separator text, offset int) text {
	return func(r *run, at posting) string {
		nodes, between := set.from(r, at, all), separator(r, at)
		start, lead := len(r.text), ""
		for _, p := range snapshot.Flatten(nodes) {
			r.appendText(start, lead, offset)
			m := r.mark()
			s := r.textOf(p)
			r.release(m)
			r.appendText(start, s, offset)
			lead = between
		}
		return r.built(start)
	}
}

func normalizeSpace(arg text) text {
	return func(r *run, at posting) string {
		s := arg(r, at)
		if funcs.IsNormalized(s) {
			return s
		}
		start := len(r.text)
		r.text = funcs.AppendNormalized(r.text, s)
		return r.built(start)
	}
}

func (b *binder) translate(e *algebra.Expr, at shape) text {
	arg := b.text(e.Args[0], at)
	translator := remembering(b.text(e.Args[1], at), b.text(e.Args[2], at), funcs.NewTranslator)
	return func(r *run, at posting) string {
		s, t := arg(r, at), translator(r, at)
		start := len(r.text)
		r.text = t.Append(r.text, s)
		return r.built(start)
	}
}

// test binds the boolean functions that have no form for sets.
func (b *binder) test(e *algebra.Expr, at shape) boolean {
	if e.Op != algebra.OpCall {
		return apply(Value.Bool, b.variable(e, at))
	}
	switch e.Text {
	case "true", "false":
		return constant(e.Text == "true")
	case "boolean":
		if e.Args[0].Type == algebra.Number {
			return apply(isTrue, b.number(e.Args[0], at))
		}
		if e.Args[0].Calls("normalize-space") {
			return b.somePiece(e.Args[0].Args[0], at, funcs.HasWord)
		}
		return b.somePiece(e.Args[0], at, func(s string) bool { return s != "" })
	case "matches":
		return b.matches(e, at)
	case "contains":
		return b.search(e, at, funcs.Contains, (*run).contains)
	case "starts-with":
		return b.search(e, at, strings.HasPrefix, (*run).startsWith)
	case "ends-with":
		return apply2(strings.HasSuffix, bindAll(e.Args, at, b.text))
	}
	return b.lang(b.text(e.Args[0], at))
}

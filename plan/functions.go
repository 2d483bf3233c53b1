package plan

import (
	"fmt"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// A Signature describes a function of the caller's. Its arguments may have any type.
type Signature struct {
	MinArgs, MaxArgs int // a negative MaxArgs sets no limit
	Result           Type
}

// Functions returns the names of the built-in functions, sorted.
func Functions() []string { return funcs.Names() }

func (b *builder) call(c *parser.Call) *algebra.Expr {
	name := qualified(c.Prefix, c.Local)
	args := b.all(c.Args)
	if s, ok := b.Functions[name]; ok {
		b.checkCount(c, s.MinArgs, s.MaxArgs)
		return algebra.New(algebra.Expr{Op: algebra.OpCustom, Text: name, Type: algebra.Type(s.Result), Offset: c.Offset, Args: args})
	}
	f := funcs.Lookup(name)
	if f == nil {
		b.fail(parser.UnknownFunction, c.Offset, "unknown function %s()", name)
		return algebra.ContextNode(c.Offset)
	}
	most := len(f.Params)
	if f.Variadic {
		most = -1
	}
	if !b.checkCount(c, len(f.Params)-f.Optional, most) {
		return algebra.ContextNode(c.Offset)
	}
	if len(args) == 0 && f.Optional == 1 {
		args = []*algebra.Expr{algebra.ContextNode(c.Offset)}
	}
	for i, arg := range args {
		switch want := f.Params[min(i, len(f.Params)-1)]; want {
		case funcs.Any:
		case algebra.NodeSet:
			b.needNodes(arg, name+"()")
		default:
			args[i] = algebra.Convert(arg, want)
		}
	}
	return lower(algebra.Call(f, c.Offset, args...))
}

// lower expresses a call by simpler ones where it can. Where XPath 2.0 takes a
// sequence, a scalar counts as a sequence of one.
func lower(e *algebra.Expr) *algebra.Expr {
	if len(e.Args) == 0 {
		return e
	}
	arg := e.Args[0]
	switch id, scalar := e.Func.ID, arg.Type != algebra.NodeSet; {
	case id == funcs.ToString || id == funcs.ToNumber || id == funcs.ToBoolean:
		return algebra.Convert(arg, e.Type)
	case id == funcs.Empty:
		return algebra.Call(funcs.Not.Function(), e.Offset, lower(algebra.Call(funcs.Exists.Function(), e.Offset, arg)))
	case id == funcs.Exists && scalar:
		return algebra.Call(funcs.True.Function(), e.Offset)
	case id == funcs.ElementsByID && scalar:
		return algebra.Call(e.Func, e.Offset, algebra.Convert(arg, algebra.String))
	case id == funcs.Exists, scalar && (e.Func.Fold != nil || id == funcs.StringJoin):
		return algebra.Convert(arg, e.Type)
	}
	return e
}

func (b *builder) checkCount(c *parser.Call, least, most int) bool {
	got := len(c.Args)
	if got >= least && (most < 0 || got <= most) {
		return true
	}
	want := fmt.Sprint(least)
	switch {
	case most < 0:
		want = "at least " + want
	case most > least:
		want = fmt.Sprintf("%d to %d", least, most)
	}
	noun := "arguments"
	if least == 1 && most <= 1 {
		noun = "argument"
	}
	b.fail(parser.ArgumentCount, c.Offset, "%s() takes %s %s, not %d", qualified(c.Prefix, c.Local), want, noun, got)
	return false
}

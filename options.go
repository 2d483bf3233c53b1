package xtwig

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/parser"
	"github.com/xtwig/xtwig/plan"
)

// A CompileOption changes how an expression is compiled.
type CompileOption func(*compileConfig)

type compileConfig struct {
	plan plan.Options
	exec exec.Options
}

// WithNamespace binds a prefix. The prefix xml is always bound. The empty prefix
// gives the namespace of unprefixed element names.
func WithNamespace(prefix, uri string) CompileOption {
	return func(c *compileConfig) { put(&c.plan.Namespaces, prefix, uri) }
}

func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}

// WithDocumentPrefixes lets any other prefix mean what it means in the document.
// One that the document does not declare is then an error of [Query.Eval].
func WithDocumentPrefixes() CompileOption {
	return func(c *compileConfig) { c.plan.Unbound = plan.DocumentPrefix }
}

// WithOptionalPrefixes is [WithDocumentPrefixes] for documents of several kinds: a name
// whose prefix the document does not declare just matches nothing.
func WithOptionalPrefixes() CompileOption {
	return func(c *compileConfig) { c.plan.Unbound = plan.OptionalPrefix }
}

// WithRootNamespace lets an unprefixed element name match in the root element's
// default namespace, as well as in none.
func WithRootNamespace() CompileOption {
	return func(c *compileConfig) { c.plan.Unprefixed = plan.RootNamespace }
}

// WithAnyNamespace is [WithRootNamespace], and also lets an unprefixed element name match
// in any other default namespace, such as that of a SOAP message's body.
func WithAnyNamespace() CompileOption {
	return func(c *compileConfig) { c.plan.Unprefixed = plan.AnyDefault }
}

// WithNamesAsWritten matches names as antchfx/xmlquery does: an unprefixed name
// matches in any default namespace, and an unbound prefix matches itself.
func WithNamesAsWritten() CompileOption {
	return func(c *compileConfig) { c.plan.Unprefixed, c.plan.Unbound = plan.AsWritten, plan.AsWritten }
}

// WithRootAtContext makes / and // start at the node given to [Query.Eval], as
// they do in antchfx/xmlquery.
func WithRootAtContext() CompileOption {
	return func(c *compileConfig) { c.exec.RootAtContext = true }
}

// JoinsOnly switches off the rewrites, the path summary, the indexes of values and
// steps through storage, so that structural joins under the document's scheme take
// the steps, except those to or from namespace nodes. Answers are the same. It is for
// testing and comparing schemes.
func JoinsOnly() CompileOption {
	return func(c *compileConfig) { c.plan.NoRewrites, c.exec.JoinsOnly = true, true }
}

// WithFunction adds a function, or hides a built-in one. The name is as written,
// and its prefix need not be bound. Compile checks that a call has from minArgs
// to maxArgs arguments; a negative maxArgs sets no limit.
//
// The function gets Eval's context. One Eval makes one call at a time, and none
// after it returns. The result should depend only on the arguments, since the
// engine may skip, reorder or repeat calls. Nodes that it returns may be in any order,
// and must belong to the document being queried. Its error comes back in a [*FunctionError].
func WithFunction[R string | float64 | bool | []Node](
	name string, minArgs, maxArgs int, f func(ctx context.Context, args []Value) (R, error),
) CompileOption {
	var zero R
	result, _ := toValue(zero)
	call := func(ctx context.Context, offset int, inner []xdm.Value) (xdm.Value, error) {
		args := make([]Value, len(inner))
		for i, v := range inner {
			args[i] = Value{v}
		}
		r, err := f(ctx, args)
		var v xdm.Value
		if err == nil {
			v, err = toValue(r)
		}
		if err != nil {
			return v, &FunctionError{name, offset, err}
		}
		return v, nil
	}
	return func(c *compileConfig) {
		if f != nil {
			put(&c.plan.Functions, name, plan.Signature{MinArgs: minArgs, MaxArgs: maxArgs, Result: plan.Type(result.Type())})
			put[exec.Function](&c.exec.Functions, name, call)
		}
	}
}

// An EvalOption changes one evaluation.
type EvalOption struct {
	name  string
	value xdm.Value
	err   error
	// memory is that of MaxMemory, which has no name.
	memory int64
}

// MaxMemory limits the memory that one evaluation works in, in bytes. Past the
// limit its error is a [*MemoryError]. The default, which 0 or less also gives, is
// 1 GiB, or 8 times the document's size if that is more. Neither the document's
// indexes count, nor the copy of the result that the caller gets.
func MaxMemory(bytes int64) EvalOption {
	if bytes <= 0 {
		bytes = -1 // which unlike the zero EvalOption overrides an earlier limit
	}
	return EvalOption{memory: bytes}
}

// Var gives the variable $name a value: a string, a number of any Go type, a
// bool, a [Node], a []Node or a [Value]. Nodes must belong to the document being
// queried. If a name is given twice, the later value counts.
func Var(name string, value any) EvalOption {
	v, err := toValue(value)
	return EvalOption{name: name, value: v, err: err}
}

func toValue(value any) (xdm.Value, error) {
	switch v := value.(type) {
	case Value:
		return v.value, nil
	case Node:
		return xdm.NodesValue(v.inner())
	case []Node:
		nodes := make([]xdm.Node, len(v))
		for i, n := range v {
			nodes[i] = n.inner()
		}
		return xdm.NodesValue(nodes...)
	}
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.String:
		return xdm.StringValue(v.String()), nil
	case v.Kind() == reflect.Bool:
		return xdm.BooleanValue(v.Bool()), nil
	case v.CanInt():
		return xdm.NumberValue(float64(v.Int())), nil
	case v.CanUint():
		return xdm.NumberValue(float64(v.Uint())), nil
	case v.CanFloat():
		return xdm.NumberValue(v.Float()), nil
	}
	return xdm.Value{}, fmt.Errorf("XPath has no value for the Go type %v", reflect.TypeOf(value))
}

func valueOf(v plan.Variable, opts []EvalOption, at Node) (xdm.Value, error) {
	fault := func(code parser.Code, cause string) (xdm.Value, error) {
		return xdm.Value{}, &ExprError{Code: code, Offset: v.Offset, Message: "the variable $" + v.Name + cause}
	}
	for _, option := range slices.Backward(opts) {
		switch doc := option.value.First().Document(); {
		case option.name != v.Name:
		case option.err != nil:
			return fault(parser.BadArgument, ": "+option.err.Error())
		case doc != nil && doc != at.inner().Document():
			return fault(parser.BadArgument, " holds nodes of another document")
		default:
			return option.value, nil
		}
	}
	return fault(parser.UnboundVariable, " is not bound")
}

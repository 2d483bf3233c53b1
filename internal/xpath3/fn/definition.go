// Package fn is XPath and XQuery Functions and Operators 3.1: one table of names and
// signatures, and a file of code for each chapter. The operators are in package types.
//
// A function's code gets arguments that already have its parameters' types. It fails by
// [types.Raise], spends on its context in any long loop, and charges for what it allocates.
// It must not keep the slice of arguments.
package fn

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

type (
	context  = types.Context
	item     = types.Item
	sequence = types.Sequence
)

// A Definition is a built-in function, in all its arities.
type Definition struct {
	Name types.QName
	// Signature is that of the greatest arity.
	types.Signature
	Arities []int // ascending
	Code    types.CodeFunc
	Traits  Traits
	// Usage is the signature as the table has it, for people.
	Usage string
}

// Traits are what the planner must know of a function besides its signature.
type Traits uint8

// The traits.
const (
	// Dot says that the context item stands for the last argument, if that is left out.
	Dot Traits = 1 << iota
	// DotString is Dot, with the string value of the context item.
	DotString
	// Focus says that the code gets three more arguments: the context item, position and size.
	// They are empty if there is no focus.
	Focus
	// Variadic says that the last parameter may repeat.
	Variadic
	// Effect says that a call must be made just where and as often as the expression says.
	Effect
	// Numbers says that the code casts what is untyped in its first argument to xs:double. It
	// takes that unconverted too.
	Numbers
	// Mergeable says that f(A, B) is f(f(A), B) for the first argument, so that it can be given a
	// long sequence a part at a time.
	Mergeable
)

// A row of the table has its types as XPath writes them, less xs:. A bracket stands before each
// parameter from which on the arguments may be left out.
type row struct {
	name, params, result string
	code                 types.CodeFunc
	traits               Traits
}

var namespaces = map[string]string{
	"fn": types.FunctionNamespace, "map": types.MapNamespace, "array": types.ArrayNamespace, "math": types.MathNamespace,
}

// definitions is set by init, since function-lookup in the table refers to it.
var definitions func() map[types.QName]*Definition

func init() { definitions = sync.OnceValue(define) }

func define() map[types.QName]*Definition {
	rows := table()
	all := make(map[types.QName]*Definition, 2*len(rows))
	for _, r := range rows {
		prefix, local, hasPrefix := strings.Cut(r.name, ":")
		if !hasPrefix {
			prefix, local = "fn", r.name
		}
		d := &Definition{Name: types.QName{Prefix: prefix, URI: namespaces[prefix], Local: local}, Code: r.code, Traits: r.traits}
		d.Signature, d.Arities = readSignature(r.params, r.result)
		d.Usage = r.name + "(" + r.params + ") as " + r.result
		all[d.Name.Expanded()] = d
	}
	for t := range types.Constructible {
		d := constructor(t)
		all[d.Name.Expanded()] = d
	}
	return all
}

// constructor defines the function of a type's name, which casts to it.
func constructor(t types.Type) *Definition {
	d := &Definition{Name: types.QName{Prefix: "xs", URI: types.SchemaNamespace, Local: t.String()[len("xs:"):]}, Arities: []int{1}}
	d.Params, d.Result = []types.SequenceType{types.Optional(types.AnyAtomicType)}, t.CastResult()
	d.Result.Occurs |= types.Zero
	d.Usage = t.String() + "(anyAtomicType?)"
	d.Code = func(c *context, args []sequence) sequence {
		if args[0].IsEmpty() {
			return args[0]
		}
		return types.CastToAny(c, args[0].Item(), t)
	}
	return d
}

// Lookup returns the function with an expanded name, or nil.
func Lookup(name types.QName) *Definition { return definitions()[name.Expanded()] }

// All returns every function, in the order of their names.
func All() []*Definition {
	return slices.SortedFunc(maps.Values(definitions()), func(a, b *Definition) int { return strings.Compare(a.Usage, b.Usage) })
}

// maxArity bounds that of concat#N, whose signature is made real.
const maxArity = 1 << 20

// Takes reports whether the function has an arity.
func (d *Definition) Takes(arity int) bool {
	return slices.Contains(d.Arities, arity) || d.Traits&Variadic != 0 && len(d.Params) < arity && arity <= maxArity
}

// Param returns the type of the parameter at a place, from 0.
func (d *Definition) Param(place int) *types.SequenceType {
	return &d.Params[min(place, len(d.Params)-1)]
}

// UsesFocus reports whether a call with so many arguments does.
func (d *Definition) UsesFocus(arity int) bool {
	return d.Traits&Focus != 0 || d.Traits&(Dot|DotString) != 0 && arity < len(d.Params)
}

// Function returns the function item for an arity. It keeps the static context, and the focus:
// the context item, position and size, which only a function that uses them needs.
func (d *Definition) Function(c *context, arity int, focus []sequence) *types.Function {
	f := &types.Function{Name: d.Name, Signature: types.Signature{Result: d.Result}, Captured: slices.Clone(focus)}
	c.Charge(256 + 32*int64(arity))
	for place := range arity {
		f.Params = append(f.Params, *d.Param(place))
	}
	static := c.Static
	f.Code = types.CodeFunc(func(c *context, args []sequence) sequence {
		if d.UsesFocus(arity) {
			args = append(slices.Clip(args), d.focusArguments(c, f)...)
		}
		outer := c.Static
		c.Static = static
		result := d.Code(c, args)
		c.Static = outer
		return result
	})
	return f
}

func (d *Definition) focusArguments(c *context, f *types.Function) []sequence {
	if d.Traits&Focus != 0 {
		return f.Captured
	}
	dot := RequireFocus(f.Captured[0])
	if d.Traits&DotString != 0 {
		dot = types.String(c.StringValue(dot.Item())).Sequence()
	}
	return []sequence{types.Convert(c, dot, d.Param(len(f.Params)), types.Role{What: "the context item of " + f.String()})}
}

// RequireFocus returns a part of the focus, and raises an error if there is none.
func RequireFocus(part sequence) sequence {
	if part.IsEmpty() {
		types.Raise("XPDY0002", "there is no context item here")
	}
	return part
}

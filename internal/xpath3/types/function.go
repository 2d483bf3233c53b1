package types

import (
	"strconv"
	"unsafe"
)

// A Function is the value of a function item that is neither a map nor an array.
type Function struct {
	Name QName // the zero QName if it has none
	Signature
	Code Code
	// Captured are the values that the code keeps.
	Captured []Sequence
}

// A Signature is the types of a function's parameters, and that of its result.
type Signature struct {
	Params []SequenceType
	Result SequenceType
}

// Code is what a function does.
type Code interface {
	// Run gets arguments of the parameters' types. It must not keep the slice.
	Run(c *Context, args []Sequence) Sequence
}

// CodeFunc makes a Go function Code.
type CodeFunc func(c *Context, args []Sequence) Sequence

// Run calls f.
func (f CodeFunc) Run(c *Context, args []Sequence) Sequence { return f(c, args) }

// Item returns the function as an item.
func (f *Function) Item() Item { return Item{head: uint64(FunctionType), data: unsafe.Pointer(f)} }

// String returns the function's name and arity.
func (f *Function) String() string {
	name := "(anonymous)"
	if f.Name.Local != "" {
		name = f.Name.String()
	}
	return name + "#" + strconv.Itoa(len(f.Params))
}

var (
	mapSignature   = Signature{[]SequenceType{One(AnyAtomicType)}, Many(AnyItemType)}
	arraySignature = Signature{[]SequenceType{One(IntegerType)}, Many(AnyItemType)}
)

// Function returns the function that a function item, a map or an array is.
func (i Item) Function() *Function {
	if i.Type() == FunctionType {
		return (*Function)(i.data)
	}
	f := &Function{Signature: mapSignature, Captured: []Sequence{Sequence(i)}}
	if i.Type() == ArrayType {
		f.Signature = arraySignature
	}
	f.Code = CodeFunc(func(c *Context, args []Sequence) Sequence { return Lookup(c, i, Item(args[0])) })
	return f
}

// Lookup returns what a map or an array has for an atomic key.
func Lookup(c *Context, container, key Item) Sequence {
	if container.Type() == MapType {
		value, _ := container.Map().Get(key)
		return value
	}
	a := container.Array()
	return a.members[a.Place(Item(Convert(c, Sequence(key), &arraySignature.Params[0], Role{What: "a position in an array"})))]
}

// maxDepth bounds the expressions that are being evaluated at once, through calls. Each takes
// some hundred bytes of a stack that ends at 1 GB, or 250 MB on 32-bit systems.
const maxDepth = 150_000

// Descend notes that so many more levels of recursion may begin, until [Context.Ascend].
func (c *Context) Descend(levels int) {
	if c.Depth += levels; c.Depth > maxDepth {
		Raise(LimitCode, "calls and values nest deeper than the limit of %d levels; does a function call itself without end?", maxDepth)
	}
}

// Ascend undoes Descend.
func (c *Context) Ascend(levels int) { c.Depth -= levels }

// Call calls a function with as many arguments as it has parameters, which it converts in place.
func (f *Function) Call(c *Context, args []Sequence) Sequence {
	for i := range f.Params {
		if want := &f.Params[i]; !want.takesAsItIs(args[i]) {
			args[i] = Convert(c, args[i], want, Role{Function: f, Argument: i + 1})
		}
	}
	const levels = 2
	c.Spend(8)
	c.Descend(levels)
	result := f.Code.Run(c, args)
	c.Ascend(levels)
	return result
}

// Partial returns f with the arguments fixed that are not pending.
func (f *Function) Partial(c *Context, args []Sequence) *Function {
	partial := &Function{Signature: Signature{Result: f.Result}, Captured: []Sequence{Sequence(f.Item())}}
	fixed := make([]Sequence, len(args))
	for i, arg := range args {
		if fixed[i] = arg; arg.IsPending() {
			partial.Params = append(partial.Params, f.Params[i])
		} else {
			fixed[i] = Convert(c, arg, &f.Params[i], Role{Function: f, Argument: i + 1})
			partial.Captured = append(partial.Captured, fixed[i])
		}
	}
	c.Charge(int64(unsafe.Sizeof(*partial)) + 2*int64(len(args))*sequenceSize)
	partial.Code = CodeFunc(func(c *Context, open []Sequence) Sequence {
		all := make([]Sequence, len(fixed))
		for i, arg := range fixed {
			if all[i] = arg; arg.IsPending() {
				all[i], open = open[0], open[1:]
			}
		}
		return f.Call(c, all)
	})
	return partial
}

// A coercion is the code of a function that only gives another one a new signature.
type coercion struct{ outer, inner *Function }

func (k coercion) Run(c *Context, args []Sequence) Sequence {
	return Convert(c, k.inner.Call(c, args), &k.outer.Result, Role{Function: k.inner})
}

// coerced returns f with another signature of the same arity, which is checked at each call.
func (f *Function) coerced(c *Context, signature *Signature) *Function {
	c.Charge(int64(unsafe.Sizeof(*f)))
	outer := &Function{Name: f.Name, Signature: *signature, Captured: []Sequence{Sequence(f.Item())}}
	outer.Code = coercion{outer, f}
	return outer
}

// Uncoerced returns the function to which f only gives another signature, or else f.
func (f *Function) Uncoerced() *Function {
	if k, ok := f.Code.(coercion); ok {
		return k.inner
	}
	return f
}

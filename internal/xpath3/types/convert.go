package types

import (
	"math"
	"slices"
	"strconv"
)

// AtomizeItem returns the typed value of a node, or an atomic item as it is. The item is no array.
func AtomizeItem(c *Context, item Item) Item {
	switch t := item.Type(); {
	case t == NodeType:
		return c.typedValue(item.Node())
	case t > NodeType:
		Raise("FOTY0013", "%s has no atomic value; take a part of it, as in $map?key", item.Describe())
	}
	return item
}

// Atomize is fn:data.
func Atomize(c *Context, s Sequence) Sequence {
	switch t := s.Type(); {
	case t < NodeType:
		return s
	case s.IsOne() && t != ArrayType:
		return Sequence(AtomizeItem(c, Item(s)))
	case t == NodeType:
		if texts, ok := c.Evaluator.TypedValues(s); ok {
			return texts
		}
	case t == AnyItemType && isAtomic(c, s):
		return s
	}
	var atoms Builder
	Flatten(c, s, func(item Item) { atoms.Add(c, AtomizeItem(c, item)) })
	return atoms.Sequence()
}

func isAtomic(c *Context, s Sequence) bool {
	c.Spend(s.Len())
	for _, item := range s.Items() {
		if item.Type() >= NodeType {
			return false
		}
	}
	return true
}

// Truth returns the effective boolean value of a sequence.
func Truth(s Sequence) bool {
	if Type(s.head) == BooleanType {
		return s.bits != 0
	}
	return truth(s)
}

func truth(s Sequence) bool {
	switch item := s.First(); {
	case item.Type() == NodeType:
		return true
	case s.IsMany():
		Raise("FORG0006", "%s is neither true nor false; use exists(), some or every", s.Describe())
	case item.Type() <= AnyURIType:
		return item.bits != 0
	case item.Type().IsNumeric():
		return item.Sign() != 0
	}
	Raise("FORG0006", "%s is neither true nor false; use exists() or a comparison", s.Describe())
	return false
}

// Number is fn:number of an atomic item, or of the zero Item.
func Number(c *Context, item Item) float64 {
	if item.Type() != NoType {
		if number, ok := TryCast(c, item, DoubleType); ok {
			return number.Double()
		}
	}
	return math.NaN()
}

// A Role says what a value is for, in the message of a type error.
type Role struct {
	Function *Function // nil if What says it all
	Argument int       // from 1; 0 for the function's result
	What     string
}

func (r Role) String() string {
	what := r.What
	if r.Function != nil {
		what = r.Function.String()
	}
	switch {
	case r.Argument > 0:
		return "argument " + strconv.Itoa(r.Argument) + " of " + what
	case r.Function != nil:
		return "the result of " + what
	}
	return what
}

// Refuse raises the error for a value that is not of the type that its role asks for.
func (r Role) Refuse(s Sequence, want *SequenceType) {
	advice := ""
	switch first := s.First(); {
	case s.IsMany() && want.Occurs&Several == 0:
		advice = "; take one with [1], or each in turn with ! or for"
	case first.Type().IsAtomic() && want.Type == StringType:
		advice = "; convert it with string()"
	case first.Type().IsText() && want.Type.IsConstructible():
		advice = "; convert it with " + want.Type.String() + "()"
	}
	Raise("XPTY0004", "%s must be %s, and is %s%s", r, want, s.Describe(), advice)
}

// Convert applies the function conversion rules.
func Convert(c *Context, s Sequence, want *SequenceType, role Role) Sequence {
	if want.takesAsItIs(s) {
		return s
	}
	converted := s
	switch {
	case s.Type() == NodeType && s.IsOne() && want.Type == AnyAtomicType && want.Occurs&Once != 0:
		return Sequence(c.typedValue(Item(s).Node()))
	case want.Type.Is(AnyAtomicType):
		if s.Type() == NodeType && want.Occurs&s.Occurs() == 0 {
			role.Refuse(s, want)
		}
		converted = Promote(c, Atomize(c, s), want.Type)
	case want.Type == FunctionType && want.Signature != nil:
		converted = mapItems(c, s, func(item Item) Item {
			if !item.Type().IsFunction() || len(item.Function().Params) != len(want.Signature.Params) {
				role.Refuse(s, want)
			}
			return item.Function().coerced(c, want.Signature).Item()
		})
	}
	if !want.Matches(c, converted) {
		role.Refuse(converted, want)
	}
	return converted
}

// Promote casts the atomic items that the conversion rules let stand for a type, and leaves the others.
func Promote(c *Context, atoms Sequence, to Type) Sequence {
	switch t := atoms.Type(); {
	case t.Is(to), to == AnyAtomicType:
		return atoms
	case to == StringType && atoms.Texts() != nil:
		return atoms.AsTexts(to)
	case atoms.IsOne():
		return Sequence(promote(c, Item(atoms), to))
	}
	return mapItems(c, atoms, func(item Item) Item { return promote(c, item, to) })
}

func promote(c *Context, item Item, to Type) Item {
	switch t := item.Type(); {
	case t == UntypedAtomicType && (to == QNameType || to == NotationType):
		Raise("XPTY0117", "untyped text such as %s is never taken for an %s; cast it", Quote(item.Text()), to)
	case t == UntypedAtomicType, t == AnyURIType && to == StringType, t.IsNumeric() && to == DoubleType, t.IsDecimal() && to == FloatType:
		return Cast(c, item, to)
	}
	return item
}

// UntypedToDoubles atomizes a sequence, and casts what is untyped to xs:double, as arithmetic does.
func UntypedToDoubles(c *Context, s Sequence) Sequence {
	if s.Type() == NodeType && s.IsMany() {
		if numbers, ok := c.Evaluator.Numbers(s); ok {
			return numbers
		}
	}
	atoms := Atomize(c, s)
	if atoms.Type() != UntypedAtomicType && !slices.ContainsFunc(atoms.Items(), func(item Item) bool { return item.Type() == UntypedAtomicType }) {
		return atoms
	}
	return mapItems(c, atoms, func(item Item) Item {
		if item.Type() == UntypedAtomicType {
			return Cast(c, item, DoubleType)
		}
		return item
	})
}

func mapItems(c *Context, s Sequence, each func(Item) Item) Sequence {
	if s.IsOne() {
		return Sequence(each(Item(s)))
	}
	mapped := Builder{Expected: min(s.Len(), 1<<16)}
	for item := range c.Each(s) {
		mapped.Add(c, each(item))
	}
	return mapped.Sequence()
}

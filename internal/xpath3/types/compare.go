package types

import (
	"cmp"
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/collation"
)

// A Comparison is a comparison operator, of either kind.
type Comparison uint8

// The comparisons.
const (
	Equal Comparison = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
)

// String returns the general comparison as XPath writes it.
func (op Comparison) String() string { return [...]string{"=", "!=", "<", "<=", ">", ">="}[op] }

// Mirrored returns the comparison that holds with the operands swapped.
func (op Comparison) Mirrored() Comparison {
	return [...]Comparison{Equal, NotEqual, Greater, GreaterOrEqual, Less, LessOrEqual}[op]
}

// A Relation is how one atomic item stands to another.
type Relation int8

// The relations. Items of a type that has no order are Alike or Unlike.
const (
	Before Relation = iota - 1
	Same
	After
	Unordered // one of them is NaN
	Alike
	Unlike
	Incomparable
)

// relations has for each comparison a bit for each relation in which it holds, from Before on.
var relations = [...]uint8{Equal: 0b010010, NotEqual: 0b101101, Less: 0b001, LessOrEqual: 0b011, Greater: 0b100, GreaterOrEqual: 0b110}

// Holds reports whether the comparison is true of items in a relation.
func (op Comparison) Holds(r Relation) bool { return relations[op]>>(r-Before)&1 != 0 }

// Relate compares two atomic items. An untyped one counts as a string.
func Relate(c *Context, a, b Item, texts *collation.Collation) Relation {
	s, t := a.Type(), b.Type()
	switch {
	case s.IsText() && t.IsText():
		if texts == nil {
			c.Read(int(min(a.bits, b.bits)))
			return Relation(strings.Compare(a.Text(), b.Text()))
		}
		c.Spend(int(a.bits + b.bits))
		return Relation(cmp.Compare(texts.Compare(a.Text(), b.Text()), 0))
	case s.IsNumeric() && t.IsNumeric():
		c.spendOn(a)
		c.spendOn(b)
		if s.IsDecimal() && t.IsDecimal() {
			return Relation(compareDecimals(a, b))
		} else if s == DoubleType || t == DoubleType {
			return relateDoubles(a.Double(), b.Double())
		}
		return relateDoubles(float64(a.Float()), float64(b.Float()))
	case s.Primitive() != t.Primitive():
		return Incomparable
	case s.IsMoment():
		order := a.Moment().compare(b.Moment(), c.Zone)
		if s > TimeType {
			return alikeIf(order == 0)
		}
		return Relation(order)
	case s.IsDuration():
		x, y := a.Duration(), b.Duration()
		if s != t || s == DurationType {
			return alikeIf(x == y)
		}
		return Relation(cmp.Or(cmp.Compare(x.Months, y.Months), cmp.Compare(x.Seconds, y.Seconds), cmp.Compare(x.Nanos, y.Nanos)))
	case s == BooleanType:
		return Relation(cmp.Compare(a.bits, b.bits))
	case s == QNameType:
		return alikeIf(a.QName().Expanded() == b.QName().Expanded())
	}
	return Relation(strings.Compare(a.Text(), b.Text()))
}

func relateDoubles(x, y float64) Relation {
	switch {
	case x < y:
		return Before
	case x > y:
		return After
	case x == y:
		return Same
	}
	return Unordered
}

func alikeIf(equal bool) Relation {
	if equal {
		return Alike
	}
	return Unlike
}

// Compare is a value comparison of two atomic items.
func Compare(c *Context, a Item, op Comparison, b Item) bool {
	r := Relate(c, a, b, c.Collation)
	switch {
	case r == Incomparable:
		Raise("XPTY0004", "%s cannot be compared with %s%s", a.Describe(), b.Describe(), castAdvice(a, b))
	case r >= Alike && op > NotEqual:
		Raise("XPTY0004", "%s and %s have no order, and can only be equal or not", a.Describe(), b.Describe())
	}
	return op.Holds(r)
}

// UntypedAs returns the type that an untyped item takes in a general comparison with one of type t.
func UntypedAs(t Type) Type {
	switch {
	case t.IsNumeric():
		return DoubleType
	case t <= EntityType:
		return UntypedAtomicType
	case t.IsDuration():
		return t
	}
	return t.Primitive()
}

// CompareGenerally is a general comparison of two atomic items.
func CompareGenerally(c *Context, a Item, op Comparison, b Item) bool {
	if a.Type() == UntypedAtomicType {
		a = Cast(c, a, UntypedAs(b.Type()))
	} else if b.Type() == UntypedAtomicType {
		b = Cast(c, b, UntypedAs(a.Type()))
	}
	return Compare(c, a, op, b)
}

// AreEqual reports whether two atomic items are equal as fn:deep-equal and fn:distinct-values
// take it: NaN equals NaN, and what cannot be compared is unequal.
func AreEqual(c *Context, a, b Item, texts *collation.Collation) bool {
	r := Relate(c, a, b, texts)
	return r == Same || r == Alike || r == Unordered && a.IsNaN() && b.IsNaN()
}

package types

import (
	"math"
	"math/big"
	"unsafe"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Sequence is the value of an expression. The zero Sequence is empty, and that of one
// item has the item's own three words. A longer one is a range of integers, a typed
// vector, a list of nodes or, failing those, a slice of items.
type Sequence struct {
	// head has an item's Type or a form in its low byte. Above a form is the Type of every
	// item, or AnyItemType; above that of a range, its length.
	head uint64
	// bits is the length; for a range, its first integer; for nodes, where they start too.
	bits uint64
	// data is the first element of the vector, an *xdm.List, or a *big.Int that is added to a range's integers.
	data unsafe.Pointer
}

// A form is how a sequence of several items holds them.
type form uint8

const (
	rangeForm form = iota + 0x80
	itemsForm
	textsForm
	doublesForm
	integersForm
	booleansForm
	nodesForm
	// These stand in an evaluator's variables, and are no values of the language.
	pendingForm
	opaqueForm
)

func (s Sequence) form() form { return form(s.head) }

// IsEmpty reports whether s has no items.
func (s Sequence) IsEmpty() bool { return s.head == 0 }

// IsOne reports whether s has exactly one item.
func (s Sequence) IsOne() bool { return uint8(s.head)-1 < uint8(rangeForm)-1 }

// IsMany reports whether s has more than one item.
func (s Sequence) IsMany() bool { return s.form() >= rangeForm }

// Len returns the number of items.
func (s Sequence) Len() int {
	switch {
	case s.form() > rangeForm:
		return int(uint32(s.bits))
	case s.form() == rangeForm:
		return int(s.head >> 8)
	case s.head == 0:
		return 0
	}
	return 1
}

// Item returns the item of a sequence that has at most one; for none, the zero Item.
func (s Sequence) Item() Item { return Item(s) }

// First returns the first item, or the zero Item.
func (s Sequence) First() Item {
	if s.IsMany() {
		return s.At(0)
	}
	return Item(s)
}

// Type returns the type that every item has as its own, if the form of s tells, and
// otherwise AnyItemType. For an empty sequence it is NoType.
func (s Sequence) Type() Type {
	switch {
	case s.form() < rangeForm:
		return Type(s.head)
	case s.form() == rangeForm:
		return IntegerType
	}
	return Type(s.head >> 8)
}

func elements[T any](s Sequence) []T { return unsafe.Slice((*T)(s.data), int(s.bits)) }

// At returns the item at a place, from 0.
func (s Sequence) At(i int) Item {
	switch s.form() {
	case itemsForm:
		return elements[Item](s)[i]
	case textsForm:
		return Text(Type(s.head>>8), elements[string](s)[i])
	case doublesForm:
		return Double(elements[float64](s)[i])
	case integersForm:
		return Integer(elements[int64](s)[i])
	case booleansForm:
		return Boolean(elements[bool](s)[i])
	case nodesForm:
		l := (*xdm.List)(s.data)
		return Node(l.Document.NodeAt(&l.Postings[int(s.bits>>32)+i]))
	case rangeForm:
		if s.data != nil {
			return BigInteger(new(big.Int).Add((*big.Int)(s.data), big.NewInt(int64(s.bits)+int64(i))))
		}
		return Integer(int64(s.bits) + int64(i))
	}
	return Item(s)
}

// All yields the items in order. A range can be far longer than any memory, so a loop
// that does no other work should use [Context.Each].
func (s Sequence) All(yield func(Item) bool) {
	for i := range s.Len() {
		if !yield(s.At(i)) {
			return
		}
	}
}

var elementSizes = [...]uintptr{
	itemsForm - rangeForm: unsafe.Sizeof(Item{}), textsForm - rangeForm: unsafe.Sizeof(""), doublesForm - rangeForm: 8,
	integersForm - rangeForm: 8, booleansForm - rangeForm: 1, nodesForm - rangeForm: unsafe.Sizeof(index.Posting{}),
}

// Slice returns the items from one place up to another, without copying them.
func (s Sequence) Slice(from, to int) Sequence {
	switch n := to - from; {
	case n <= 0:
		return Sequence{}
	case from < 0 || to > s.Len():
		panic("types: a slice lies outside its sequence")
	case n == 1:
		return Sequence(s.At(from))
	case s.form() == rangeForm:
		return Sequence{uint64(n)<<8 | uint64(rangeForm), s.bits + uint64(from), s.data}
	case s.form() == nodesForm:
		return Sequence{s.head, (s.bits>>32+uint64(from))<<32 | uint64(n), s.data}
	default:
		return Sequence{s.head, uint64(n), unsafe.Add(s.data, uintptr(from)*elementSizes[s.form()-rangeForm])}
	}
}

// MaxRange is the length of the longest range.
const MaxRange = min(1<<56-1, math.MaxInt)

// Range makes n integers that count up from first.
func Range(first int64, n int) Sequence {
	if n <= 1 {
		return Integer(first).Sequence().Slice(0, n)
	}
	return Sequence{head: uint64(n)<<8 | uint64(rangeForm), bits: uint64(first)}
}

// RangeFrom is Range for integers of any size.
func RangeFrom(first Item, n int) Sequence {
	if from, ok := first.Int64(); ok && from <= math.MaxInt64-int64(n) {
		return Range(from, n)
	}
	return Sequence{uint64(n)<<8 | uint64(rangeForm), 0, unsafe.Pointer(first.Rat().Num())}.Slice(0, n)
}

// IsRange reports whether s is several integers that count up from its first.
func (s Sequence) IsRange() bool { return s.form() == rangeForm }

func vector[T any](f form, t Type, values []T) Sequence {
	if len(values) == 0 {
		return Sequence{}
	}
	s := Sequence{uint64(t)<<8 | uint64(f), uint64(len(values)), unsafe.Pointer(unsafe.SliceData(values))}
	if len(values) == 1 {
		return Sequence(s.At(0))
	}
	return s
}

// These make a sequence of a slice, which must not change afterwards.

// Items makes a sequence of any items.
func Items(items []Item) Sequence { return vector(itemsForm, AnyItemType, items) }

// Texts makes a sequence of strings, URIs or untyped values.
func Texts(t Type, texts []string) Sequence { return vector(textsForm, t, texts) }

// Doubles makes a sequence of xs:double.
func Doubles(values []float64) Sequence { return vector(doublesForm, DoubleType, values) }

// Integers makes a sequence of xs:integer.
func Integers(values []int64) Sequence { return vector(integersForm, IntegerType, values) }

// Booleans makes a sequence of xs:boolean.
func Booleans(values []bool) Sequence { return vector(booleansForm, BooleanType, values) }

// Nodes makes a sequence of nodes.
func Nodes(l xdm.List) Sequence {
	switch len(l.Postings) {
	case 0:
		return Sequence{}
	case 1:
		return Sequence(Node(l.Document.NodeAt(&l.Postings[0])))
	}
	return Sequence{uint64(NodeType)<<8 | uint64(nodesForm), uint64(len(l.Postings)), unsafe.Pointer(new(l))}
}

func elementsIf[T any](s Sequence, f form) []T {
	if s.form() != f {
		return nil
	}
	return elements[T](s)
}

// These return the vector of a sequence that has that form, or else nil. Callers use them
// to go faster, and must not change them.

// Items is the reverse of the function [Items].
func (s Sequence) Items() []Item { return elementsIf[Item](s, itemsForm) }

// Texts is the reverse of the function [Texts].
func (s Sequence) Texts() []string { return elementsIf[string](s, textsForm) }

// Doubles is the reverse of the function [Doubles].
func (s Sequence) Doubles() []float64 { return elementsIf[float64](s, doublesForm) }

// Integers is the reverse of the function [Integers].
func (s Sequence) Integers() []int64 { return elementsIf[int64](s, integersForm) }

// Booleans is the reverse of the function [Booleans].
func (s Sequence) Booleans() []bool { return elementsIf[bool](s, booleansForm) }

// Nodes is the reverse of the function [Nodes]. The list's Document is nil if s has another form.
func (s Sequence) Nodes() (l xdm.List) {
	if s.form() == nodesForm {
		l = *(*xdm.List)(s.data)
		l.Postings = l.Postings[s.bits>>32:][:uint32(s.bits)]
	}
	return l
}

// AsTexts returns a vector of texts with another of their types.
func (s Sequence) AsTexts(t Type) Sequence {
	return Sequence{s.head&^0xFF00 | uint64(t)<<8, s.bits, s.data}
}

// vectorSize returns the bytes of a vector's own elements.
func (s Sequence) vectorSize() int64 {
	return int64(s.Len()) * int64(elementSizes[s.form()-rangeForm])
}

// Pending is what an evaluator keeps in a variable that it has yet to compute.
func Pending() Sequence { return Sequence{head: uint64(pendingForm)} }

// IsPending reports whether s came from [Pending].
func (s Sequence) IsPending() bool { return s.form() == pendingForm }

// Opaque lets an evaluator keep something of its own where a value would be. It counts as one item.
func Opaque[T any](own *T) Sequence { return Sequence{uint64(opaqueForm), 1, unsafe.Pointer(own)} }

// FromOpaque is the reverse of [Opaque], and must be given the same T.
func FromOpaque[T any](s Sequence) *T { return (*T)(s.data) }

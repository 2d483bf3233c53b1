package types

import (
	"math"
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Builder makes a sequence from left to right, as a typed vector for as long as its
// items allow. The zero Builder is empty.
type Builder struct {
	form form // 0 while it has at most one piece
	typ  Type
	size int
	only Sequence // that piece, which need never be copied
	// Expected is how many items there will probably be, if that is known before the first.
	Expected int

	items    []Item
	texts    []string
	doubles  []float64
	integers []int64
	booleans []bool
	nodes    xdm.List
}

// Len returns the number of items so far.
func (b *Builder) Len() int { return b.size }

// Grow is [slices.Grow], and charges first.
func Grow[T any](c *Context, vector []T, n int) []T { return room(c, vector, n) }

// room returns a vector with room for n more elements.
func room[T any](c *Context, vector []T, n int) []T {
	if n <= cap(vector)-len(vector) {
		return vector
	}
	return grow(c, vector, n)
}

func grow[T any](c *Context, vector []T, n int) []T {
	if n > math.MaxInt32-len(vector) {
		budget.Abort(budget.ErrMemory)
	}
	more := max(n, min(len(vector), math.MaxInt32-len(vector)), 4)
	c.Charge(int64(len(vector)+more-cap(vector)) * int64(unsafe.Sizeof(vector[0])))
	c.Spend(len(vector) / 4)
	return slices.Grow(vector, more)
}

func formOf(t Type) form {
	switch {
	case t.IsText():
		return textsForm
	case t == NodeType:
		return nodesForm
	case t == DoubleType:
		return doublesForm
	case t == IntegerType:
		return integersForm
	case t == BooleanType:
		return booleansForm
	}
	return itemsForm
}

// Add appends an item, which is not the zero Item.
func (b *Builder) Add(c *Context, item Item) {
	switch {
	case b.size == 0:
		b.only, b.size = Sequence(item), 1
		return
	case b.form == 0:
		b.open(c, b.only)
	}
	switch {
	case b.form == itemsForm:
		b.items = append(room(c, b.items, 1), item)
	case item.Type() != b.typ, b.form == integersForm && item.data != nil,
		b.form == nodesForm && item.data != unsafe.Pointer(b.nodes.Document):
		b.mix(c)
		b.items = append(room(c, b.items, 1), item)
	case b.form == textsForm:
		b.texts = append(room(c, b.texts, 1), item.Text())
	case b.form == doublesForm:
		b.doubles = append(room(c, b.doubles, 1), math.Float64frombits(item.bits))
	case b.form == integersForm:
		b.integers = append(room(c, b.integers, 1), int64(item.bits))
	case b.form == booleansForm:
		b.booleans = append(room(c, b.booleans, 1), item.Boolean())
	default:
		b.nodes.Postings, b.nodes.Shape = append(room(c, b.nodes.Postings, 1), item.Node().Posting()), nil
	}
	b.size++
}

// Append appends the items of a sequence.
func (b *Builder) Append(c *Context, s Sequence) {
	switch {
	case s.IsEmpty():
	case s.IsOne():
		b.Add(c, Item(s))
	case b.size == 0:
		b.only, b.size = s, s.Len()
	default:
		if b.form == 0 {
			b.open(c, b.only)
		}
		b.appendMany(c, s)
	}
}

// open starts the vector with a first piece.
func (b *Builder) open(c *Context, first Sequence) {
	item := first.First()
	b.typ, b.form, b.only = item.Type(), formOf(item.Type()), Sequence{}
	if b.form == nodesForm {
		b.nodes.Document, b.nodes.Shape = item.Node().Document(), first.Nodes().Shape
	}
	b.reserve(c, b.Expected)
	b.size = 1 // so that Add takes it for a later item
	b.appendMany(c, first)
	b.size--
}

func (b *Builder) reserve(c *Context, n int) {
	switch b.form {
	case itemsForm:
		b.items = room(c, b.items, n)
	case textsForm:
		b.texts = room(c, b.texts, n)
	case doublesForm:
		b.doubles = room(c, b.doubles, n)
	case integersForm:
		b.integers = room(c, b.integers, n)
	case booleansForm:
		b.booleans = room(c, b.booleans, n)
	default:
		b.nodes.Postings = room(c, b.nodes.Postings, n)
	}
}

func (b *Builder) appendMany(c *Context, s Sequence) {
	n := s.Len()
	switch same := s.form() == b.form && s.Type() == b.typ; {
	case s.form() == itemsForm && b.form == itemsForm:
		b.items = append(room(c, b.items, n), s.Items()...)
	case same && b.form == textsForm:
		b.texts = append(room(c, b.texts, n), s.Texts()...)
	case same && b.form == doublesForm:
		b.doubles = append(room(c, b.doubles, n), s.Doubles()...)
	case same && b.form == integersForm:
		b.integers = append(room(c, b.integers, n), s.Integers()...)
	case same && b.form == booleansForm:
		b.booleans = append(room(c, b.booleans, n), s.Booleans()...)
	case same && b.form == nodesForm && s.Nodes().Document == b.nodes.Document:
		l := s.Nodes()
		if b.nodes.Postings = append(room(c, b.nodes.Postings, n), l.Postings...); l.Shape != b.nodes.Shape {
			b.nodes.Shape = nil
		}
	default:
		b.reserve(c, n) // so that a range which could never be made real is refused before any of it is
		for i := range n {
			c.Spend(1)
			b.Add(c, s.At(i))
		}
		return
	}
	b.size += n
	c.Spend(n / 4)
}

// mix turns a typed vector into a slice of items.
func (b *Builder) mix(c *Context) {
	typed := b.vector()
	b.items = room(c, b.items, typed.Len()+1)
	for item := range typed.All {
		b.items = append(b.items, item)
	}
	c.Spend(typed.Len())
	b.form = itemsForm
}

func (b *Builder) vector() Sequence {
	switch b.form {
	case itemsForm:
		return Items(b.items)
	case textsForm:
		return Texts(b.typ, b.texts)
	case doublesForm:
		return Doubles(b.doubles)
	case integersForm:
		return Integers(b.integers)
	case booleansForm:
		return Booleans(b.booleans)
	case nodesForm:
		return Nodes(b.nodes)
	}
	return b.only
}

// Sequence returns what has been built. The builder must not be used again.
func (b *Builder) Sequence() Sequence { return b.vector() }

// Concat returns the items of some sequences, end to end.
func Concat(c *Context, parts ...Sequence) Sequence {
	var b Builder
	for _, part := range parts {
		b.Append(c, part)
	}
	return b.Sequence()
}

// ToItems returns a new slice of the items of s.
func ToItems(c *Context, s Sequence) []Item {
	items := grow[Item](c, nil, s.Len())
	for item := range c.Each(s) {
		items = append(items, item)
	}
	return items
}

// Pick returns the items of s at some places, in the form that s has.
func Pick(c *Context, s Sequence, places []int32) Sequence {
	var b Builder
	b.Pick(c, s, places)
	return b.Sequence()
}

// Pick fills an empty builder with the items of s at some places.
func (b *Builder) Pick(c *Context, s Sequence, places []int32) {
	c.Spend(len(places))
	if len(places) == 0 {
		return
	}
	b.form, b.typ, b.size = s.form(), s.Type(), len(places)
	switch s.form() {
	case itemsForm:
		b.items = pick(c, b.items, s.Items(), places)
	case textsForm:
		b.texts = pick(c, b.texts, s.Texts(), places)
	case doublesForm:
		b.doubles = pick(c, b.doubles, s.Doubles(), places)
	case integersForm:
		b.integers = pick(c, b.integers, s.Integers(), places)
	case booleansForm:
		b.booleans = pick(c, b.booleans, s.Booleans(), places)
	case nodesForm:
		l := s.Nodes()
		b.nodes = xdm.List{Document: l.Document, Shape: l.Shape, Postings: pick(c, b.nodes.Postings, l.Postings, places)}
	default:
		if s.IsRange() && s.data == nil {
			b.form, b.integers = integersForm, room(c, b.integers, len(places))
			for _, place := range places {
				b.integers = append(b.integers, int64(s.bits)+int64(place))
			}
			return
		}
		b.form, b.size = 0, 0
		for _, place := range places {
			b.Add(c, s.At(int(place)))
		}
	}
}

func pick[T any](c *Context, dst, values []T, places []int32) []T {
	dst = room(c, dst, len(places))[:len(places)]
	for i, place := range places {
		dst[i] = values[place]
	}
	return dst
}

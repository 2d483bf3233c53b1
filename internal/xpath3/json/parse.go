package json

import (
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Parse is fn:parse-json.
func Parse(c *types.Context, text string, o Options) types.Sequence {
	p := parser{scanner: newScanner(c, text, o)}
	value := p.value()
	p.end()
	return value
}

// A parser makes maps and arrays.
type parser struct {
	scanner
	// The members of the open objects and arrays wait here, until their number is known.
	keys   []string
	values []types.Sequence

	shapes  *[256]shape // the latest for each hash
	members slab[types.Sequence]
	maps    slab[types.Map]
	arrays  slab[types.Array]
}

// A shape is the keys of an object that repeats none. Objects with the same keys in the same order share it.
type shape struct {
	names []string
	keys  *types.Keys
}

// A slab hands out small slices of larger ones, which saves an allocation for each.
type slab[T any] struct {
	free  []T
	taken int
}

func (s *slab[T]) take(n int) []T {
	const most = 512
	if s.taken += n; n > most/8 {
		return make([]T, n)
	}
	if n > len(s.free) {
		s.free = make([]T, min(s.taken, most))
	}
	part := s.free[:n:n]
	s.free = s.free[n:]
	return part
}

func push[T any](c *types.Context, stack *[]T, top T) {
	if n := len(*stack); n == cap(*stack) {
		c.Charge(int64(n) * int64(unsafe.Sizeof(top)))
		*stack = slices.Grow(*stack, max(n, 8))
	}
	*stack = append(*stack, top)
}

func (p *parser) value() types.Sequence {
	switch p.peek() {
	case '{':
		return p.object().Sequence()
	case '[':
		return p.array().Sequence()
	case '"':
		return types.String(p.string()).Sequence()
	case 't':
		p.word("true")
		return types.Boolean(true).Sequence()
	case 'f':
		p.word("false")
		return types.Boolean(false).Sequence()
	case 'n':
		p.word("null")
		return types.Sequence{}
	}
	number, _ := types.ParseDouble(p.number())
	return types.Double(number).Sequence()
}

func (p *parser) array() types.Item {
	start := len(p.values)
	for more := p.open(']'); more; more = p.more(']') {
		push(p.c, &p.values, p.value())
	}
	return p.arrays.take(1)[0].Init(p.c, p.pop(start))
}

// pop takes the values from a place on.
func (p *parser) pop(start int) []types.Sequence {
	members := p.members.take(len(p.values) - start)
	copy(members, p.values[start:])
	p.values = p.values[:start]
	return members
}

func (p *parser) object() types.Item {
	start, firstKey := len(p.values), len(p.keys)
	for more := p.open('}'); more; more = p.more('}') {
		push(p.c, &p.keys, p.key())
		push(p.c, &p.values, p.value())
	}
	names, values := p.keys[firstKey:], p.pop(start)
	p.keys = p.keys[:firstKey]
	known := p.shapeFor(names)
	keys := known.keys
	if keys == nil || !slices.Equal(known.names, names) {
		if keys, values = p.distinct(names, values); len(values) == len(names) {
			known.names, known.keys = append(known.names[:0], names...), keys
		}
	}
	return p.maps.take(1)[0].Init(p.c, keys, values)
}

// shapeFor returns the place for the shape of some keys. A poor hash will do: a clash costs only the sharing.
func (p *parser) shapeFor(names []string) *shape {
	const worthwhile = 1 << 10 // the size of a text
	if len(p.text) < worthwhile {
		return &shape{}
	} else if p.shapes == nil {
		p.shapes = new([256]shape)
	}
	var hash uint32
	for _, name := range names {
		if n := len(name); n > 0 {
			hash += uint32(n)<<16 | uint32(name[0])<<8 | uint32(name[n-1])
		}
		hash *= 0x9E3779B1
	}
	return &p.shapes[hash>>24]
}

// distinct returns an object's keys without their repeats, and keeps the values that go with them.
func (p *parser) distinct(names []string, values []types.Sequence) (*types.Keys, []types.Sequence) {
	keys := new(types.Keys)
	p.c.Charge(int64(unsafe.Sizeof(*keys)))
	for i, name := range names {
		place, isNew := keys.Add(p.c, types.String(name))
		if !isNew {
			p.repeated(name)
		}
		if isNew || p.Duplicates == UseLast {
			values[place] = values[i]
		}
	}
	return keys, values[:keys.Len()]
}

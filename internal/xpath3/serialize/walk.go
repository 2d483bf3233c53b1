package serialize

import (
	"iter"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A step is one thing to write of a value, whose containers are maps, arrays and sequences of other than one item.
type step struct {
	kind  stepKind
	value types.Sequence // a key, a leaf or a container
	depth int            // the containers around it
}

type stepKind uint8

const (
	leaf stepKind = iota
	opening
	closing
	firstMember
	nextMember
	key // it follows firstMember or nextMember
)

// An openContainer is one whose members are being written.
type openContainer struct {
	value   types.Sequence
	next    int
	entries []entry // those of a map from the next on, or some of them
}

type entry struct {
	key   types.Item
	value types.Sequence
}

func isContainer(value types.Sequence) bool {
	return !value.IsOne() || value.Type() == types.MapType || value.Type() == types.ArrayType
}

// sizeOf returns the number of a container's members.
func sizeOf(container types.Sequence) int {
	switch {
	case !container.IsOne():
		return container.Len()
	case container.Type() == types.MapType:
		return container.Item().Map().Len()
	}
	return len(container.Item().Array().Members())
}

// take returns the next member, which has a key only in a map.
func (o *openContainer) take() entry {
	place := o.next
	switch o.next++; {
	case !o.value.IsOne():
		return entry{value: o.value.At(place).Sequence()}
	case o.value.Type() == types.ArrayType:
		return entry{value: o.value.Item().Array().Members()[place]}
	case len(o.entries) == 0:
		o.entries = entriesFrom(o.value.Item().Map(), place)
	}
	e := o.entries[0]
	o.entries = o.entries[1:]
	return e
}

// entriesFrom returns some entries from a place on: more as it goes, so that few passes are needed,
// and what is held stays in proportion to what has been written.
func entriesFrom(m *types.Map, place int) []entry {
	entries := make([]entry, 0, min(m.Len()-place, 16+4*place))
	for key, value := range m.All {
		if place--; place < 0 {
			if entries = append(entries, entry{key, value}); len(entries) == cap(entries) {
				break
			}
		}
	}
	return entries
}

// walk yields the steps of a value. It keeps its own stack, since values can nest deeper than a goroutine's allows.
func walk(value types.Sequence) iter.Seq[step] {
	return func(yield func(step) bool) {
		var open []openContainer
		enter := func(value types.Sequence) bool {
			if !isContainer(value) {
				return yield(step{leaf, value, len(open)})
			}
			open = append(open, openContainer{value: value})
			return yield(step{opening, value, len(open) - 1})
		}
		for more := enter(value); more && len(open) > 0; {
			top := &open[len(open)-1]
			if top.next == sizeOf(top.value) {
				open = open[:len(open)-1]
				more = yield(step{closing, top.value, len(open)})
				continue
			}
			start := step{kind: nextMember, depth: len(open)}
			if top.next == 0 {
				start.kind = firstMember
			}
			member := top.take()
			more = yield(start) && (member.key.Type() == types.NoType || yield(step{key, member.key.Sequence(), len(open)})) && enter(member.value)
		}
	}
}

// bracket returns the one of a pair that goes with an opening or a closing.
func (s step) bracket(pair string) string {
	if s.kind == opening {
		return pair[:len(pair)-1]
	}
	return pair[len(pair)-1:]
}

// isMap reports whether a step's value is one map.
func (s step) isMap() bool { return s.value.IsOne() && s.value.Type() == types.MapType }

package xpath3

import (
	"iter"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Sequence is the value of an expression: any number of items, in order. The zero Sequence is empty.
type Sequence struct {
	value    types.Sequence
	memories *mapped.Set // of the stored documents that its strings may lie in
}

func (s Sequence) item(value types.Item) Item { return Item{value, s.memories} }

// Len returns the number of items.
func (s Sequence) Len() int { return s.value.Len() }

// All yields the items.
func (s Sequence) All() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for i := range s.value.Len() {
			if !yield(s.item(s.value.At(i))) {
				return
			}
		}
	}
}

// First returns the first item, and whether there is one.
func (s Sequence) First() (Item, bool) { return s.item(s.value.First()), !s.value.IsEmpty() }

// Bool returns what boolean() would. It is an error for a value that is neither true nor false,
// such as a date or several numbers.
func (s Sequence) Bool() (holds bool, err error) {
	if s.value.Type() == types.BooleanType && s.value.IsOne() {
		return s.value.Item().Boolean(), nil
	}
	defer s.memories.Guard().Catch(&err)
	if fault := types.Try(func() { holds = types.Truth(s.value) }); fault != nil {
		return false, publicError(fault, s.memories)
	}
	return holds, nil
}

// maxString bounds a string, since a short expression can give a range whose text no memory holds.
const maxString = 256 << 20

// String returns the items' strings, with a space between each two. Past 256 MiB it breaks off, with an ellipsis.
func (s Sequence) String() string {
	if !s.value.IsMany() {
		return s.item(s.value.Item()).String()
	}
	var text strings.Builder
	for i := range s.Len() {
		if text.Len() > maxString {
			return text.String() + "…"
		} else if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(s.item(s.value.At(i)).String())
	}
	return text.String()
}

// An Item is an atomic value, a node, a map, an array or a function. The zero Item is none.
type Item struct {
	value    types.Item
	memories *mapped.Set
}

// String returns the string value. For a map or an array it is JSON, and for a function its name and arity.
func (i Item) String() string {
	if i.memories != nil {
		defer i.memories.Guard().Catch(nil)
	}
	if t := i.value.Type(); t == types.MapType || t == types.ArrayType {
		return i.memories.Own(serialize.Compact(i.value))
	}
	return i.memories.Own(i.value.String())
}

// MarshalJSON writes a number, a boolean, a map or an array as that, and any other item as its string.
func (i Item) MarshalJSON() (_ []byte, err error) {
	defer i.memories.Guard().Catch(&err)
	return []byte(serialize.Compact(i.value)), nil
}

// Node returns the node that the item is, and whether it is one.
func (i Item) Node() (xtwig.Node, bool) {
	if i.value.Type() != types.NodeType {
		return xtwig.Node{}, false
	}
	return bridge.PublicNode(i.value.Node()), true
}

// Type returns the name of the item's type: that of an atomic type, such as xs:decimal, or else
// node(), map(*), array(*) or function(*).
func (i Item) Type() string { return i.value.Type().String() }

package lang

import (
	"io"
	"math"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An Item is one item of a [Value].
type Item struct {
	types.Item
	isXPath1 bool // which writes numbers in its own way
}

// NodeItem makes the item of a node, or for the zero Node the zero Item.
func NodeItem(n xtwig.Node) Item {
	if n == (xtwig.Node{}) {
		return Item{}
	}
	return Item{Item: types.Node(bridge.Node(n))}
}

// Node returns the node that the item is, or the zero Node.
func (i Item) Node() xtwig.Node {
	if i.Type() != types.NodeType {
		return xtwig.Node{}
	}
	return bridge.PublicNode(i.Item.Node())
}

// File returns the name of the file that a node was read from, if [Files.Name] has been told it.
func (i Item) File() string {
	if i.Type() == types.NodeType && i.Item.Node().Document().Origin != nil {
		return i.Item.Node().Document().Origin.File
	}
	return ""
}

// IsStructure reports whether the item is a map or an array.
func (i Item) IsStructure() bool { return i.Type() == types.MapType || i.Type() == types.ArrayType }

// Members returns those of an array.
func (i Item) Members() (members []Value, isArray bool) {
	if i.Type() != types.ArrayType {
		return nil, false
	}
	for _, member := range i.Array().Members() {
		members = append(members, Value{items: member, isXPath3: true})
	}
	return members, true
}

// String returns the string value, or JSON for a map or an array.
func (i Item) String() string {
	switch {
	case i.IsStructure():
		return serialize.Compact(i.Item)
	case i.isXPath1 && i.Type() == types.DoubleType:
		return xdm.NumberValue(i.Double()).String()
	}
	return i.Item.String()
}

// JSON keeps the item's type if JSON has it. A node, NaN or a date is a string.
func (i Item) JSON() string {
	if !i.isXPath1 || i.Type() != types.DoubleType {
		return serialize.Compact(i.Item)
	}
	if i.IsNaN() || math.IsInf(i.Double(), 0) {
		return `"` + i.String() + `"`
	}
	return i.String()
}

// WriteJSON writes [Item.JSON] for a map or an array, however long that is.
func (i Item) WriteJSON(w io.Writer) error { return serialize.WriteCompact(w, i.Item) }

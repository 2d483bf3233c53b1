package lang

import (
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Value is that of an expression in either language, seen as a sequence. The zero Value is empty.
type Value struct {
	released xtwig.Value
	items    types.Sequence
	isXPath3 bool
	isPiece  bool // of a longer value
}

// Text makes the value of text from the command line. In XPath 3.1 it is untyped, as a node's
// text is, so that it can be compared with a number or a date.
func Text(text string) Value {
	return Value{released: bridge.PublicValue(xdm.StringValue(text)), items: types.Text(types.UntypedAtomicType, text).Sequence()}
}

// Document makes the value of another document than the one that is queried, which only XPath 3.1 can use.
func Document(doc *xtwig.Document) Value {
	return Value{items: NodeItem(doc.Root()).Sequence(), isXPath3: true}
}

// unlimited is for copying what is already in memory.
func unlimited() *types.Context {
	c := new(types.Context)
	c.Start(&budget.Budget{Context: context.Background(), Memory: math.MaxInt64})
	return c
}

func (v Value) sequence() types.Sequence {
	switch {
	case v.isXPath3 || !v.items.IsEmpty():
		return v.items
	case v.released.Len() == 1:
		return v.First().Sequence()
	case v.released.Kind() == xtwig.NumberValue && math.Abs(v.released.Number()) < 1<<53 && v.released.Number() == math.Trunc(v.released.Number()):
		return types.Integer(int64(v.released.Number())).Sequence() // which serves wherever a double does, and in 1 to $n too
	}
	return types.FromXPath1(unlimited(), bridge.Value(v.released))
}

func (v Value) inXPath1() (xtwig.Value, bool) {
	var inner xdm.Value
	switch t := v.items.Type(); {
	case !v.isXPath3:
		return v.released, true
	case v.IsNodes():
		nodes := make([]xdm.Node, 0, v.Len())
		for n := range v.Nodes() {
			nodes = append(nodes, bridge.Node(n))
		}
		inner, err := xdm.NodesValue(nodes...)
		return bridge.PublicValue(inner), err == nil
	case v.items.IsMany(), t.IsFunction():
		return v.released, false
	case t == types.BooleanType:
		inner = xdm.BooleanValue(v.items.Item().Boolean())
	case t.IsNumeric():
		inner = xdm.NumberValue(v.items.Item().Double())
	default:
		inner = xdm.StringValue(v.items.Item().String())
	}
	return bridge.PublicValue(inner), true
}

// IsXPath3 reports whether the value is one of XPath 3.1.
func (v Value) IsXPath3() bool { return v.isXPath3 }

// Len returns the number of items.
func (v Value) Len() int {
	switch {
	case v.isXPath3:
		return v.items.Len()
	case v.released.Kind() != xtwig.NodeSetValue:
		return 1
	}
	return v.released.Len()
}

// IsNodes reports whether every item is a node.
func (v Value) IsNodes() bool {
	if !v.isXPath3 {
		return v.released.Kind() == xtwig.NodeSetValue
	}
	if v.items.Type() == types.AnyItemType {
		return !slices.ContainsFunc(v.items.Items(), func(item types.Item) bool { return item.Type() != types.NodeType })
	}
	return v.items.IsEmpty() || v.items.Type() == types.NodeType
}

// IsFalse reports whether the value is just the boolean false, which counts as no result.
func (v Value) IsFalse() bool {
	first := v.First()
	return first.Type() == types.BooleanType && !first.Boolean() && v.Len() == 1 && !v.isPiece
}

// First returns the first item, or the zero Item.
func (v Value) First() Item {
	switch {
	case v.isXPath3:
		return Item{Item: v.items.First()}
	case v.released.Kind() != xtwig.NodeSetValue:
		return Item{types.FromXPath1(nil, bridge.Value(v.released)).Item(), true}
	}
	n, _ := v.released.First()
	return NodeItem(n)
}

// All yields the items.
func (v Value) All(yield func(Item) bool) {
	switch {
	case v.isXPath3:
		v.items.All(func(item types.Item) bool { return yield(Item{Item: item}) })
	case v.released.Kind() != xtwig.NodeSetValue:
		yield(v.First())
	default:
		v.released.Nodes()(func(n xtwig.Node) bool { return yield(NodeItem(n)) })
	}
}

// Nodes yields the items of a value that [Value.IsNodes].
func (v Value) Nodes() iter.Seq[xtwig.Node] {
	if !v.isXPath3 {
		return v.released.Nodes()
	}
	return func(yield func(xtwig.Node) bool) {
		v.All(func(item Item) bool { return yield(item.Node()) })
	}
}

// InOrder returns a value that is all nodes in document order, once each, and any other as it is.
func (v Value) InOrder() Value {
	if v.isXPath3 && v.IsNodes() {
		v.items = types.DocumentOrder(unlimited(), v.items)
	}
	return v
}

// String returns the text for one cell of a table. That is the first node's in XPath 1.0, and in
// 3.1 that of all the items, with a space between each two.
func (v Value) String() string {
	if !v.isXPath3 {
		return v.released.String()
	} else if !v.items.IsMany() {
		return v.First().String()
	}
	const most = 256 << 20 // since a range can be longer than any memory
	var text strings.Builder
	for item := range v.All {
		if text.Len() > most {
			return text.String() + "…"
		}
		text.WriteString(item.String())
		text.WriteByte(' ')
	}
	return strings.TrimSuffix(text.String(), " ")
}

// JSON returns several items of XPath 3.1 as an array.
func (v Value) JSON() string {
	text := serialize.Compact(types.NewArray(unlimited(), []types.Sequence{v.items}))
	return text[1 : len(text)-1]
}

// Describe says what kind of value it is, such as "number", "xs:date" or "3 nodes".
func (v Value) Describe() string {
	switch t := v.items.Type(); {
	case v.IsNodes() && (!v.isXPath3 || v.Len() > 0):
		return show.Count(v.Len(), "node")
	case !v.isXPath3:
		return v.released.Kind().String()
	case v.items.IsOne():
		return strings.TrimSuffix(t.String(), "(*)")
	}
	return show.Count(v.Len(), "item")
}

// Phrase is Describe inside a sentence, such as "a number" or "3 items".
func (v Value) Phrase() string {
	switch kind := v.Describe(); {
	case v.Len() != 1 || v.IsNodes():
		return kind
	case kind[0] == 'x' || kind[0] == 'a':
		return "an " + kind
	default:
		return "a " + kind
	}
}

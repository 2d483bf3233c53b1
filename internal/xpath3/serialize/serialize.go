// Package serialize writes values out as text: by the six output methods of XSLT and XQuery
// Serialization 3.1, which fail by [types.Raise], and as compact JSON, which cannot fail.
package serialize

import (
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Serialize is fn:serialize. Its parameters are a map, an element or an empty sequence.
func Serialize(c *types.Context, value, params types.Sequence) string {
	s := serializer{parameters: defaults(), c: c}
	switch {
	case params.Type() == types.MapType:
		s.readMap(c, params)
	case isParametersElement(params):
		s.readElement(c, params.Item().Node())
	case !params.IsEmpty():
		types.Raise("XPTY0004", "the parameters of serialize() must be a map or an element Q{%s}serialization-parameters, and are %s", outputNamespace, params.Describe())
	}
	return s.serialize(value)
}

// A serializer makes one string.
type serializer struct {
	parameters
	c     *types.Context
	out   types.TextBuilder
	scope scope
}

func (s *serializer) serialize(value types.Sequence) string {
	switch s.settle(); s.method {
	case jsonMethod:
		s.json(value)
	case adaptiveMethod:
		s.adaptive(value)
	case textMethod:
		s.normalize(value, s.plain, func(n xdm.Node) {
			if types.NodeKind(n) == tree.Element {
				s.plain(s.c.NodeText(n))
			}
		})
	default:
		s.document(value)
	}
	return s.out.String()
}

func (s *serializer) write(parts ...string) { s.out.Write(s.c, parts...) }

// normalize gives the children of the document that a sequence stands for: text, which may
// come in pieces, and other nodes.
func (s *serializer) normalize(value types.Sequence, text func(string), markup func(xdm.Node)) {
	child := func(n xdm.Node) {
		if s.c.Spend(4); types.NodeKind(n) == tree.Text {
			text(n.Text())
		} else {
			markup(n)
		}
	}
	previous := types.NoType
	types.Flatten(s.c, value, func(item types.Item) {
		t := item.Type()
		if s.separator != nil && previous != types.NoType {
			text(*s.separator)
		} else if previous.IsAtomic() && t.IsAtomic() {
			text(" ")
		}
		switch previous = t; {
		case t.IsAtomic():
			text(s.stringOf(item))
		case t != types.NodeType, isAttributeOrNamespace(item.Node()):
			types.Raise("SENR0001", "the method %s cannot write %s; the method adaptive can", s.method, item.Describe())
		case types.NodeKind(item.Node()) == tree.Root:
			for n := range types.Children(item.Node()) {
				child(n)
			}
		default:
			child(item.Node())
		}
	})
}

// stringOf returns the string value of an atomic item. That is soon garbage, and is not charged.
func (s *serializer) stringOf(item types.Item) string {
	s.c.Spend(8)
	return item.String()
}

func isAttributeOrNamespace(n xdm.Node) bool {
	kind := types.NodeKind(n)
	return kind == tree.Attribute || kind == tree.Namespace
}

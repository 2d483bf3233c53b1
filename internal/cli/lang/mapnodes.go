package lang

import (
	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// MapNodes returns the value with each node replaced by its version in another document, or left out if it has none.
func (v Value) MapNodes(find func(xtwig.Node) (xtwig.Node, bool)) Value {
	if !v.isXPath3 && v.released.Len() == 0 {
		return v
	}
	m := nodeMapping{unlimited(), find, map[types.Item]types.Item{}}
	mapped := Value{items: m.sequence(v.sequence(), 0), isXPath3: true}
	if !v.isXPath3 {
		released, _ := mapped.inXPath1()
		return Value{released: released}
	}
	return mapped
}

type nodeMapping struct {
	*types.Context
	find func(xtwig.Node) (xtwig.Node, bool)
	done map[types.Item]types.Item // the maps and arrays, which may be shared many times over
}

func (m nodeMapping) sequence(s types.Sequence, depth int) types.Sequence {
	const deepest = 1000
	if s.Type() < types.NodeType || depth > deepest {
		return s
	}
	var items types.Builder
	for item := range s.All {
		switch item.Type() {
		case types.NodeType:
			if n, ok := m.find(Item{Item: item}.Node()); ok {
				items.Add(m.Context, NodeItem(n).Item)
			}
		case types.MapType, types.ArrayType:
			items.Add(m.Context, m.structure(item, depth+1))
		default:
			items.Add(m.Context, item)
		}
	}
	return items.Sequence()
}

func (m nodeMapping) structure(item types.Item, depth int) types.Item {
	if _, ok := m.done[item]; !ok && item.Type() == types.ArrayType {
		var members []types.Sequence
		for _, member := range item.Array().Members() {
			members = append(members, m.sequence(member, depth))
		}
		m.done[item] = types.NewArray(m.Context, members)
	} else if !ok {
		var entries types.MapBuilder
		for key, value := range item.Map().All {
			place, _ := entries.Entry(m.Context, key)
			*place = m.sequence(value, depth)
		}
		m.done[item] = entries.Item(m.Context)
	}
	return m.done[item]
}

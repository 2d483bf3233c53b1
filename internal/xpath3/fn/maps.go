package fn

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func mapIn(arg sequence) *types.Map { return arg.Item().Map() }

func mapSize(_ *context, args []sequence) sequence { return types.Count(mapIn(args[0]).Len()) }

func mapKeys(c *context, args []sequence) sequence {
	var keys types.Builder
	for key := range mapIn(args[0]).All {
		c.Spend(2)
		keys.Add(c, key)
	}
	return keys.Sequence()
}

func mapContains(_ *context, args []sequence) sequence {
	_, has := mapIn(args[0]).Get(args[1].Item())
	return ofBool(has)
}

func mapGet(_ *context, args []sequence) sequence {
	value, _ := mapIn(args[0]).Get(args[1].Item())
	return value
}

func mapFind(c *context, args []sequence) sequence {
	return types.NewArray(c, appendFound(c, nil, args[0], args[1].Item())).Sequence()
}

// appendFound appends the values that a key has in the maps of s, at any depth.
func appendFound(c *context, found []sequence, s sequence, sought item) []sequence {
	if c.Spend(2); s.Type() < types.MapType {
		return found
	}
	c.Descend(1)
	for each := range c.Each(s) {
		switch each.Type() {
		case types.ArrayType:
			for _, member := range each.Array().Members() {
				found = appendFound(c, found, member, sought)
			}
		case types.MapType:
			for key, value := range each.Map().All {
				if types.SameKey(key, sought) {
					found = append(types.Grow(c, found, 1), value)
				}
				found = appendFound(c, found, value, sought)
			}
		}
	}
	c.Ascend(1)
	return found
}

func mapPut(c *context, args []sequence) sequence {
	return mapIn(args[0]).Put(c, args[1].Item(), args[2]).Item().Sequence()
}

func mapEntry(c *context, args []sequence) sequence {
	return types.NewEntry(c, args[0].Item(), args[1]).Sequence()
}

func mapRemove(c *context, args []sequence) sequence {
	m, ledger := mapIn(args[0]), c.OpenLedger()
	for key := range c.Each(args[1]) {
		if m.Len() == 0 {
			break
		}
		m = m.Remove(c, key)
		ledger.Settle(c, m.Item().Sequence())
	}
	return m.Item().Sequence()
}

func mapForEach(c *context, args []sequence) sequence {
	calls := newPairCalls(c, functionIn(args[1]))
	for key, value := range mapIn(args[0]).All {
		calls.add(c, key.Sequence(), value)
	}
	return calls.results.Sequence()
}

package xpath3

import (
	"math"
	"time"

	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Value returns the item as a Go value.
//
//	xs:boolean                          bool
//	xs:integer                          int64, or *big.Int if it does not fit
//	xs:decimal                          *big.Rat
//	xs:double, xs:float                 float64
//	xs:dateTime, xs:date, xs:time       time.Time; in UTC if it has no timezone
//	xs:dayTimeDuration                  time.Duration, if it fits
//	xs:base64Binary, xs:hexBinary       []byte
//	any other atomic value              string
//	a node                              xtwig.Node
//	an array                            []any
//	a map                               map[string]any, by the keys' strings
//
// In a map or an array, no item is nil and several are a []any. What has no such form stays an
// [Item] or a [Sequence]: a function, a map with two keys that have the same string, and whatever
// lies more than 10,000 levels deep or past ten million values.
func (i Item) Value() any {
	defer i.memories.Guard().Catch(nil)
	return (&conversion{maxValues, i.memories}).item(i.value, 0)
}

type conversion struct {
	room     int // for values
	memories *mapped.Set
}

// These bound a conversion, since a small value can stand for a huge one: a range, or an array of the same array twice.
const (
	maxNesting = 10_000
	maxValues  = 10_000_000
)

func (c *conversion) item(item types.Item, depth int) any {
	switch t := item.Type(); {
	case t == types.NoType:
		return nil
	case t == types.NodeType:
		return bridge.PublicNode(item.Node())
	case t < types.NodeType:
		return c.atom(item)
	case t == types.ArrayType && c.takes(len(item.Array().Members()), depth):
		members := make([]any, len(item.Array().Members()))
		for i, member := range item.Array().Members() {
			members[i] = c.sequence(member, depth+1)
		}
		return members
	case t == types.MapType && c.takes(item.Map().Len(), depth):
		entries := make(map[string]any, item.Map().Len())
		for key, value := range item.Map().All {
			entries[c.memories.Own(key.String())] = c.sequence(value, depth+1)
		}
		if len(entries) == item.Map().Len() {
			return entries
		}
	}
	return Item{item, c.memories}
}

func (c *conversion) takes(n, depth int) bool {
	if n > c.room || depth > maxNesting {
		return false
	}
	c.room -= n
	return true
}

func (c *conversion) sequence(s types.Sequence, depth int) any {
	if !s.IsMany() {
		return c.item(s.Item(), depth)
	}
	if !c.takes(s.Len(), depth) {
		return Sequence{s, c.memories}
	}
	items := make([]any, s.Len())
	for i := range items {
		items[i] = c.item(s.At(i), depth)
	}
	return items
}

func (c *conversion) atom(item types.Item) any {
	switch t := item.Type(); {
	case t == types.BooleanType:
		return item.Boolean()
	case t.IsInteger():
		if n, ok := item.As(types.IntegerType).Int64(); ok {
			return n
		}
		return item.Rat().Num()
	case t.IsDecimal():
		return item.Rat()
	case t.IsNumeric():
		return item.Double()
	case t.IsMoment() && t <= types.TimeType:
		m := item.Moment()
		if m.Zone == types.NoZone || m.Zone == 0 {
			return m.Clock()
		}
		return m.Clock().Add(-time.Duration(m.Zone) * time.Minute).In(time.FixedZone("", int(m.Zone)*60))
	case t == types.DayTimeDurationType:
		const most = math.MaxInt64/int64(time.Second) - 1
		if d := item.Duration(); -most <= d.Seconds && d.Seconds <= most {
			return time.Duration(d.Seconds)*time.Second + time.Duration(d.Nanos)
		}
	case t == types.HexBinaryType, t == types.Base64BinaryType:
		return []byte(item.Text())
	}
	return c.memories.Own(item.String())
}

package xpath3

import (
	"math"
	"time"

	"github.com/xtwig/xtwig/internal/bridge"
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
	room := maxValues
	return toGo(i.value, 0, &room)
}

// These bound a conversion, since a small value can stand for a huge one: a range, or an array of the same array twice.
const (
	maxNesting = 10_000
	maxValues  = 10_000_000
)

func toGo(item types.Item, depth int, room *int) any {
	switch t := item.Type(); {
	case t == types.NoType:
		return nil
	case t == types.NodeType:
		return bridge.PublicNode(item.Node())
	case t < types.NodeType:
		return atomToGo(item)
	case t == types.ArrayType && takes(len(item.Array().Members()), depth, room):
		members := make([]any, len(item.Array().Members()))
		for i, member := range item.Array().Members() {
			members[i] = sequenceToGo(member, depth+1, room)
		}
		return members
	case t == types.MapType && takes(item.Map().Len(), depth, room):
		entries := make(map[string]any, item.Map().Len())
		for key, value := range item.Map().All {
			entries[key.String()] = sequenceToGo(value, depth+1, room)
		}
		if len(entries) == item.Map().Len() {
			return entries
		}
	}
	return Item{item}
}

func takes(n, depth int, room *int) bool {
	if n > *room || depth > maxNesting {
		return false
	}
	*room -= n
	return true
}

func sequenceToGo(s types.Sequence, depth int, room *int) any {
	if !s.IsMany() {
		return toGo(s.Item(), depth, room)
	}
	if !takes(s.Len(), depth, room) {
		return Sequence{s}
	}
	items := make([]any, s.Len())
	for i := range items {
		items[i] = toGo(s.At(i), depth, room)
	}
	return items
}

func atomToGo(item types.Item) any {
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
	return item.String()
}

package fn

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func membersIn(arg sequence) []sequence { return arg.Item().Array().Members() }

// blankArray returns an array of n members, which the caller is to fill in with lasting values.
func blankArray(c *context, n int) (array sequence, members []sequence) {
	mark := c.Mark()
	members = types.Grow[sequence](c, nil, n)[:n]
	c.Release(mark) // NewArray charges for them
	return types.NewArray(c, members).Sequence(), members
}

func pickMembers(c *context, members []sequence, places []int32) sequence {
	array, picked := blankArray(c, len(places))
	for i, place := range places {
		picked[i] = members[place]
	}
	return array
}

// spliceMembers returns the array with a member in the place of those from one place up to another.
func spliceMembers(c *context, members []sequence, from, to int, member sequence) sequence {
	array, spliced := blankArray(c, len(members)-(to-from)+1)
	copy(spliced, members[:from])
	spliced[from] = member
	copy(spliced[from+1:], members[to:])
	return array
}

// gapBefore returns the place, from 0, of a position that may be just after the last member.
func gapBefore(members []sequence, position item) int {
	if n := position.Int(); n < 1 || n > len(members)+1 {
		types.Raise("FOAY0001", "the array has %d members, so the position must be from 1 to %d, and is %s", len(members), len(members)+1, position)
	}
	return position.Int() - 1
}

func arraySize(_ *context, args []sequence) sequence { return types.Count(len(membersIn(args[0]))) }

func arrayGet(_ *context, args []sequence) sequence {
	a := args[0].Item().Array()
	return a.Members()[a.Place(args[1].Item())]
}

func arrayPut(c *context, args []sequence) sequence {
	a := args[0].Item().Array()
	place := a.Place(args[1].Item())
	return spliceMembers(c, a.Members(), place, place+1, args[2])
}

func arrayAppend(c *context, args []sequence) sequence {
	return args[0].Item().Array().Append(c, args[1]).Sequence()
}

func arraySubarray(_ *context, args []sequence) sequence {
	a := args[0].Item().Array()
	from := gapBefore(a.Members(), args[1].Item())
	length := len(a.Members()) - from
	if len(args) > 2 {
		switch wanted := args[2].Item(); {
		case wanted.Sign() < 0:
			types.Raise("FOAY0002", "a subarray cannot have the length %s", wanted)
		case wanted.Int() > length:
			types.Raise("FOAY0001", "the array has %d members from position %d on, and not %s", length, from+1, wanted)
		default:
			length = wanted.Int()
		}
	}
	return a.Slice(from, from+length).Sequence()
}

func arrayRemove(c *context, args []sequence) sequence {
	a := args[0].Item().Array()
	n := len(a.Members())
	const removed = -1
	places := types.Grow[int32](c, nil, n)[:n]
	for place := range places {
		places[place] = int32(place)
	}
	for position := range c.Each(args[1]) {
		places[a.Place(position)] = removed
	}
	return pickMembers(c, a.Members(), slices.DeleteFunc(places, func(place int32) bool { return place == removed }))
}

func arrayInsertBefore(c *context, args []sequence) sequence {
	members := membersIn(args[0])
	place := gapBefore(members, args[1].Item())
	return spliceMembers(c, members, place, place, args[2])
}

func arrayHead(_ *context, args []sequence) sequence { return filledArray(args[0]).Members()[0] }

func arrayTail(_ *context, args []sequence) sequence {
	a := filledArray(args[0])
	return a.Slice(1, len(a.Members())).Sequence()
}

func filledArray(arg sequence) *types.Array {
	if len(membersIn(arg)) == 0 {
		types.Raise("FOAY0001", "an empty array has no head and no tail")
	}
	return arg.Item().Array()
}

func arrayReverse(c *context, args []sequence) sequence {
	members := membersIn(args[0])
	array, reversed := blankArray(c, len(members))
	copy(reversed, members)
	slices.Reverse(reversed)
	return array
}

func arrayJoin(c *context, args []sequence) sequence {
	arrays := args[0]
	if arrays.Len() == 2 && len(arrays.At(1).Array().Members()) == 1 { // as in a fold, which then copies nothing
		return arrays.First().Array().Append(c, arrays.At(1).Array().Members()[0]).Sequence()
	}
	var total int64
	for each := range c.Each(arrays) {
		total += int64(len(each.Array().Members()))
	}
	joined, rest := blankArray(c, int(min(total, math.MaxInt)))
	for each := range c.Each(arrays) {
		rest = rest[copy(rest, each.Array().Members()):]
	}
	return joined
}

// callOnMembers is [types.Evaluator.CallEach] for the members of an array.
func callOnMembers(c *context, f *types.Function, members []sequence, yield func(place int, result sequence)) {
	if !slices.ContainsFunc(members, func(member sequence) bool { return !member.IsOne() }) {
		var items types.Builder
		for _, member := range members {
			c.Spend(1)
			items.Add(c, member.Item())
		}
		c.Evaluator.CallEach(f, items.Sequence(), yield)
		return
	}
	arg := make([]sequence, 1)
	for place, member := range members {
		start := c.Used()
		arg[0] = member
		result := f.Call(c, arg)
		c.Retain(start, result)
		yield(place, result)
	}
}

func arrayForEach(c *context, args []sequence) sequence {
	members := membersIn(args[0])
	array, results := blankArray(c, len(members))
	ledger := c.OpenLedger()
	callOnMembers(c, functionIn(args[1]), members, func(place int, result sequence) { results[place] = result })
	ledger.Settle(c, array)
	return array
}

func arrayFilter(c *context, args []sequence) sequence {
	members := membersIn(args[0])
	places := types.Grow[int32](c, nil, len(members))
	callOnMembers(c, functionIn(args[1]), members, func(place int, holds sequence) {
		if holds.Item().Boolean() {
			places = append(places, int32(place))
		}
	})
	return pickMembers(c, members, places)
}

func arrayFoldLeft(c *context, args []sequence) sequence { return foldMembers(c, leftEnd, args) }

func arrayFoldRight(c *context, args []sequence) sequence { return foldMembers(c, rightEnd, args) }

func foldMembers(c *context, end foldEnd, args []sequence) sequence {
	members := membersIn(args[0])
	return foldFrom(c, end, len(members), func(place int) sequence { return members[place] }, args[1], functionIn(args[2]))
}

func arrayForEachPair(c *context, args []sequence) sequence {
	left, right, f := membersIn(args[0]), membersIn(args[1]), functionIn(args[2])
	pair, ledger := make([]sequence, 2), c.OpenLedger()
	array, results := blankArray(c, min(len(left), len(right)))
	for place := range results {
		pair[0], pair[1] = left[place], right[place]
		results[place] = f.Call(c, pair)
		ledger.Settle(c, array)
	}
	return array
}

func arrayFlatten(c *context, args []sequence) sequence {
	if args[0].Type() < types.ArrayType {
		return args[0]
	}
	var flat types.Builder
	types.Flatten(c, args[0], func(each item) { flat.Add(c, each) })
	return flat.Sequence()
}

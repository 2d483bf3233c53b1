package fn

import (
	"math"
	"sort"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func empty(_ *context, args []sequence) sequence { return ofBool(args[0].IsEmpty()) }

func exists(_ *context, args []sequence) sequence { return ofBool(!args[0].IsEmpty()) }

func head(_ *context, args []sequence) sequence { return args[0].First().Sequence() }

func tail(_ *context, args []sequence) sequence { return args[0].Slice(1, args[0].Len()) }

func insertBefore(c *context, args []sequence) sequence {
	s, n := args[0], args[0].Len()
	place := min(max(args[1].Item().Int(), 1)-1, n)
	return types.Concat(c, s.Slice(0, place), args[2], s.Slice(place, n))
}

func remove(c *context, args []sequence) sequence {
	s, n, at := args[0], args[0].Len(), args[1].Item().Int()
	if at < 1 || at > n {
		return s
	}
	return types.Concat(c, s.Slice(0, at-1), s.Slice(at, n))
}

func reverse(c *context, args []sequence) sequence {
	s := args[0]
	if !s.IsMany() {
		return s
	}
	places := types.Grow(c, make([]int32, 0, 32), s.Len())[:s.Len()]
	for i := range places {
		places[i] = int32(len(places) - 1 - i)
	}
	return types.Pick(c, s, places)
}

func subsequence(_ *context, args []sequence) sequence {
	return args[0].Slice(selectedPlaces(args[1:], args[0].Len()))
}

// selectedPlaces returns the places, from 0 and up to n, that a start and an optional length select.
func selectedPlaces(bounds []sequence, n int) (from, to int) {
	first, end := funcs.Round(bounds[0].Item().Double()), math.Inf(1)
	if len(bounds) > 1 {
		end = first + funcs.Round(bounds[1].Item().Double())
	}
	place := func(position float64) int {
		switch {
		case position < 1:
			return 0
		case position > float64(n):
			return n
		}
		return min(int(position)-1, n)
	}
	if first < end { // so neither is NaN
		return place(first), place(end)
	}
	return 0, 0
}

func unordered(_ *context, args []sequence) sequence { return args[0] }

func indexOf(c *context, args []sequence) sequence {
	s, sought, order := args[0], args[1].Item(), collationAt(c, args, 2)
	if s.IsRange() {
		return indexInRange(c, s, sought)
	}
	var positions types.Builder
	found := func(place int) { positions.Add(c, types.Integer(int64(place)+1)) }
	integer, isInteger := sought.Int64()
	switch {
	case s.Texts() != nil && sought.Type().IsText() && order == nil:
		findEqual(c, s.Texts(), sought.Text(), 1+len(sought.Text())/16, found)
	case s.Doubles() != nil && sought.Type().IsNumeric():
		findEqual(c, s.Doubles(), sought.Double(), 1, found)
	case s.Integers() != nil && isInteger:
		findEqual(c, s.Integers(), integer, 1, found)
	default:
		for place := range s.Len() {
			if c.Spend(4); types.Equal.Holds(types.Relate(c, s.At(place), sought, order)) {
				found(place)
			}
		}
	}
	return positions.Sequence()
}

// findEqual is told the work of one comparison.
func findEqual[T comparable](c *context, values []T, sought T, work int, found func(place int)) {
	for place, value := range values {
		if c.Spend(work); value == sought {
			found(place)
		}
	}
}

// indexInRange may find several integers, since those that are long equal the same xs:float.
func indexInRange(c *context, integers sequence, sought item) sequence {
	if !sought.Type().IsNumeric() || sought.IsNaN() {
		return sequence{}
	}
	firstThatIs := func(r types.Relation) int {
		return sort.Search(integers.Len(), func(place int) bool { return types.Relate(c, integers.At(place), sought, nil) >= r })
	}
	from := firstThatIs(types.Same)
	return types.Range(int64(from)+1, firstThatIs(types.After)-from)
}

func zeroOrOne(_ *context, args []sequence) sequence {
	if args[0].IsMany() {
		types.Raise("FORG0003", "zero-or-one was given %s", args[0].Describe())
	}
	return args[0]
}

func oneOrMore(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		types.Raise("FORG0004", "one-or-more was given an empty sequence")
	}
	return args[0]
}

func exactlyOne(_ *context, args []sequence) sequence {
	if !args[0].IsOne() {
		types.Raise("FORG0005", "exactly-one was given %s", args[0].Describe())
	}
	return args[0]
}

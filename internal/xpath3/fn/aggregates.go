package fn

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func count(_ *context, args []sequence) sequence { return types.Count(args[0].Len()) }

func sum(c *context, args []sequence) sequence {
	switch terms := types.UntypedToDoubles(c, args[0]); {
	case !terms.IsEmpty():
		return addUp(c, terms).Sequence()
	case len(args) > 1:
		return args[1]
	}
	return types.Count(0)
}

func avg(c *context, args []sequence) sequence {
	terms := types.UntypedToDoubles(c, args[0])
	if terms.IsEmpty() {
		return terms
	}
	return types.Calculate(c, addUp(c, terms), types.Divide, types.Integer(int64(terms.Len()))).Sequence()
}

// addUp adds one or more terms, from left to right.
func addUp(c *context, terms sequence) item {
	n, total := terms.Len(), terms.First()
	if terms.IsRange() {
		ends := types.Calculate(c, total, types.Add, terms.At(n-1))
		twice := types.Calculate(c, ends, types.Multiply, types.Integer(int64(n)))
		return types.Calculate(c, twice, types.IntegerDivide, types.Integer(2))
	}
	c.Spend(n)
	if doubles := terms.Doubles(); doubles != nil {
		f := doubles[0]
		for _, term := range doubles[1:] {
			f += term
		}
		return types.Double(f)
	}
	if small, ok := addIntegers(terms.Integers()); ok {
		return types.Integer(small)
	}
	if t := total.Type(); !t.IsNumeric() && t != types.YearMonthDurationType && t != types.DayTimeDurationType {
		types.Raise("FORG0006", "%s cannot be added up: only numbers, xs:yearMonthDuration and xs:dayTimeDuration can", total.Describe())
	}
	ledger := c.OpenLedger()
	for term := range c.Each(terms.Slice(1, n)) {
		if s, t := total.Type(), term.Type(); s != t && (!s.IsNumeric() || !t.IsNumeric()) {
			types.Raise("FORG0006", "%s cannot be added to %s", term.Describe(), terms.First().Describe())
		}
		total = types.Calculate(c, total, types.Add, term)
		ledger.Settle(c, total.Sequence())
	}
	return total
}

// addIntegers reports false if there are none, or their sum overflows.
func addIntegers(terms []int64) (total int64, ok bool) {
	var overflow int64
	for _, term := range terms {
		next := total + term
		total, overflow = next, overflow|(total^next)&(term^next)
	}
	return total, terms != nil && overflow >= 0
}

func greatest(c *context, args []sequence) sequence { return extreme(c, args, types.After) }

func least(c *context, args []sequence) sequence { return extreme(c, args, types.Before) }

// extreme returns the first value to which no other stands in a relation, or else NaN.
func extreme(c *context, args []sequence, beyond types.Relation) sequence {
	values, order := toCommonType(c, types.UntypedToDoubles(c, args[0])), collationAt(c, args, 1)
	switch {
	case values.IsEmpty():
		return values
	case values.IsRange() && beyond == types.After:
		return values.At(values.Len() - 1).Sequence()
	case values.IsRange():
		return values.First().Sequence()
	case values.Doubles() != nil:
		return types.Double(extremeOf(c, values.Doubles(), beyond)).Sequence()
	case values.Integers() != nil:
		return types.Integer(extremeOf(c, values.Integers(), beyond)).Sequence()
	}
	best := values.First()
	for value := range c.Each(values) {
		switch r := types.Relate(c, value, best, order); {
		case r == types.Incomparable:
			types.Raise("FORG0006", "%s cannot be compared with %s", value.Describe(), best.Describe())
		case r == types.Alike, r == types.Unlike:
			types.Raise("FORG0006", "there is no order between %s and %s", value.Describe(), best.Describe())
		case r == beyond, r == types.Unordered && value.IsNaN():
			best = value
		}
	}
	return best.Sequence()
}

func extremeOf[T int64 | float64](c *context, values []T, beyond types.Relation) T {
	if c.Spend(len(values)); beyond == types.After {
		return slices.Max(values)
	}
	return slices.Min(values)
}

// toCommonType promotes numbers of several primitive types to one, and URIs among strings to strings.
func toCommonType(c *context, values sequence) sequence {
	var seen uint64 // a bit for each primitive type
	c.Spend(len(values.Items()))
	for _, value := range values.Items() {
		seen |= 1 << value.Type().Primitive()
	}
	for _, t := range [...]types.Type{types.DoubleType, types.FloatType, types.StringType} {
		if seen&(1<<t) != 0 && seen != 1<<t {
			return types.Promote(c, values, t)
		}
	}
	return values
}

package fn

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func functionLookup(c *context, args []sequence) sequence {
	name, arity, focus := args[0].Item().QName().Expanded(), args[1].Item().Int(), args[2:]
	if own := c.Functions[types.FunctionName{Name: name, Arity: arity}]; own != nil {
		return own.Item().Sequence()
	}
	if d := Lookup(name); d != nil && d.Takes(arity) {
		return d.Function(c, arity, focus).Item().Sequence()
	}
	return sequence{}
}

func functionName(_ *context, args []sequence) sequence {
	if name := functionIn(args[0]).Name; name.Local != "" {
		return name.Item().Sequence()
	}
	return sequence{}
}

func functionArity(_ *context, args []sequence) sequence {
	return types.Count(len(functionIn(args[0]).Params))
}

func functionIn(arg sequence) *types.Function { return arg.Item().Function() }

func forEach(c *context, args []sequence) sequence {
	var results types.Builder
	c.Evaluator.CallEach(functionIn(args[1]), args[0], func(_ int, result sequence) { results.Append(c, result) })
	return results.Sequence()
}

func filter(c *context, args []sequence) sequence {
	items := args[0]
	var kept types.Builder
	var places []int32 // they keep a vector's form, but a range may be too long for them
	c.Evaluator.CallEach(functionIn(args[1]), items, func(place int, holds sequence) {
		switch {
		case !holds.Item().Boolean():
		case items.IsRange():
			kept.Add(c, items.At(place))
		default:
			places = append(types.Grow(c, places, 1), int32(place))
		}
	})
	kept.Pick(c, items, places)
	return kept.Sequence()
}

func foldLeft(c *context, args []sequence) sequence {
	return foldFrom(c, leftEnd, args[0].Len(), itemsOf(args[0]), args[1], functionIn(args[2]))
}

func foldRight(c *context, args []sequence) sequence {
	return foldFrom(c, rightEnd, args[0].Len(), itemsOf(args[0]), args[1], functionIn(args[2]))
}

// valuesByPlace lets the items of a sequence and the members of an array share a loop.
type valuesByPlace func(place int) sequence

func itemsOf(s sequence) valuesByPlace {
	return func(place int) sequence { return s.At(place).Sequence() }
}

// A foldEnd is where a fold starts, and the place of what it has so far among the function's arguments.
type foldEnd int

const (
	leftEnd foldEnd = iota
	rightEnd
)

func foldFrom(c *context, end foldEnd, n int, value valuesByPlace, soFar sequence, f *types.Function) sequence {
	f = f.Uncoerced() // the signature that a fold asks for refuses nothing
	pair, ledger := make([]sequence, 2), c.OpenLedger()
	for place := range n {
		if end == rightEnd {
			place = n - 1 - place
		}
		pair[end], pair[1-end] = soFar, value(place)
		soFar = f.Call(c, pair)
		ledger.Settle(c, soFar)
	}
	return soFar
}

func forEachPair(c *context, args []sequence) sequence {
	calls := newPairCalls(c, functionIn(args[2]))
	for place := range min(args[0].Len(), args[1].Len()) {
		calls.add(c, args[0].At(place).Sequence(), args[1].At(place).Sequence())
	}
	return calls.results.Sequence()
}

// pairCalls puts the results of a function of two arguments end to end.
type pairCalls struct {
	f       *types.Function
	pair    [2]sequence
	results types.Builder
	ledger  types.Ledger
}

func newPairCalls(c *context, f *types.Function) *pairCalls {
	return &pairCalls{f: f, ledger: c.OpenLedger()}
}

func (p *pairCalls) add(c *context, first, second sequence) {
	p.pair = [2]sequence{first, second}
	p.results.Append(c, p.f.Call(c, p.pair[:]))
	p.ledger.SettleBuilder(c, &p.results)
}

func apply(c *context, args []sequence) sequence {
	f, members := functionIn(args[0]), membersIn(args[1])
	if len(members) != len(f.Params) {
		types.Raise("FOAP0001", "%s cannot be applied to an array of %d members", args[0].Describe(), len(members))
	}
	return f.Call(c, slices.Clone(members))
}

func loadXQueryModule(*context, []sequence) sequence {
	types.Raise("FOQM0006", "load-xquery-module needs an XQuery processor, and there is none")
	return sequence{}
}

func transform(*context, []sequence) sequence {
	types.Raise("FOXT0004", "transform is disabled, since there is no XSLT processor")
	return sequence{}
}

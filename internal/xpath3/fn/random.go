package fn

import (
	"hash/fnv"
	"io"
	"math/rand/v2"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func randomNumberGenerator(c *context, args []sequence) sequence {
	seed := optional(args, 0).Item()
	if seed.Type() == types.NoType {
		seed = types.MomentOf(c.Now).Item(types.DateTimeType)
	}
	// Unlike types.Hash, this is the same in every process.
	written, hash := c.StringValue(seed), fnv.New64a()
	c.Spend(len(written))
	_, _ = io.WriteString(hash, written)
	return newGenerator(c, *rand.NewPCG(hash.Sum64(), 0))
}

// newGenerator makes the map for a state. Its functions work on copies of that, so each call gives the same.
func newGenerator(c *context, state rand.PCG) sequence {
	const size, mantissaBits = 512, 53
	c.Charge(size)
	number, shuffleSeed := float64(state.Uint64()>>(64-mantissaBits))/(1<<mantissaBits), state.Uint64()

	anyItems, generator := types.Many(types.AnyItemType), types.One(types.MapType)
	generator.Signature = &types.Signature{Params: []types.SequenceType{types.One(types.StringType)}, Result: types.One(types.AnyItemType)}
	next := &types.Function{
		Signature: types.Signature{Result: generator},
		Code:      types.CodeFunc(func(c *context, _ []sequence) sequence { return newGenerator(c, state) }),
	}
	permute := &types.Function{
		Signature: types.Signature{Params: []types.SequenceType{anyItems}, Result: anyItems},
		Code:      types.CodeFunc(func(c *context, args []sequence) sequence { return shuffle(c, args[0], shuffleSeed) }),
	}

	var entries types.MapBuilder
	put := func(key string, value item) {
		place, _ := entries.Entry(c, types.String(key))
		*place = value.Sequence()
	}
	put("number", types.Double(number))
	put("next", next.Item())
	put("permute", permute.Item())
	return entries.Item(c).Sequence()
}

func shuffle(c *context, s sequence, seed uint64) sequence {
	items := types.ToItems(c, s)
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(items), func(i, j int) {
		c.Spend(4)
		items[i], items[j] = items[j], items[i]
	})
	return types.Items(items)
}

package fn

import (
	"unsafe"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A mergePolicy says what map:merge does with two entries of the same key.
type mergePolicy uint8

const (
	mergeFirst mergePolicy = iota
	mergeLast
	mergeBoth
	mergeNeither
)

func mergePolicyOf(c *context, options sequence) mergePolicy {
	if options.IsEmpty() {
		return mergeFirst
	}
	option, has := mapIn(options).Get(types.String("duplicates"))
	if !has {
		return mergeFirst
	}
	want := types.One(types.StringType)
	switch name := text(types.Convert(c, option, &want, types.Role{What: "the option duplicates of map:merge"})); name {
	case "use-first", "use-any":
	case "use-last":
		return mergeLast
	case "combine":
		return mergeBoth
	case "reject":
		return mergeNeither
	default:
		types.Raise("FOJS0005", "the option duplicates is %s, and must be reject, use-first, use-last, use-any or combine", types.Quote(name))
	}
	return mergeFirst
}

func mapMerge(c *context, args []sequence) sequence {
	all, policy := args[0], mergePolicyOf(c, optional(args, 1))
	largest, most, total := 0, 0, int64(0)
	for place := range all.Len() {
		c.Spend(1)
		n := all.At(place).Map().Len()
		if total += int64(n); n > most {
			largest, most = place, n
		}
	}
	// Putting an entry costs about as much as copying this many.
	const putCost = 32
	if putCost*(total-int64(most)) >= int64(most) {
		return policy.copyAll(c, all).Item().Sequence()
	}
	m := all.At(largest).Map()
	m = policy.putAll(c, m, all.Slice(0, largest), true)
	m = policy.putAll(c, m, all.Slice(largest+1, all.Len()), false)
	return m.Item().Sequence()
}

// copyAll makes a new map of the entries of some maps.
func (p mergePolicy) copyAll(c *context, all sequence) *types.Map {
	if all.IsOne() {
		return mapIn(all)
	}
	keys := new(types.Keys)
	var values []sequence
	var combined []*types.Builder // by place, for the keys that have had a second value
	for each := range c.Each(all) {
		for key, value := range each.Map().All {
			switch place, isNew := keys.Add(c, key); {
			case isNew:
				values = append(types.Grow(c, values, 1), value)
			case p == mergeLast:
				keys.Replace(place, key)
				values[place] = value
			case p == mergeBoth:
				combined = types.Grow(c, combined, len(values)-len(combined))[:len(values)]
				if combined[place] == nil {
					c.Charge(int64(unsafe.Sizeof(types.Builder{})))
					combined[place] = new(types.Builder)
					combined[place].Append(c, values[place])
				}
				combined[place].Append(c, value)
			case p == mergeNeither:
				rejectDuplicateKey(key)
			}
		}
	}
	for place, b := range combined {
		if b != nil {
			values[place] = b.Sequence()
		}
	}
	return new(types.Map).Init(c, keys, values).Map()
}

// putAll merges some small maps into a large one, which they come before or after.
func (p mergePolicy) putAll(c *context, large *types.Map, small sequence, before bool) *types.Map {
	if small.IsEmpty() {
		return large
	}
	for key, value := range p.copyAll(c, small).All {
		c.Spend(8)
		switch own, has := large.Get(key); {
		case !has:
		case p == mergeNeither:
			rejectDuplicateKey(key)
		case p == mergeBoth && before:
			value = types.Concat(c, value, own)
		case p == mergeBoth:
			value = types.Concat(c, own, value)
		case before == (p == mergeLast):
			continue
		}
		large = large.Put(c, key, value)
	}
	return large
}

func rejectDuplicateKey(key item) {
	types.Raise("FOJS0003", "%s is a key of more than one of the maps, and the option duplicates is reject", key.Describe())
}

package fn

import (
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/simd"
	"github.com/xtwig/xtwig/internal/xpath3/collation"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// This file has the functions that compare strings, or find one in another.

func compare(c *context, args []sequence) sequence {
	order := collationAt(c, args, 2)
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return sequence{}
	}
	return types.Count(int(types.Relate(c, args[0].Item(), args[1].Item(), order)))
}

func codepointEqual(c *context, args []sequence) sequence {
	if args[0].IsEmpty() || args[1].IsEmpty() {
		return sequence{}
	}
	return ofBool(types.AreEqual(c, args[0].Item(), args[1].Item(), nil))
}

func collationKey(c *context, args []sequence) sequence {
	return types.Text(types.Base64BinaryType, keyUnder(c, collationAt(c, args, 1), text(args[0]))).Sequence()
}

func keyUnder(c *context, order *collation.Collation, s string) string {
	if order == nil {
		return s
	}
	const bytesPerByte = 6 // a weight at each of three levels
	c.Charge(bytesPerByte * int64(len(s)))
	c.Spend(len(s))
	return order.Key(s)
}

// withCollationKeys puts its key in the place of each text, so that they compare by code points.
func withCollationKeys(c *context, atoms sequence, order *collation.Collation) sequence {
	if t := atoms.Type(); order == nil || !t.IsText() && t != types.AnyItemType {
		return atoms
	}
	var keys types.Builder
	for atom := range c.Each(atoms) {
		if atom.Type().IsText() {
			atom = types.String(keyUnder(c, order, atom.Text()))
		}
		keys.Add(c, atom)
	}
	return keys.Sequence()
}

func containsToken(c *context, args []sequence) sequence {
	order, sought := collationAt(c, args, 2), types.String(types.TrimSpace(text(args[1])))
	if sought.Text() == "" {
		return ofBool(false)
	}
	for list := range c.Each(args[0]) {
		c.Read(4 * len(list.Text()))
		for token := range funcs.Tokens(list.Text()) {
			if token == sought.Text() || order != nil && types.AreEqual(c, types.String(token), sought, order) {
				return ofBool(true)
			}
		}
	}
	return ofBool(false)
}

// substringCollation returns the collation of a function that seeks its second argument in its first.
func substringCollation(c *context, args []sequence) *collation.Collation {
	order := collationAt(c, args, 2)
	if !order.MatchesSubstrings() {
		types.Raise("FOCH0004", "the collation %q weighs digits as whole numbers, so it cannot match a part of a string", order.URI())
	}
	return order
}

// findSubstring returns the bounds of the second argument's first match in the first, or -1, -1.
func findSubstring(c *context, args []sequence) (start, end int) {
	s, sought := text(args[0]), text(args[1])
	if order := substringCollation(c, args); order != nil || len(s) > textPiece {
		return order.Index(&c.Meter, s, sought)
	}
	c.Read(len(s))
	if start = simd.Index(s, sought); start < 0 {
		return -1, -1
	}
	return start, start + len(sought)
}

func contains(c *context, args []sequence) sequence {
	start, _ := findSubstring(c, args)
	return ofBool(start >= 0)
}

func startsWith(c *context, args []sequence) sequence {
	return ofBool(substringCollation(c, args).HasPrefix(&c.Meter, text(args[0]), text(args[1])))
}

func endsWith(c *context, args []sequence) sequence {
	return ofBool(substringCollation(c, args).HasSuffix(&c.Meter, text(args[0]), text(args[1])))
}

func substringBefore(c *context, args []sequence) sequence {
	start, _ := findSubstring(c, args)
	return ofString(text(args[0])[:max(start, 0)])
}

func substringAfter(c *context, args []sequence) sequence {
	if _, end := findSubstring(c, args); end >= 0 {
		return ofString(text(args[0])[end:])
	}
	return ofString("")
}

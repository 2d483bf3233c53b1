package fn

import (
	"math"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func distinctValues(c *context, args []sequence) sequence {
	atoms, order := args[0], collationAt(c, args, 1)
	if !atoms.IsMany() || atoms.IsRange() {
		return atoms
	}
	mark := c.Mark()
	places := firstOccurrences(c, withCollationKeys(c, atoms, order))
	if c.Release(mark); len(places) == atoms.Len() {
		return atoms
	}
	return types.Pick(c, atoms, places)
}

// firstOccurrences returns the places of the atomic items that equal none before them.
func firstOccurrences(c *context, atoms sequence) []int32 {
	var d distinctPlaces
	switch texts, doubles, integers := atoms.Texts(), atoms.Doubles(), atoms.Integers(); {
	case texts != nil:
		for place, s := range texts {
			c.Read(len(s))
			d.offer(c, place, types.HashText(s), func(earlier int32) bool { return texts[earlier] == s })
		}
	case doubles != nil:
		for place, f := range doubles {
			d.offer(c, place, types.HashDouble(f), func(earlier int32) bool {
				return doubles[earlier] == f || math.IsNaN(f) && math.IsNaN(doubles[earlier])
			})
		}
	case integers != nil:
		for place, n := range integers {
			// The low bits tell apart long integers that are near one double.
			d.offer(c, place, types.HashDouble(float64(n))+uint64(n)%1024<<10, func(earlier int32) bool { return integers[earlier] == n })
		}
	default:
		coarsest := coarsestNumberType(c, atoms)
		for place := range atoms.Len() {
			atom := atoms.At(place)
			d.offer(c, place, hashAmong(c, atom, coarsest), func(earlier int32) bool {
				c.Spend(4)
				return types.AreEqual(c, atoms.At(int(earlier)), atom, nil)
			})
		}
	}
	return d.places
}

// distinctPlaces are those of the first occurrences so far.
type distinctPlaces struct {
	table  types.HashTable
	places []int32
}

func (d *distinctPlaces) offer(c *context, place int, hash uint64, equals func(earlier int32) bool) {
	c.Spend(4)
	if d.table.Find(hash, func(number int32) bool { return equals(d.places[number]) }) < 0 {
		d.table.Add(c, hash)
		d.places = append(types.Grow(c, d.places, 1), int32(place))
	}
}

// coarsestNumberType returns the least precise of xs:float, xs:double and xs:decimal that is among some items.
func coarsestNumberType(c *context, atoms sequence) types.Type {
	coarsest := types.DecimalType
	for atom := range c.Each(atoms) {
		switch atom.Type() {
		case types.FloatType:
			return types.FloatType
		case types.DoubleType:
			coarsest = types.DoubleType
		}
	}
	return coarsest
}

// hashAmong is equal for equal items, where numbers may be compared in a type as coarse as that.
func hashAmong(c *context, atom item, coarsest types.Type) uint64 {
	switch t := atom.Type(); {
	case t.IsText(), t == types.HexBinaryType, t == types.Base64BinaryType:
		c.Read(len(atom.Text()))
	case t.IsNumeric() && coarsest == types.FloatType:
		return types.HashDouble(float64(atom.Float()))
	case t.IsNumeric() && coarsest == types.DecimalType && math.Abs(atom.Double()) >= 1<<53:
		digits := atom.String()
		c.Spend(len(digits))
		return types.HashText(digits)
	}
	return types.Hash(atom, c.Zone)
}

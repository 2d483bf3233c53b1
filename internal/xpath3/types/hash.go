package types

import (
	"hash/maphash"
	"math"
	"math/bits"
)

var hashSeed = maphash.MakeSeed()

// numberSeed keeps anyone from choosing numbers that collide.
var numberSeed = maphash.String(hashSeed, "")

// HashText is [Hash] of a string.
func HashText(text string) uint64 { return maphash.String(hashSeed, text) }

// HashDouble is [Hash] of a number.
func HashDouble(f float64) uint64 {
	if f == 0 || math.IsNaN(f) {
		return 0
	}
	return scramble(math.Float64bits(f))
}

func scramble(n uint64) uint64 {
	high, low := bits.Mul64(n^numberSeed, 0x9E3779B97F4A7C15)
	high, low = bits.Mul64(high^low, 0xD6E8FEB86659FD93)
	return high ^ low
}

// Hash is equal for atomic items that are the same key of a map. It also is for those that are
// equal by code points and under an implicit timezone, unless only one of them is an xs:float.
func Hash(item Item, implicitZone int) uint64 {
	switch t := item.Type(); {
	case t.IsNumeric():
		return HashDouble(item.Double())
	case t.IsMoment():
		return scramble(uint64(item.Moment().instant(implicitZone)) ^ uint64(item.Moment().Nanos)<<34)
	case t.IsDuration():
		d := item.Duration()
		return scramble(uint64(d.Months)<<44 ^ uint64(d.Seconds) ^ uint64(d.Nanos)<<30)
	case t == BooleanType:
		return scramble(item.bits)
	case t == QNameType:
		return HashText(item.QName().Local) ^ scramble(HashText(item.QName().URI))
	}
	return HashText(item.Text())
}

// SameKey is op:same-key, which depends on no context and is transitive.
func SameKey(a, b Item) bool {
	s, t := a.Type(), b.Type()
	switch {
	case s.IsText():
		return t.IsText() && a.Text() == b.Text()
	case s.IsDecimal() && t.IsDecimal():
		return compareDecimals(a, b) == 0
	case s.IsNumeric() && t.IsNumeric():
		x, y := a.Double(), b.Double()
		if x != y || s.IsFloating() && t.IsFloating() {
			return x == y || math.IsNaN(x) && math.IsNaN(y)
		}
		return !math.IsInf(x, 0) && a.Rat().Cmp(b.Rat()) == 0
	case s.Primitive() != t.Primitive():
		return false
	case s.IsMoment():
		x, y := a.Moment(), b.Moment()
		return (x.Zone == NoZone) == (y.Zone == NoZone) && x.compare(y, 0) == 0
	case s.IsDuration():
		return a.Duration() == b.Duration()
	case s == BooleanType:
		return a.bits == b.bits
	case s == QNameType:
		return a.QName().Expanded() == b.QName().Expanded()
	}
	return a.Text() == b.Text()
}

// A HashTable numbers distinct keys from 0, in the order in which they are added. Its user
// keeps the keys. The zero HashTable is empty.
type HashTable struct {
	slots []hashSlot // at most half full; their number is a power of two
	count int32
}

type hashSlot struct {
	hash   uint32
	number int32 // plus one, so that 0 is a free slot
}

// Find returns the number of the key with a hash for which is holds, or -1.
func (t *HashTable) Find(hash uint64, is func(number int32) bool) int32 {
	for i, mask := uint32(hash), uint32(len(t.slots)-1); len(t.slots) > 0; i++ {
		if slot := t.slots[i&mask]; slot.number == 0 || slot.hash == uint32(hash) && is(slot.number-1) {
			return slot.number - 1
		}
	}
	return -1
}

// Add returns the number for a key that Find did not find.
func (t *HashTable) Add(c *Context, hash uint64) int32 {
	t.Reserve(c, int(t.count)+1)
	t.count++
	t.put(hashSlot{uint32(hash), t.count})
	return t.count - 1
}

// Reserve makes room for so many keys in all.
func (t *HashTable) Reserve(c *Context, keys int) {
	if 2*keys > len(t.slots) {
		t.resize(c, 1<<bits.Len(uint(max(2*keys-1, 2*len(t.slots)-1, 15))))
	}
}

func (t *HashTable) resize(c *Context, size int) {
	c.Charge(8 * int64(size-len(t.slots)))
	c.Spend(len(t.slots))
	old := t.slots
	t.slots = make([]hashSlot, size)
	for _, slot := range old {
		if slot.number != 0 {
			t.put(slot)
		}
	}
}

func (t *HashTable) put(slot hashSlot) {
	i, mask := slot.hash, uint32(len(t.slots)-1)
	for t.slots[i&mask].number != 0 {
		i++
	}
	t.slots[i&mask] = slot
}

package types

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"unsafe"
)

// An exact number is a coefficient over a power of ten, whose exponent is its scale. An integer
// has the scale 0. The coefficient is an int64 until that, or the scale, is too small.

// A bigDecimal is an exact number that an Item cannot hold by itself.
type bigDecimal struct {
	coefficient big.Int
	scale       int
}

// maxScale is the largest that an Item holds: 10 to that power is an int64.
const maxScale = 18

// MaxDigits bounds the digits of an exact number on each side of its point. Arithmetic on so many
// takes well under a millisecond, and squaring a number again and again soon ends.
const MaxDigits = 10_000

// quotientScale is the digits after the point of a quotient that has no end, as in Saxon.
const quotientScale = 18

var powersOfTen = [maxScale + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Integer makes an xs:integer.
func Integer(n int64) Item { return Item{head: uint64(IntegerType), bits: uint64(n)} }

// Count makes the sequence of one xs:integer.
func Count(n int) Sequence { return Sequence(Integer(int64(n))) }

// Decimal makes the xs:decimal of a coefficient over 10 to the power of a scale, which is at most 18.
func Decimal(coefficient int64, scale int) Item {
	return Item{head: uint64(DecimalType) | uint64(scale)<<8, bits: uint64(coefficient)}
}

// Int64 returns the value of an xs:integer that is not of a derived type, if it is that small.
// For any other item it reports false.
func (i Item) Int64() (int64, bool) {
	return int64(i.bits), i.head == uint64(IntegerType) && i.data == nil
}

// Int returns the value of an integer of any type, or the nearest that an int has.
func (i Item) Int() int {
	if i.data != nil {
		return i.big().coefficient.Sign() * math.MaxInt
	}
	return int(min(max(int64(i.bits), -math.MaxInt), math.MaxInt))
}

func (i Item) scale() int { return int(uint8(i.head >> 8)) }

func (i Item) big() *bigDecimal {
	if i.data != nil {
		return (*bigDecimal)(i.data)
	}
	d := &bigDecimal{scale: i.scale()}
	d.coefficient.SetInt64(int64(i.bits))
	return d
}

func (d *bigDecimal) size() int64 { return int64(64 + d.coefficient.BitLen()/8) }

// spendOn accounts for an operation on a number of any type, which takes long only if that is huge.
func (c *Context) spendOn(number Item) {
	if d := (*bigDecimal)(number.data); d != nil {
		c.Spend(int(d.size()) + d.scale)
	}
}

// ChargeNumber accounts for a number of any type that has just been made, and returns it.
func (c *Context) ChargeNumber(number Item) Item {
	if number.data != nil {
		c.Charge(number.big().size())
		c.spendOn(number)
	}
	return number
}

// trimmedScale is the least scale that holds the number.
func (i Item) trimmedScale() int {
	if i.data != nil {
		return i.big().scale
	}
	scale := i.scale()
	for n := int64(i.bits); scale > 0 && n%10 == 0; n /= 10 {
		scale--
	}
	return scale
}

func bigPowerOfTen(exponent int) *big.Int {
	if exponent <= maxScale {
		return big.NewInt(powersOfTen[exponent])
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}

// item takes over d, and returns its item. It reports false if d has too many digits.
func (d *bigDecimal) item(t Type) (Item, bool) {
	if d.scale > MaxDigits {
		d = d.round(MaxDigits, HalfToEven)
	}
	if d.scale > 0 && (d.scale > maxScale || !d.coefficient.IsInt64()) {
		d.trim()
	}
	if d.scale <= maxScale && d.coefficient.IsInt64() {
		return Decimal(d.coefficient.Int64(), d.scale).As(t), true
	}
	const bitsPerDigit = 3.3219281
	return Item{head: uint64(t), data: unsafe.Pointer(d)}, float64(d.coefficient.BitLen()-1) <= bitsPerDigit*float64(MaxDigits+d.scale)
}

// trim drops the zeros at the end of the fraction.
func (d *bigDecimal) trim() {
	var quotient, remainder big.Int
	for step := min(d.scale, 16); step > 0 && d.coefficient.Bit(0) == 0; step = min(step, d.scale) {
		if quotient.QuoRem(&d.coefficient, bigPowerOfTen(step), &remainder); remainder.Sign() == 0 {
			d.coefficient.Set(&quotient)
			d.scale -= step
		} else {
			step /= 2
		}
	}
}

func (d *bigDecimal) checked(t Type) Item {
	item, ok := d.item(t)
	if !ok {
		Raise("FOAR0002", "the result has more than the limit of %d digits", MaxDigits)
	}
	return item
}

// BigInteger makes an xs:integer of any size.
func BigInteger(n *big.Int) Item {
	d := new(bigDecimal)
	d.coefficient.Set(n)
	return d.checked(IntegerType)
}

// FromRat makes the xs:decimal of a fraction, rounded as a quotient is if its digits have no end.
func FromRat(r *big.Rat) Item {
	scale, exact := r.FloatPrec()
	if !exact {
		scale = quotientScale
	}
	d := &bigDecimal{scale: scale}
	d.coefficient.Mul(r.Num(), bigPowerOfTen(scale))
	divideRounding(&d.coefficient, r.Denom(), HalfToEven)
	return d.checked(DecimalType)
}

// Rat returns the value of a number of any type, which is finite.
func (i Item) Rat() *big.Rat {
	if i.Type().IsFloating() {
		return new(big.Rat).SetFloat64(i.Double())
	}
	d := i.big()
	return new(big.Rat).SetFrac(&d.coefficient, bigPowerOfTen(d.scale))
}

// Sign returns -1, 0 or 1 for a number of any type. That of NaN is 0.
func (i Item) Sign() int {
	switch {
	case i.IsNaN():
		return 0
	case i.Type().IsFloating():
		return cmp.Compare(i.Double(), 0)
	case i.data != nil:
		return i.big().coefficient.Sign()
	}
	return cmp.Compare(int64(i.bits), 0)
}

func (i Item) decimalToFloat(size int) float64 {
	// If both operands are exact, the one rounding is the right one.
	if n := int64(i.bits); i.data == nil && size == 64 && (i.scale() == 0 || -1<<53 <= n && n <= 1<<53) {
		return float64(n) / float64(powersOfTen[i.scale()])
	}
	f, _ := strconv.ParseFloat(i.formatDecimal(), size)
	return f
}

// product returns x times y, and whether an int64 holds it.
func product(x, y int64) (int64, bool) {
	high, low := bits.Mul64(uint64(x), uint64(y))
	signed := int64(high) - x>>63&y - y>>63&x
	return int64(low), signed == int64(low)>>63
}

// sum returns x plus y, and whether an int64 holds it.
func sum(x, y int64) (int64, bool) { return x + y, (x+y > x) == (y > 0) }

// aligned returns the coefficients of two exact numbers at one scale, if int64s hold them.
func aligned(a, b Item) (x, y int64, scale int, ok bool) {
	x, y, scale, ok = int64(a.bits), int64(b.bits), a.scale(), a.data == nil && b.data == nil
	switch {
	case !ok:
	case scale > b.scale():
		y, ok = product(y, powersOfTen[scale-b.scale()])
	case scale < b.scale():
		x, ok = product(x, powersOfTen[b.scale()-scale])
		scale = b.scale()
	}
	return x, y, scale, ok
}

func bigAligned(a, b Item) (x, y *big.Int, scale int) {
	p, q := a.big(), b.big()
	x, y, scale = &p.coefficient, &q.coefficient, max(p.scale, q.scale)
	if p.scale < scale {
		x = new(big.Int).Mul(x, bigPowerOfTen(scale-p.scale))
	} else if q.scale < scale {
		y = new(big.Int).Mul(y, bigPowerOfTen(scale-q.scale))
	}
	return x, y, scale
}

func compareDecimals(a, b Item) int {
	if x, y, _, ok := aligned(a, b); ok {
		return cmp.Compare(x, y)
	}
	x, y, _ := bigAligned(a, b)
	return x.Cmp(y)
}

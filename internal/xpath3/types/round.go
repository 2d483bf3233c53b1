package types

import (
	"math"
	"math/big"

	"github.com/xtwig/xtwig/internal/funcs"
)

// A Rounding says which way a number goes when digits are dropped.
type Rounding uint8

// The roundings.
const (
	Floor Rounding = iota
	Ceiling
	TowardZero
	HalfUp // toward positive infinity
	HalfToEven
)

// goesAway reports whether a quotient that was cut toward zero should move away from it. half
// compares what was cut, which is not zero, with a half.
func (r Rounding) goesAway(negative, odd bool, half int) bool {
	switch r {
	case Floor:
		return negative
	case Ceiling:
		return !negative
	case HalfUp:
		return half > 0 || half == 0 && !negative
	case HalfToEven:
		return half > 0 || half == 0 && odd
	}
	return false
}

// divideRounding divides n in place, and reports whether the quotient is exact.
func divideRounding(n, divisor *big.Int, r Rounding) bool {
	var remainder big.Int
	sign := n.Sign() * divisor.Sign()
	if n.QuoRem(n, divisor, &remainder); remainder.Sign() == 0 {
		return true
	}
	if r.goesAway(sign < 0, n.Bit(0) == 1, remainder.Lsh(&remainder, 1).CmpAbs(divisor)) {
		n.Add(n, big.NewInt(int64(sign)))
	}
	return false
}

// round returns d with fewer digits after the point, which may be a negative number of them.
func (d *bigDecimal) round(precision int, r Rounding) *bigDecimal {
	rounded := &bigDecimal{scale: max(precision, 0)}
	rounded.coefficient.Set(&d.coefficient)
	divideRounding(&rounded.coefficient, bigPowerOfTen(d.scale-precision), r)
	if precision < 0 {
		rounded.coefficient.Mul(&rounded.coefficient, bigPowerOfTen(-precision))
	}
	return rounded
}

// Round returns a number with so many digits after the point, in its own primitive type or as an xs:integer.
func Round(number Item, precision int, r Rounding) Item {
	precision = min(max(precision, -MaxDigits-2), MaxDigits)
	t := number.Type()
	switch {
	case t.IsFloating():
		return Double(roundFloating(number, precision, r)).As(t)
	case t.IsInteger():
		t = IntegerType
	}
	if n, dropped := int64(number.bits), number.scale()-precision; number.data == nil && dropped <= 0 {
		return number.As(t)
	} else if number.data == nil && precision >= 0 {
		unit := powersOfTen[dropped]
		quotient, cut := n/unit, max(n%unit, -(n%unit))
		if cut != 0 && r.goesAway(n < 0, quotient%2 != 0, int(min(max(2*cut-unit, -1), 1))) {
			quotient += int64(number.Sign())
		}
		return Decimal(quotient, precision)
	}
	if number.big().scale <= precision {
		return number.As(t)
	}
	return number.big().round(precision, r).checked(t)
}

func roundFloating(number Item, precision int, r Rounding) float64 {
	f := number.Double()
	switch {
	case f == 0 || math.IsNaN(f) || math.IsInf(f, 0):
		return f
	case precision == 0:
		return roundToWhole(f, r)
	case 0 < precision && precision <= maxScale && r >= HalfUp && number.Type() == DoubleType:
		// The product is rounded too, which matters only if that could have moved it over a half.
		unit := float64(powersOfTen[precision])
		if scaled := float64(f * unit); math.Abs(scaled) < 1e12 && math.Abs(scaled-math.Floor(scaled)-0.5) > 1e-3 {
			return math.Round(scaled) / unit
		}
	}
	exact := Round(FromRat(number.Rat()), precision, r)
	if number.Type() == FloatType {
		return math.Copysign(float64(exact.Float()), f)
	}
	return math.Copysign(exact.Double(), f)
}

func roundToWhole(f float64, r Rounding) float64 {
	switch r {
	case Floor:
		return math.Floor(f)
	case Ceiling:
		return math.Ceil(f)
	case TowardZero:
		return math.Trunc(f)
	case HalfToEven:
		return math.RoundToEven(f)
	}
	return funcs.Round(f)
}

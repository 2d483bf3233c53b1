package fn

import (
	"math"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func abs(_ *context, args []sequence) sequence {
	switch n := args[0].Item(); {
	case n.Type().IsFloating():
		return types.Double(math.Abs(n.Double())).As(n.Type()).Sequence()
	case n.Sign() < 0:
		return types.Negate(n).Sequence()
	case n.Type().IsInteger():
		return n.As(types.IntegerType).Sequence()
	}
	return args[0]
}

func ceiling(c *context, args []sequence) sequence { return roundBy(c, args, types.Ceiling) }

func floor(c *context, args []sequence) sequence { return roundBy(c, args, types.Floor) }

func round(c *context, args []sequence) sequence { return roundBy(c, args, types.HalfUp) }

func roundHalfToEven(c *context, args []sequence) sequence { return roundBy(c, args, types.HalfToEven) }

func roundBy(c *context, args []sequence, r types.Rounding) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	precision := 0
	if len(args) > 1 {
		precision = args[1].Item().Int()
		c.Spend(min(max(precision, -precision), types.MaxDigits))
	}
	return types.Round(args[0].Item(), precision, r).Sequence()
}

func number(c *context, args []sequence) sequence {
	return types.Double(types.Number(c, args[0].Item())).Sequence()
}

func mathPi(*context, []sequence) sequence { return types.Double(math.Pi).Sequence() }

func mathExp(_ *context, args []sequence) sequence   { return onDouble(args[0], math.Exp) }
func mathExp10(_ *context, args []sequence) sequence { return onDouble(args[0], exp10) }
func mathLog(_ *context, args []sequence) sequence   { return onDouble(args[0], math.Log) }
func mathLog10(_ *context, args []sequence) sequence { return onDouble(args[0], log10) }
func mathSqrt(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Sqrt) }
func mathSin(_ *context, args []sequence) sequence   { return onDouble(args[0], math.Sin) }
func mathCos(_ *context, args []sequence) sequence   { return onDouble(args[0], math.Cos) }
func mathTan(_ *context, args []sequence) sequence   { return onDouble(args[0], math.Tan) }
func mathAsin(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Asin) }
func mathAcos(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Acos) }
func mathAtan(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Atan) }

func onDouble(arg sequence, f func(float64) float64) sequence {
	if arg.IsEmpty() {
		return arg
	}
	return types.Double(f(arg.Item().Double())).Sequence()
}

func mathAtan2(_ *context, args []sequence) sequence {
	return types.Double(math.Atan2(args[0].Item().Double(), args[1].Item().Double())).Sequence()
}

func mathPow(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	x, y := args[0].Item().Double(), args[1].Item()
	result := pow(x, y.Double())
	// A long integer may be odd, though the nearest double is not.
	if math.Signbit(x) && y.Type().IsInteger() && types.Calculate(c, y, types.Modulo, types.Integer(2)).Sign() != 0 {
		result = math.Copysign(result, x)
	}
	return types.Double(result).Sequence()
}

func exp10(x float64) float64 { return pow(10, x) }

// log10 is exact for the powers of ten, as math.Log10 is not.
func log10(x float64) float64 {
	result := math.Log10(x)
	if whole := math.Round(result); math.Abs(result-whole) < 1e-12 && exp10(whole) == x {
		return whole
	}
	return result
}

// pow takes whole powers in twice the precision, since math.Pow loses a bit with each squaring.
func pow(x, y float64) float64 {
	if y != math.Trunc(y) || math.Abs(y) > math.MaxInt32 {
		return math.Pow(x, y)
	}
	power, square := doubleDouble{high: 1}, doubleDouble{high: x}
	for n := int(math.Abs(y)); n > 0; n, square = n/2, square.times(square) {
		if n%2 == 1 {
			power = power.times(square)
		}
	}
	const leastPrecise = 0x1p-969 // below it the low part underflows
	switch size := math.Abs(power.high); {
	case math.IsNaN(size), size < leastPrecise, size > math.MaxFloat64:
		return math.Pow(x, y)
	case y < 0:
		return power.reciprocal()
	}
	return power.high
}

// A doubleDouble is the nearest float64 to a number, and what that leaves over.
type doubleDouble struct{ high, low float64 }

func (a doubleDouble) times(b doubleDouble) doubleDouble {
	product := float64(a.high * b.high)
	rest := math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high)
	high := product + rest
	return doubleDouble{high, rest - (high - product)}
}

func (a doubleDouble) reciprocal() float64 {
	guess := 1 / a.high
	return math.FMA(guess, math.FMA(-guess, a.high, 1)-guess*a.low, guess)
}

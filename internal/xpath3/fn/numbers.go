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

func mathExp(_ *context, args []sequence) sequence   { return onDouble(args[0], exp) }
func mathExp10(_ *context, args []sequence) sequence { return onDouble(args[0], exp10) }
func mathLog(_ *context, args []sequence) sequence   { return onDouble(args[0], log) }
func mathLog10(_ *context, args []sequence) sequence { return onDouble(args[0], log10) }
func mathSqrt(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Sqrt) }
func mathSin(_ *context, args []sequence) sequence   { return onDouble(args[0], sin) }
func mathCos(_ *context, args []sequence) sequence   { return onDouble(args[0], cos) }
func mathTan(_ *context, args []sequence) sequence   { return onDouble(args[0], tan) }
func mathAsin(_ *context, args []sequence) sequence  { return onDouble(args[0], asin) }
func mathAcos(_ *context, args []sequence) sequence  { return onDouble(args[0], acos) }
func mathAtan(_ *context, args []sequence) sequence  { return onDouble(args[0], math.Atan) }

func onDouble(arg sequence, f func(float64) float64) sequence {
	if arg.IsEmpty() {
		return arg
	}
	return types.Double(f(arg.Item().Double())).Sequence()
}

func mathAtan2(_ *context, args []sequence) sequence {
	return types.Double(atan2(args[0].Item().Double(), args[1].Item().Double())).Sequence()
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

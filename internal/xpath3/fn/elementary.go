package fn

import "math"

// This file has the functions of doubles for which package math will not do. That loses digits in
// powers and near the zeros of acos, sin and cos. On amd64 its exp overflows early, and its log is
// wrong for subnormal numbers.

func isPositiveFinite(x float64) bool { return 0 < x && x <= math.MaxFloat64 }

func exp(x float64) float64 {
	if !(math.Abs(x) < maxExponent) {
		return math.Exp(x)
	}
	return doubleDouble{high: x}.exp()
}

func exp10(x float64) float64 { return pow(10, x) }

func log(x float64) float64 {
	if !isPositiveFinite(x) {
		return math.Log(x)
	}
	return preciseLog(x).high
}

func log10(x float64) float64 {
	if !isPositiveFinite(x) {
		return math.Log(x)
	}
	return preciseLog(x).times(log10E).high
}

func pow(x, y float64) float64 {
	isWhole := y == math.Trunc(y)
	if isWhole && math.Abs(y) <= math.MaxInt32 {
		if power, ok := wholePower(x, y); ok {
			return power
		}
	}
	if !isPositiveFinite(math.Abs(x)) || x < 0 && !isWhole {
		return math.Pow(x, y)
	}
	exponent := preciseLog(math.Abs(x)).times(doubleDouble{high: y})
	if !(math.Abs(exponent.high) < maxExponent) {
		return math.Pow(x, y)
	}
	if x < 0 && math.Mod(y, 2) != 0 {
		return -exponent.exp()
	}
	return exponent.exp()
}

// wholePower squares and multiplies, and reports whether the power is of a size for which that is precise.
func wholePower(x, y float64) (float64, bool) {
	power, square := doubleDouble{high: 1}, doubleDouble{high: x}
	for n := int(math.Abs(y)); n > 0; n, square = n/2, square.times(square) {
		if n%2 == 1 {
			power = power.times(square)
		}
	}
	const leastPrecise = 0x1p-969 // below it the low part underflows
	size := math.Abs(power.high)
	if y < 0 {
		power = power.reciprocal()
	}
	return power.high, leastPrecise <= size && size <= 1/leastPrecise
}

// quarterTurns splits an angle into right angles and a rest of at most half of one.
func quarterTurns(x float64) (turns int, rest float64) {
	const greatest = 1 << 45 // beyond it the quotient is too coarse
	whole := math.Round(x / halfPi.high)
	if whole == 0 || !(math.Abs(x) < greatest) {
		return 0, x
	}
	const lowest = math.Pi/2 - 0x1.921fb54442d18p0 - 0x1.1a62633145c07p-54 // what halfPi leaves over
	rest = math.FMA(-whole, halfPi.low, math.FMA(-whole, halfPi.high, x))
	return int(int64(whole) & 3), rest - whole*lowest
}

func sin(x float64) float64 { return turnedSin(quarterTurns(x)) }

func cos(x float64) float64 {
	turns, rest := quarterTurns(x)
	return turnedSin(turns+1, rest)
}

func turnedSin(turns int, rest float64) float64 {
	sign := float64(1 - turns&2)
	if turns&1 == 1 {
		return sign * math.Cos(rest)
	}
	return sign * math.Sin(rest)
}

func tan(x float64) float64 {
	turns, rest := quarterTurns(x)
	if turns&1 == 1 {
		return -1 / math.Tan(rest)
	}
	return math.Tan(rest)
}

func asin(x float64) float64 { return atan2(x, otherLeg(x)) }

func acos(x float64) float64 { return atan2(otherLeg(x), x) }

// otherLeg is the root of 1-x², in which the square is not rounded.
func otherLeg(x float64) float64 { return math.Sqrt(math.FMA(-x, x, 1)) }

// atan2 keeps the sign of y, which math.Atan2 loses if y/x underflows.
func atan2(y, x float64) float64 { return math.Copysign(math.Atan2(y, x), y) }

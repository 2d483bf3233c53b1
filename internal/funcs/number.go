package funcs

import (
	"math"
	"strconv"
)

// exactDigits is how many decimal digits a float64 always holds exactly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ParseNumber is number() of a string: the nearest float64 to a decimal that
// may have a minus sign and white space around it, and NaN for anything else.
func ParseNumber(s string) float64 {
	f, _ := parseNumber(s)
	return f
}

// parseNumber also says how many bytes it read.
func parseNumber(text string) (f float64, read int) {
	s := trimSpace(text)
	sign := 1.0
	if s != "" && s[0] == '-' {
		sign, s = -1, s[1:]
	}
	var mantissa uint64
	digits, decimals := len(s), 0
	for i := range len(s) {
		switch digit := s[i] - '0'; {
		case digit <= 9:
			mantissa = mantissa*10 + uint64(digit)
		case s[i] == '.' && digits == len(s):
			digits, decimals = digits-1, len(s)-1-i
		default:
			return math.NaN(), len(text) - len(s) + i
		}
	}
	switch {
	case digits == 0:
		return math.NaN(), len(text)
	case digits <= exactDigits:
		// Both operands are exact, so the one rounding is the right one.
		return sign * float64(int64(mantissa)) / powersOfTen[decimals], len(text)
	}
	f, _ = strconv.ParseFloat(s, 64) // too large is infinity, as IEEE 754 rounds it
	return sign * f, len(text)
}

// FormatNumber is string() of a number: the fewest digits that tell it from
// every other float64, and never an exponent.
func FormatNumber(f float64) string {
	switch {
	case math.Abs(f) < powersOfTen[exactDigits] && f == math.Trunc(f):
		return strconv.FormatInt(int64(f), 10) // also drops the sign of zero
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(f, 'f', -1, 64)
}

// Round is round(): halves go towards positive infinity, and a zero keeps the
// argument's sign.
func Round(f float64) float64 {
	// Floor(f + 0.5) would be wrong wherever the sum itself is rounded.
	rounded := math.Floor(f)
	if f-rounded >= 0.5 {
		rounded++
	}
	return math.Copysign(rounded, f)
}

// Remainder is the operator mod. math.Mod is slow, and most operands are counts.
func Remainder(x, y float64) float64 {
	if i, j := int32(x), int32(y); i > 0 && j > 0 && float64(i) == x && float64(j) == y {
		return float64(i % j)
	}
	return math.Mod(x, y)
}

// IsTrue is boolean() of a number.
func IsTrue(f float64) bool { return f != 0 && !math.IsNaN(f) }

// OneIf is number() of a boolean.
func OneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// sum adds from left to right, as other engines do: rounding depends on the order.
func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}

func average(xs []float64) float64 {
	total := xs[0]
	for _, x := range xs[1:] {
		total += x
	}
	return total / float64(len(xs))
}

// ofSome makes a fold of no numbers NaN.
func ofSome(fold func([]float64) float64) func([]float64) float64 {
	return func(xs []float64) float64 {
		if len(xs) == 0 {
			return math.NaN()
		}
		return fold(xs)
	}
}

// least and greatest pass over NaN, as a comparison with a node-set does.

func least(xs []float64) float64 {
	best := math.NaN()
	for _, x := range xs {
		if x < best || math.IsNaN(best) {
			best = x
		}
	}
	return best
}

func greatest(xs []float64) float64 {
	best := math.NaN()
	for _, x := range xs {
		if x > best || math.IsNaN(best) {
			best = x
		}
	}
	return best
}

package fn

import "math"

// A doubleDouble is the nearest float64 to a number, and what that leaves over.
type doubleDouble struct{ high, low float64 }

var (
	halfPi = doubleDouble{math.Pi / 2, math.Pi/2 - 0x1.921fb54442d18p0}
	ln2    = doubleDouble{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}
	log10E = doubleDouble{math.Log10E, math.Log10E - 0x1.bcb7b1526e50ep-2}
)

// gathered makes the sum of a number and one of no greater exponent.
func gathered(large, small float64) doubleDouble {
	high := large + small
	return doubleDouble{high, small - (high - large)}
}

func (a doubleDouble) plus(b doubleDouble) doubleDouble {
	sum := a.high + b.high
	share := sum - a.high
	return gathered(sum, (a.high-(sum-share))+(b.high-share)+a.low+b.low)
}

func (a doubleDouble) times(b doubleDouble) doubleDouble {
	product := float64(a.high * b.high)
	return gathered(product, math.FMA(a.high, b.high, -product)+(a.high*b.low+a.low*b.high))
}

func (a doubleDouble) reciprocal() doubleDouble {
	guess := 1 / a.high
	return gathered(guess, guess*(math.FMA(-guess, a.high, 1)-guess*a.low))
}

// A series is the first coefficients of a power series.
type series [17]doubleDouble

// The series of exp(x) in x, and of atanh(x)/x in x².
var expSeries, atanhSeries = func() (exp, atanh series) {
	factorial := 1.0
	for n := range exp {
		exp[n] = doubleDouble{high: factorial}.reciprocal()
		atanh[n] = doubleDouble{high: float64(2*n + 1)}.reciprocal()
		factorial *= float64(n + 1)
	}
	return exp, atanh
}()

func (s *series) at(x doubleDouble) (sum doubleDouble) {
	const precise = 5 // the later terms are too small to need a low part
	for n := len(s) - 1; n >= precise; n-- {
		sum.high = math.FMA(sum.high, x.high, s[n].high)
	}
	for n := precise - 1; n >= 0; n-- {
		sum = sum.times(x).plus(s[n])
	}
	return sum
}

// maxExponent is a size from which a power of e is surely 0 or infinite.
const maxExponent = 1000

// exp takes a number whose size is below maxExponent.
func (a doubleDouble) exp() float64 {
	twos := math.Round(a.high / math.Ln2)
	rest := a.plus(ln2.times(doubleDouble{high: -twos}))
	return math.Ldexp(expSeries.at(rest).high, int(twos))
}

// preciseLog takes a positive, finite number.
func preciseLog(x float64) doubleDouble {
	fraction, twos := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, twos = 2*fraction, twos-1
	}
	// The logarithm of f is twice the atanh of (f-1)/(f+1).
	ratio := doubleDouble{high: fraction - 1}.times(gathered(1, fraction).reciprocal())
	half := ratio.times(atanhSeries.at(ratio.times(ratio)))
	return ln2.times(doubleDouble{high: float64(twos)}).plus(half.plus(half))
}

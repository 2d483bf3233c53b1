package types

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/budget"
)

func plainContext() *Context {
	c := &Context{Static: new(Static), Dynamic: new(Dynamic)}
	c.Start(&budget.Budget{Context: context.Background(), Memory: 1 << 40})
	return c
}

// edges are the coefficients at which an int64 is about to overflow, or a digit to be carried.
var edges = []int64{
	0, 1, 2, 3, 5, 10, 15, 25, 999, 1<<31 - 1, 1 << 32, 3_037_000_499, 3_037_000_500, 1 << 53, 1<<53 + 1, 9_223_372_036_854,
	5e17, 1e18 - 1, 1e18, math.MaxInt64 / 10, math.MaxInt64 - 1, math.MaxInt64, math.MinInt64,
}

// anyInt64 returns an edge, or a number of any magnitude.
func anyInt64(r *rand.Rand) int64 {
	if r.IntN(2) == 0 {
		return edges[r.IntN(len(edges))] * (1 - 2*r.Int64N(2))
	}
	return int64(r.Uint64()) >> r.IntN(64)
}

// exactNumber returns an integer for the scale 0.
func exactNumber(coefficient int64, scale uint8) Item {
	if scale %= maxScale + 1; scale == 0 {
		return Integer(coefficient)
	}
	return Decimal(coefficient, int(scale))
}

func tenTo(exponent int) *big.Rat {
	power := new(big.Rat).SetInt(bigPowerOfTen(max(exponent, -exponent)))
	if exponent < 0 {
		power.Inv(power)
	}
	return power
}

// roundRat finds the multiples of a unit on both sides of x, and chooses between them.
func roundRat(x *big.Rat, precision int, r Rounding) *big.Rat {
	scaled := new(big.Rat).Mul(x, tenTo(precision))
	below := new(big.Int).Div(scaled.Num(), scaled.Denom())
	half := new(big.Rat).Sub(scaled, new(big.Rat).SetInt(below)).Cmp(big.NewRat(1, 2))
	up := [...]bool{Ceiling: true, TowardZero: x.Sign() < 0, HalfUp: half >= 0, HalfToEven: half > 0 || half == 0 && below.Bit(0) == 1}
	if up[r] && !scaled.IsInt() {
		below.Add(below, big.NewInt(1))
	}
	return scaled.Quo(scaled.SetInt(below), tenTo(precision))
}

func checkArithmetic(t *testing.T, c *Context, a, b Item) {
	x, y := a.Rat(), b.Rat()
	want := map[Arithmetic]*big.Rat{Add: new(big.Rat).Add(x, y), Subtract: new(big.Rat).Sub(x, y), Multiply: new(big.Rat).Mul(x, y)}
	if y.Sign() != 0 {
		exact := new(big.Rat).Quo(x, y)
		want[IntegerDivide] = roundRat(exact, 0, TowardZero)
		want[Modulo] = new(big.Rat).Sub(x, new(big.Rat).Mul(y, want[IntegerDivide]))
		got := Calculate(c, a, Divide, b)
		if miss := new(big.Rat).Sub(got.Rat(), exact); miss.Abs(miss).Cmp(tenTo(-quotientScale)) > 0 || got.Sign() != exact.Sign() {
			t.Fatalf("%s div %s = %s", a, b, got)
		}
		if again := Calculate(c, Cast(c, String(a.String()), DecimalType), Divide, b); compareDecimals(got, again) != 0 {
			t.Fatalf("%s div %s is %s or %s, by the zeros after the dividend", a, b, got, again)
		}
	}
	for op, exact := range want {
		got := Calculate(c, a, op, b)
		if isInteger := op == IntegerDivide || a.Type().IsInteger() && b.Type().IsInteger(); got.Rat().Cmp(exact) != 0 || got.Type().IsInteger() != isInteger {
			t.Fatalf("%s %s %s is %s, want %s", a, op, b, got.Describe(), exact)
		}
		checkExactNumber(t, c, got)
	}
	if got := Relate(c, a, b, nil); int(got) != x.Cmp(y) {
		t.Fatalf("%s stands to %s as %d", a, b, got)
	}
}

func checkExactNumber(t *testing.T, c *Context, number Item) {
	x := number.Rat()
	scale, _ := x.FloatPrec()
	double, _ := x.Float64()
	float, _ := x.Float32()
	_, isSmall := number.Int64()
	switch text := number.String(); {
	case text != x.FloatString(scale):
		t.Fatalf("%s is written as %s", x, text)
	case Cast(c, String(text), number.Type()).Rat().Cmp(x) != 0:
		t.Fatalf("%s does not parse back", text)
	case number.Double() != double || number.Float() != float:
		t.Fatalf("%s is the double %v and the float %v", text, number.Double(), number.Float())
	case Negate(number).Rat().Cmp(new(big.Rat).Neg(x)) != 0:
		t.Fatalf("minus %s is %s", text, Negate(number))
	case number.Type() == IntegerType && isSmall != x.Num().IsInt64():
		t.Fatalf("%s is not held in the least room", text)
	}
}

func checkRounding(t *testing.T, number Item, precision int) {
	for r := range HalfToEven + 1 {
		got, want := Round(number, precision, r), roundRat(number.Rat(), precision, r)
		if number.Type() == DoubleType {
			if f, _ := want.Float64(); math.Float64bits(got.Double()) != math.Float64bits(math.Copysign(f, number.Double())) {
				t.Fatalf("the double %s to %d digits by %d is %s, want %v", number, precision, r, got, f)
			}
		} else if got.Rat().Cmp(want) != 0 || got.Type() != number.Type() {
			t.Fatalf("%s to %d digits by %d is %s, want %s", number, precision, r, got.Describe(), want)
		}
	}
}

func FuzzExactNumbers(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		f.Add(anyInt64(r), anyInt64(r), uint8(r.IntN(19)*r.IntN(2)), uint8(r.IntN(19)*r.IntN(2)), int8(r.IntN(40)>>r.IntN(4)-2))
	}
	f.Fuzz(func(t *testing.T, x, y int64, xScale, yScale uint8, precision int8) {
		c, a, b := plainContext(), exactNumber(x, xScale), exactNumber(y, yScale)
		large := Calculate(c, a, Multiply, b)
		checkArithmetic(t, c, a, b)
		checkArithmetic(t, c, large, a)
		for _, number := range []Item{a, large, Double(a.Double())} {
			checkRounding(t, number, int(precision))
		}
	})
}

func TestDigitLimit(t *testing.T) {
	c := plainContext()
	largest := Cast(c, String(strings.Repeat("9", MaxDigits)), IntegerType)
	if err := Try(func() { Calculate(c, largest, Multiply, Integer(10)) }); err == nil || err.Code.Local != "FOAR0002" {
		t.Errorf("an overflow gives %v", err)
	}
	least := Cast(c, String("."+strings.Repeat("0", MaxDigits-1)+"1"), DecimalType)
	if square := Calculate(c, least, Multiply, least); least.Sign() != 1 || square.String() != "0" {
		t.Errorf("an underflow gives %s", square.Describe())
	}
	if c.Used() < MaxDigits/3 || c.Work() < MaxDigits {
		t.Errorf("huge numbers took only %d bytes and %d units of work", c.Used(), c.Work())
	}
}

func FuzzDurationSums(f *testing.F) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		f.Add(anyInt64(r), anyInt64(r), r.Uint32()*r.Uint32N(2), r.Uint32()*r.Uint32N(2))
	}
	f.Fuzz(func(t *testing.T, x, y int64, xNanos, yNanos uint32) {
		c, a, b := plainContext(), dayTimeDuration(x, xNanos), dayTimeDuration(y, yNanos)
		for _, op := range []Arithmetic{Add, Subtract} {
			var got, want Item
			gotErr := Try(func() { got = Calculate(c, a, op, b) })
			wantErr := Try(func() { want = durationOf(a.Type(), Calculate(c, a.length(), op, b.length()).Rat()) })
			if got != want || (gotErr == nil) != (wantErr == nil) {
				t.Fatalf("%s %s %s is %s (%v), want %s (%v)", a, op, b, got, gotErr, want, wantErr)
			}
		}
	})
}

func dayTimeDuration(seconds int64, nanos uint32) Item {
	d := Duration{Seconds: max(seconds, -math.MaxInt64), Nanos: int32(nanos % nanosPerSecond)}
	if seconds < 0 {
		d.Nanos = -d.Nanos
	}
	return d.Item(DayTimeDurationType)
}

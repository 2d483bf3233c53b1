package types

import (
	"math"
	"math/big"

	"github.com/xtwig/xtwig/internal/funcs"
)

// An Arithmetic is an arithmetic operator.
type Arithmetic uint8

// The arithmetic operators.
const (
	Add Arithmetic = iota
	Subtract
	Multiply
	Divide
	IntegerDivide
	Modulo
)

// String returns the operator as XPath writes it.
func (op Arithmetic) String() string { return [...]string{"+", "-", "*", "div", "idiv", "mod"}[op] }

// OfIntegers applies the operator to two integers, and reports whether the result is an int64.
func (op Arithmetic) OfIntegers(x, y int64) (int64, bool) {
	switch {
	case op == Add:
		return sum(x, y)
	case op == Subtract:
		return x - y, (x-y < x) == (y > 0)
	case op == Multiply:
		return product(x, y)
	case op == Divide, y == 0, y == -1:
		return 0, false
	case op == Modulo && uint64(x|y) <= math.MaxUint32:
		return int64(uint32(x) % uint32(y)), true
	case op == Modulo:
		return x % y, true
	}
	return x / y, true
}

// OfDoubles applies any operator but idiv to two doubles.
func (op Arithmetic) OfDoubles(x, y float64) float64 {
	switch op {
	case Add:
		return x + y
	case Subtract:
		return x - y
	case Multiply:
		return x * y
	case Divide:
		return x / y
	}
	return funcs.Remainder(x, y)
}

// Calculate applies an operator to two atomic items, of which neither is untyped.
func Calculate(c *Context, a Item, op Arithmetic, b Item) Item {
	s, t := a.Type(), b.Type()
	switch {
	case s.IsDecimal() && t.IsDecimal():
		return calculateExactly(c, a, op, b)
	case !s.IsNumeric() || !t.IsNumeric():
		return calculateTime(c, a, op, b)
	}
	c.spendOn(a)
	c.spendOn(b)
	if s == DoubleType || t == DoubleType {
		if op == IntegerDivide {
			return c.ChargeNumber(truncatedQuotient(a.Double(), b.Double(), a.Double()/b.Double()))
		}
		return Double(op.OfDoubles(a.Double(), b.Double()))
	}
	x, y := a.Float(), b.Float()
	if op == IntegerDivide {
		return truncatedQuotient(float64(x), float64(y), float64(x/y))
	}
	return Float(float32(op.OfDoubles(float64(x), float64(y))))
}

func truncatedQuotient(x, y, quotient float64) Item {
	switch {
	case y == 0:
		Raise("FOAR0001", "division by zero")
	case math.IsNaN(quotient) || math.IsInf(x, 0):
		Raise("FOAR0002", "%s idiv %s is no integer", Double(x), Double(y))
	case math.IsInf(quotient, 0):
		Raise("FOAR0002", "%s idiv %s overflows", Double(x), Double(y))
	}
	return truncate(Double(quotient))
}

// truncate returns the integer part of a finite number.
func truncate(number Item) Item {
	if !number.Type().IsFloating() {
		return Round(number, 0, TowardZero).As(IntegerType)
	}
	if f := number.Double(); math.Abs(f) < 1<<63 {
		return Integer(int64(f))
	}
	return BigInteger(number.Rat().Num())
}

func calculateExactly(c *Context, a Item, op Arithmetic, b Item) Item {
	result := DecimalType
	if op == IntegerDivide || op != Divide && a.Type() != DecimalType && b.Type() != DecimalType {
		result = IntegerType
	}
	if op >= Divide && b.Sign() == 0 {
		Raise("FOAR0001", "division by zero")
	}
	if n, scale, ok := calculateSmall(a, op, b); ok {
		return Decimal(n, scale).As(result)
	}
	d := new(bigDecimal)
	if op == Multiply {
		p, q := a.big(), b.big()
		d.coefficient.Mul(&p.coefficient, &q.coefficient)
		d.scale = p.scale + q.scale
	} else {
		d.calculate(a, op, b)
	}
	c.spendOn(a)
	c.spendOn(b)
	return c.ChargeNumber(d.checked(result))
}

func calculateSmall(a Item, op Arithmetic, b Item) (n int64, scale int, ok bool) {
	if op == Multiply {
		n, ok = product(int64(a.bits), int64(b.bits))
		scale = a.scale() + b.scale()
		return n, scale, ok && scale <= maxScale && a.data == nil && b.data == nil
	}
	x, y, scale, ok := aligned(a, b)
	switch {
	case !ok:
		return 0, 0, false
	case op == Divide:
		// Most quotients that end do so within a few digits.
		const few = 6
		if x, ok = product(x, powersOfTen[few]); !ok || y == -1 || x%y != 0 {
			return 0, 0, false
		}
		for n, scale = x/y, few; scale > 0 && n%10 == 0; scale-- {
			n /= 10
		}
		return n, scale, true
	case op == IntegerDivide:
		scale = 0
	}
	n, ok = op.OfIntegers(x, y)
	return n, scale, ok
}

// calculate sets d to the result of any operator but multiplication.
func (d *bigDecimal) calculate(a Item, op Arithmetic, b Item) {
	x, y, scale := bigAligned(a, b)
	d.scale = scale
	switch n := &d.coefficient; op {
	case Add:
		n.Add(x, y)
	case Subtract:
		n.Sub(x, y)
	case Modulo:
		n.Rem(x, y)
	case IntegerDivide:
		n.Quo(x, y)
		d.scale = 0
	default:
		d.scale = quotientScale + max(a.trimmedScale()-b.trimmedScale(), 0)
		if divideRounding(n.Mul(x, bigPowerOfTen(d.scale)), y, HalfToEven) || n.Sign() != 0 {
			return
		}
		// A quotient is never lost altogether.
		d.scale = quotientScale + (y.BitLen()-x.BitLen())*3/10
		divideRounding(n.Mul(x, bigPowerOfTen(d.scale)), y, HalfToEven)
	}
}

// Negate is the unary minus of a number.
func Negate(number Item) Item {
	t := number.Type()
	switch {
	case t.IsFloating():
		return Double(-number.Double()).As(t)
	case t.IsInteger():
		t = IntegerType
	}
	if number.data == nil && int64(number.bits) != math.MinInt64 {
		return Decimal(-int64(number.bits), number.scale()).As(t)
	}
	d := &bigDecimal{scale: number.big().scale}
	d.coefficient.Neg(&number.big().coefficient)
	return d.checked(t)
}

// calculateTime is Calculate for dates, times and durations.
func calculateTime(c *Context, a Item, op Arithmetic, b Item) Item {
	s, t := a.Type(), b.Type()
	isOrdered := func(t Type) bool { return t == YearMonthDurationType || t == DayTimeDurationType }
	if op == Add && isOrdered(s) && t.IsMoment() || op == Multiply && s.IsNumeric() && isOrdered(t) {
		a, b, s, t = b, a, t, s
	}
	c.Spend(16)
	switch s = onTimeline(s); {
	case op <= Subtract && s == t && isOrdered(s):
		return a.Duration().plus(b.Duration().signed(op)).Item(s)
	case op <= Subtract && s.IsMoment() && s <= TimeType && (t == DayTimeDurationType || t == YearMonthDurationType && s != TimeType):
		return a.Moment().add(s, b.Duration().signed(op)).Item(s)
	case op == Subtract && s.IsMoment() && s <= TimeType && s == onTimeline(t):
		return a.Moment().since(b.Moment(), c.Zone).Item(DayTimeDurationType)
	case op == Divide && s == t && isOrdered(s):
		return calculateExactly(c, a.length(), op, b.length())
	case (op == Multiply || op == Divide) && isOrdered(s) && t.IsNumeric():
		c.Spend(256)
		c.spendOn(b)
		return scaleDuration(a, op, b)
	}
	Raise("XPTY0004", "the operator %s cannot take %s and %s%s", op, a.Describe(), b.Describe(), castAdvice(a, b))
	return Item{}
}

// onTimeline takes an xs:dateTimeStamp for an xs:dateTime.
func onTimeline(t Type) Type {
	if t == DateTimeStampType {
		return DateTimeType
	}
	return t
}

func scaleDuration(duration Item, op Arithmetic, factor Item) Item {
	f := factor.Double()
	switch {
	case math.IsNaN(f):
		Raise("FOCA0005", "a duration cannot be multiplied or divided by NaN")
	case op == Divide && math.IsInf(f, 0):
		return Duration{}.Item(duration.Type())
	case op == Divide && f == 0, math.IsInf(f, 0):
		Raise("FODT0002", "the duration would be infinite")
	}
	if factor.Type() == FloatType {
		factor = Double(f)
	}
	// The shortest digits of a double are what its writer meant.
	exact, _ := new(big.Rat).SetString(factor.String())
	if op == Divide {
		exact.Inv(exact)
	}
	return durationOf(duration.Type(), exact.Mul(exact, duration.length().Rat()))
}

// castAdvice names the cast that the writer may have left out.
func castAdvice(a, b Item) string {
	if b.Type().IsText() {
		a, b = b, a
	}
	switch t := b.Type(); {
	case !a.Type().IsText() || t.IsText():
		return ""
	case t.IsNumeric():
		return "; convert the text with number() or xs:decimal(), or compare a node's text by =, < or >"
	default:
		return "; convert the text with " + t.String() + "()"
	}
}

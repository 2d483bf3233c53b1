package types

import (
	"math"
	"strings"

	"github.com/xtwig/xtwig/internal/funcs"
)

// A refusal says why a cast fails. It costs nothing to make, so neither does castable.
type refusal uint8

const (
	accepted refusal = iota
	malformed
	wrongType
	notFinite
	tooManyDigits
	yearOverflow
	durationOverflow
	unboundPrefix
)

// Cast casts an atomic item to an atomic type, or to xs:numeric.
func Cast(c *Context, item Item, to Type) Item {
	result, verdict := cast(c, item, to)
	if verdict != accepted {
		verdict.raise(item, to)
	}
	return result
}

// TryCast is Cast, and reports whether it succeeded in place of raising an error.
func TryCast(c *Context, item Item, to Type) (Item, bool) {
	result, verdict := cast(c, item, to)
	return result, verdict == accepted
}

// CastToAny is Cast for any constructible type. A list type gives a sequence.
func CastToAny(c *Context, item Item, to Type) Sequence {
	if to.member() == NoType {
		return Sequence(Cast(c, item, to))
	}
	list, verdict := castToList(c, item, to.member())
	if verdict != accepted {
		verdict.raise(item, to)
	}
	return list
}

// IsCastable reports whether CastToAny would succeed.
func IsCastable(c *Context, item Item, to Type) bool {
	var verdict refusal
	if to.member() == NoType {
		_, verdict = cast(c, item, to)
	} else {
		_, verdict = castToList(c, item, to.member())
	}
	return verdict == accepted
}

func castToList(c *Context, item Item, member Type) (Sequence, refusal) {
	if t := item.Type(); t != UntypedAtomicType && t.Primitive() != StringType {
		return Sequence{}, wrongType
	}
	var list Builder
	for token := range funcs.Tokens(item.Text()) {
		each, verdict := parse(c, token, member)
		if verdict != accepted {
			return Sequence{}, verdict
		}
		list.Add(c, each)
	}
	if list.Len() == 0 {
		return Sequence{}, malformed
	}
	return list.Sequence(), accepted
}

var examples = map[Type]string{
	DateType: "2024-12-31", TimeType: "23:59:00", DateTimeType: "2024-12-31T23:59:00", DateTimeStampType: "2024-12-31T23:59:00Z",
	DurationType: "P1Y2M3DT4H", DayTimeDurationType: "P3DT4H30M", YearMonthDurationType: "P1Y2M", BooleanType: "true, false, 1 or 0",
}

func (r refusal) raise(item Item, to Type) {
	what := item.Describe()
	switch {
	case r == wrongType:
		Raise("XPTY0004", "%s cannot be cast to %s", what, to)
	case r == notFinite:
		Raise("FOCA0002", "%s cannot be cast to %s, which is finite", what, to)
	case r == tooManyDigits && to == DecimalType:
		Raise("FOCA0006", "%s has more than the limit of %d digits", what, MaxDigits)
	case r == tooManyDigits:
		Raise("FOCA0003", "%s has more than the limit of %d digits", what, MaxDigits)
	case r == yearOverflow:
		raiseYear()
	case r == durationOverflow:
		Raise("FODT0002", "%s is too long a duration: its months and seconds must be under 2^63", what)
	case r == unboundPrefix:
		Raise("FONS0004", "the prefix of %s is not bound", Quote(item.Text()))
	case examples[to] != "":
		Raise("FORG0001", "%s is not a valid %s, which is written as %s", Quote(item.String()), to, examples[to])
	case to.IsFloating():
		Raise("FORG0001", "%s is not a valid %s; number() gives NaN for text that is no number", Quote(item.String()), to)
	}
	Raise("FORG0001", "%s is not a valid %s", Quote(item.String()), to)
}

func cast(c *Context, item Item, to Type) (Item, refusal) {
	from := item.Type()
	switch {
	case from == to:
		return item, accepted
	case to == ErrorType:
		return Item{}, malformed
	case to == NumericType:
		if from.IsNumeric() {
			return item, accepted
		}
		// A cast to a union fails in the one way, whatever the type.
		double, verdict := cast(c, item, DoubleType)
		return double, malformedUnless(verdict == accepted)
	case from <= EntityType, to <= EntityType:
		return parse(c, c.StringValue(item), to)
	case to.IsNumeric() && from == BooleanType:
		return castNumber(Integer(int64(item.bits)), to)
	case to.IsNumeric() && from.IsNumeric():
		c.spendOn(item)
		number, verdict := castNumber(item, to)
		return c.ChargeNumber(number), verdict
	case to == BooleanType && from.IsNumeric():
		return Boolean(item.Sign() != 0), accepted
	case to.IsDuration() && from.IsDuration():
		return item.Duration().Item(to), accepted
	case to.IsMoment() && (from.Is(DateTimeType) || from == DateType && to != TimeType):
		if to == DateTimeStampType && item.Moment().Zone == NoZone {
			return Item{}, malformed
		}
		return item.Moment().Item(to), accepted
	case to == HexBinaryType && from == Base64BinaryType, to == Base64BinaryType && from == HexBinaryType:
		return item.As(to), accepted
	}
	return Item{}, wrongType
}

func castNumber(number Item, to Type) (Item, refusal) {
	floating := number.Type().IsFloating()
	switch {
	case to == DoubleType:
		return Double(number.Double()), accepted
	case to == FloatType:
		return Float(number.Float()), accepted
	case floating && (number.IsNaN() || math.IsInf(number.Double(), 0)):
		return Item{}, notFinite
	case to != DecimalType:
		return restrictInteger(truncate(number), to)
	case floating:
		return FromRat(number.Rat()), accepted
	}
	return number.As(to), accepted
}

// integerBounds are those of the types from xs:integer on. The ends of an int64 stand for none, but for xs:long.
var integerBounds = [...][2]int64{
	{math.MinInt64, math.MaxInt64}, {math.MinInt64, 0}, {math.MinInt64, -1},
	{math.MinInt64, math.MaxInt64}, {math.MinInt32, math.MaxInt32}, {math.MinInt16, math.MaxInt16}, {math.MinInt8, math.MaxInt8},
	{0, math.MaxInt64}, {0, math.MaxInt64}, {0, math.MaxUint32}, {0, math.MaxUint16}, {0, math.MaxUint8}, {1, math.MaxInt64},
}

func restrictInteger(integer Item, to Type) (Item, refusal) {
	n, bounds := int64(integer.bits), integerBounds[to-IntegerType]
	if integer.data != nil {
		if n = math.MaxInt64; integer.Sign() < 0 {
			n = math.MinInt64
		}
		if to == LongType || to == UnsignedLongType && !integer.big().coefficient.IsUint64() {
			return Item{}, malformed
		}
	}
	if n < bounds[0] || n > bounds[1] {
		return Item{}, malformed
	}
	return integer.As(to), accepted
}

// parse casts a string.
func parse(c *Context, text string, to Type) (Item, refusal) {
	if to <= StringType {
		return Text(to, text), accepted
	}
	c.Read(4 * len(text))
	if to.IsText() {
		return parseText(c, text, to)
	}
	switch text = TrimSpace(text); {
	case to == DoubleType:
		f, ok := parseFloating(text, 64)
		return Double(f), malformedUnless(ok)
	case to == FloatType:
		f, ok := parseFloating(text, 32)
		return Double(f).As(to), malformedUnless(ok)
	case to.IsDecimal():
		number, verdict := parseDecimal(text, min(to, IntegerType))
		if c.ChargeNumber(number); verdict != accepted || to <= IntegerType {
			return number, verdict
		}
		return restrictInteger(number, to)
	case to.IsMoment():
		return parseMoment(text, to)
	case to.IsDuration():
		return parseDuration(text, to)
	case to == BooleanType:
		holds := text == "true" || text == "1"
		return Boolean(holds), malformedUnless(holds || text == "false" || text == "0")
	case to == QNameType:
		return parseQName(c, text)
	}
	c.Charge(int64(len(text)))
	return parseBinary(text, to)
}

func malformedUnless(ok bool) refusal {
	if ok {
		return accepted
	}
	return malformed
}

func parseQName(c *Context, text string) (Item, refusal) {
	if !IsQName(text) {
		return Item{}, malformed
	}
	prefix, local, hasPrefix := strings.Cut(text, ":")
	if !hasPrefix {
		prefix, local = "", text
	}
	uri := c.Namespaces[prefix]
	if hasPrefix && uri == "" {
		return Item{}, unboundPrefix
	}
	return QName{prefix, uri, local}.Item(), accepted
}

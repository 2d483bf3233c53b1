package types

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"unsafe"
)

// A Duration is the value of any of the three durations. No two of its parts have opposite signs.
type Duration struct {
	Months, Seconds int64
	Nanos           int32
}

const (
	secondsPerDay  = 24 * 60 * 60
	nanosPerSecond = 1_000_000_000
)

// Item makes a duration of a type, from the parts that the type has.
func (d Duration) Item(t Type) Item {
	switch {
	case t == YearMonthDurationType:
		return Item{head: uint64(t), bits: uint64(d.Months)}
	case t == DayTimeDurationType || d.Months == 0:
		return Item{head: uint64(t) | uint64(uint32(d.Nanos))<<32, bits: uint64(d.Seconds)}
	}
	return Item{head: uint64(t), data: unsafe.Pointer(new(d))}
}

// Duration returns a duration's value.
func (i Item) Duration() Duration {
	switch {
	case i.Type() == YearMonthDurationType:
		return Duration{Months: int64(i.bits)}
	case i.data == nil:
		return Duration{Seconds: int64(i.bits), Nanos: int32(i.head >> 32)}
	}
	return *(*Duration)(i.data)
}

// signed returns the duration as a term of a sum or a difference.
func (d Duration) signed(op Arithmetic) Duration {
	if op == Subtract {
		return Duration{-d.Months, -d.Seconds, -d.Nanos}
	}
	return d
}

// plus adds two durations of months alone, or two without any.
func (d Duration) plus(other Duration) Duration {
	nanos := d.Nanos + other.Nanos
	months, monthsFit := sum(d.Months, other.Months)
	seconds, secondsFit := sum(d.Seconds, other.Seconds)
	seconds, carryFits := sum(seconds, int64(nanos/nanosPerSecond))
	if nanos %= nanosPerSecond; seconds > 0 && nanos < 0 {
		seconds, nanos = seconds-1, nanos+nanosPerSecond
	} else if seconds < 0 && nanos > 0 {
		seconds, nanos = seconds+1, nanos-nanosPerSecond
	}
	if !monthsFit || !secondsFit || !carryFits || min(months, seconds) == math.MinInt64 {
		raiseDuration()
	}
	return Duration{months, seconds, nanos}
}

func raiseDuration() {
	Raise("FODT0002", "the duration is too long: its months or seconds must be under 2^63")
}

// Seconds makes the xs:decimal of some seconds and nanoseconds of one sign.
func Seconds(seconds int64, nanos int32) Item {
	if nanos == 0 {
		return Decimal(seconds, 0)
	}
	if max(seconds, -seconds) < math.MaxInt64/nanosPerSecond {
		return Decimal(seconds*nanosPerSecond+int64(nanos), 9)
	}
	whole := big.NewRat(seconds, 1)
	return FromRat(whole.Add(whole, big.NewRat(int64(nanos), nanosPerSecond)))
}

// length returns the months of an xs:yearMonthDuration, or the seconds of an xs:dayTimeDuration.
func (i Item) length() Item {
	d := i.Duration()
	return Seconds(d.Months+d.Seconds, d.Nanos)
}

// durationOf is the reverse of length, and rounds.
func durationOf(t Type, length *big.Rat) Item {
	var whole, nanos big.Int
	if t == YearMonthDurationType {
		divideRounding(whole.Set(length.Num()), length.Denom(), HalfUp)
	} else {
		second := big.NewInt(nanosPerSecond)
		divideRounding(whole.Mul(length.Num(), second), length.Denom(), HalfUp)
		whole.QuoRem(&whole, second, &nanos)
	}
	if !whole.IsInt64() || whole.Int64() == math.MinInt64 {
		raiseDuration()
	}
	return Duration{whole.Int64(), whole.Int64(), int32(nanos.Int64())}.Item(t)
}

// durationFields are in the order in which they are written.
var durationFields = [...]struct {
	letter byte
	unit   int64
}{{'Y', 12}, {'M', 1}, {'D', secondsPerDay}, {'H', 3600}, {'M', 60}, {'S', 1}}

// The places in durationFields where the seconds start, and where the part after the T does.
const (
	dayField  = 2
	hourField = 3
)

func parseDuration(text string, t Type) (Item, refusal) {
	text, negative := strings.CutPrefix(text, "-")
	text, ok := strings.CutPrefix(text, "P")
	date, clock, hasClock := strings.Cut(text, "T")
	if !ok || text == "" || hasClock && clock == "" {
		return Item{}, malformed
	}
	var d Duration
	verdict, rest := accepted, date
	for i, field := range durationFields {
		if i == hourField {
			if rest != "" {
				return Item{}, malformed
			}
			rest = clock
		}
		digits, after := cutDigits(rest)
		if field.letter == 'S' && digits != "" && strings.HasPrefix(after, ".") {
			if d.Nanos, after, ok = cutFraction(after); !ok {
				return Item{}, malformed
			}
		}
		if digits == "" || after == "" || after[0] != field.letter {
			continue
		}
		total := &d.Seconds
		if i < dayField {
			total = &d.Months
		}
		if t == DayTimeDurationType && i < dayField || t == YearMonthDurationType && i >= dayField {
			return Item{}, malformed
		}
		n, err := strconv.ParseInt(digits, 10, 64)
		n, fits := product(n, field.unit)
		if *total, ok = sum(*total, n); !ok || !fits || err != nil {
			verdict = durationOverflow
		}
		rest = after[1:]
	}
	if rest != "" {
		return Item{}, malformed
	}
	if negative {
		d = d.signed(Subtract)
	}
	return d.Item(t), verdict
}

func (d Duration) format(t Type) string {
	text := make([]byte, 0, 32)
	switch {
	case d == Duration{} && t == YearMonthDurationType:
		return "P0M"
	case d == Duration{}:
		return "PT0S"
	case d.Months < 0 || d.Seconds < 0 || d.Nanos < 0:
		text, d = append(text, '-'), d.signed(Subtract)
	}
	text = append(text, 'P')
	left := d.Months
	for i, field := range durationFields {
		if i == dayField {
			left = d.Seconds
		} else if i == hourField && (left != 0 || d.Nanos != 0) {
			text = append(text, 'T')
		}
		if n := left / field.unit; field.letter == 'S' && d.Nanos != 0 {
			text = append(appendFraction(strconv.AppendInt(text, n, 10), d.Nanos), 'S')
		} else if n != 0 {
			text = append(strconv.AppendInt(text, n, 10), field.letter)
		}
		left %= field.unit
	}
	return string(text)
}

func cutDigits(text string) (digits, rest string) {
	end := 0
	for end < len(text) && text[end]-'0' <= 9 {
		end++
	}
	return text[:end], text[end:]
}

// cutFraction reads a point and its digits, of which those past the nanoseconds are dropped.
func cutFraction(text string) (nanos int32, rest string, ok bool) {
	digits, rest := cutDigits(text[1:])
	for i := range min(len(digits), 9) {
		nanos += int32(digits[i]-'0') * int32(powersOfTen[8-i])
	}
	return nanos, rest, digits != ""
}

func appendFraction(text []byte, nanos int32) []byte {
	if nanos == 0 {
		return text
	}
	return append(append(text, '.'), strings.TrimRight(strconv.Itoa(nanosPerSecond + int(nanos))[1:], "0")...)
}

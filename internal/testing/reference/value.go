package reference

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/parser"
)

// A value is one of XPath's four types, with the conversions of section 4.
type value interface {
	asString() string
	asNumber() float64
	asBool() bool
}

type (
	str     string
	number  float64
	boolean bool
)

func (s nodeSet) asString() string  { return strings.Join(s.first().texts(), "") }
func (s nodeSet) asNumber() float64 { return str(s.asString()).asNumber() }
func (s nodeSet) asBool() bool      { return len(s) > 0 }

var decimal = regexp.MustCompile(`^[ \t\r\n]*-?([0-9]+(\.[0-9]*)?|\.[0-9]+)[ \t\r\n]*$`)

func (s str) asString() string { return string(s) }
func (s str) asBool() bool     { return s != "" }
func (s str) asNumber() float64 {
	if !decimal.MatchString(string(s)) {
		return math.NaN()
	}
	f, _ := strconv.ParseFloat(strings.TrimSpace(string(s)), 64) // overflow gives infinity
	return f
}

func (n number) asNumber() float64 { return float64(n) }
func (n number) asBool() bool      { return n < 0 || n > 0 }
func (n number) asString() string {
	if n == 0 {
		return "0"
	}
	text := strconv.FormatFloat(float64(n), 'f', -1, 64)
	return strings.TrimPrefix(strings.Replace(text, "Inf", "Infinity", 1), "+")
}

func (b boolean) asString() string { return strconv.FormatBool(bool(b)) }
func (b boolean) asBool() bool     { return bool(b) }
func (b boolean) asNumber() float64 {
	if b {
		return 1
	}
	return 0
}

func is[T value](v value) bool {
	_, ok := v.(T)
	return ok
}

// compare follows section 3.4.
func compare(operator parser.Operator, left, right value) bool {
	if is[nodeSet](left) && is[boolean](right) || is[boolean](left) && is[nodeSet](right) {
		left, right = boolean(left.asBool()), boolean(right.asBool())
	}
	rights := members(right)
	return slices.ContainsFunc(members(left), func(a value) bool {
		return slices.ContainsFunc(rights, func(b value) bool { return compareScalars(operator, a, b) })
	})
}

// members gives a node-set's string-values, or a scalar alone.
func members(v value) []value {
	if set, ok := v.(nodeSet); ok {
		return each(set, func(n *node) value { return str(n.text()) })
	}
	return []value{v}
}

func compareScalars(operator parser.Operator, a, b value) bool {
	switch operator {
	case parser.Less:
		return a.asNumber() < b.asNumber()
	case parser.LessOrEqual:
		return a.asNumber() <= b.asNumber()
	case parser.Greater:
		return a.asNumber() > b.asNumber()
	case parser.GreaterOrEqual:
		return a.asNumber() >= b.asNumber()
	}
	wantEqual := operator == parser.Equal
	switch {
	case is[boolean](a) || is[boolean](b):
		return (a.asBool() == b.asBool()) == wantEqual
	case is[number](a) || is[number](b):
		return (a.asNumber() == b.asNumber()) == wantEqual
	default:
		return (a.asString() == b.asString()) == wantEqual
	}
}

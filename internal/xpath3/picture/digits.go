// Package picture writes integers, numbers, dates and times in English, as the pictures of
// fn:format-integer, fn:format-number and fn:format-dateTime ask.
//
// A picture is parsed once, and goroutines may then share it. A faulty one fails by [types.Raise].
package picture

import (
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A numeral is the magnitude of a number in ASCII digits, of which the first is not 0. So many of
// them stand before the point, which may lie beyond either end. The zero numeral is 0.
type numeral struct {
	digits []byte
	point  int
}

// numeralRoom holds the digits of any number but a huge one, so that they can stay on the stack.
type numeralRoom [32]byte

func (r *numeralRoom) ofItem(number types.Item) (n numeral) {
	n.digits, n.point = number.Digits(r[:0])
	return n
}

// ofInt takes a number that is not negative.
func (r *numeralRoom) ofInt(value int) numeral {
	if value == 0 {
		return numeral{}
	}
	digits := strconv.AppendInt(r[:0], int64(value), 10)
	return numeral{digits, len(digits)}
}

// at returns the value of the digit at a place, counted from the first that is not 0.
func (n numeral) at(place int) rune {
	if uint(place) < uint(len(n.digits)) {
		return rune(n.digits[place] - '0')
	}
	return 0
}

// truncated returns n with at most so many digits after the point, and no zeros at their end.
func (n numeral) truncated(scale int) numeral {
	end := min(max(n.point+scale, 0), len(n.digits))
	for end > 0 && n.digits[end-1] == '0' {
		end--
	}
	if end == 0 {
		return numeral{}
	}
	return numeral{n.digits[:end], n.point}
}

// rounded is truncated, but rounds half to even. n has no zeros at its end, and is overwritten.
func (n numeral) rounded(scale int) numeral {
	end := n.point + scale
	if next := n.at(end); next < 5 || next == 5 && end == len(n.digits)-1 && n.at(end-1)%2 == 0 {
		return n.truncated(scale)
	}
	for end > 0 && n.digits[end-1] == '9' {
		end--
	}
	if end == 0 {
		n.digits[0] = '1'
		return numeral{n.digits[:1], n.point + 1}
	}
	n.digits[end-1]++
	return numeral{n.digits[:end], n.point}
}

// A digitPattern says how the digits on one side of a point are written.
type digitPattern struct {
	zero      rune // of the digit family
	mandatory int
	width     int         // the mandatory and the optional digits
	groups    []separator // from the point outward
	interval  int         // at which the one separator repeats without end, or 0
}

// A separator has so many digits between itself and the point.
type separator struct {
	position int
	sign     rune
}

// A side is where digits stand with respect to the point.
type side bool

const (
	wholePart    side = false
	fractionPart side = true
)

// readDigitPattern takes any sign for a separator but the optional digit and those of a family. It
// returns what is wrong with the pattern, if anything is.
func readDigitPattern(signs []rune, s side, zero, optional rune) (p digitPattern, fault string) {
	p.zero = zero
	outward := slices.Backward(signs)
	if s == fractionPart {
		outward = slices.All(signs)
	}
	for _, sign := range outward {
		switch {
		case sign == optional:
			p.width++
		case zero <= sign && sign <= zero+9:
			if p.width > p.mandatory {
				return p, "has an optional digit on the wrong side of a mandatory one"
			}
			p.width, p.mandatory = p.width+1, p.mandatory+1
		case p.width == 0:
			return p, "has a grouping separator at the end of its digits or next to its point"
		case len(p.groups) > 0 && p.groups[len(p.groups)-1].position == p.width:
			return p, "has two grouping separators in a row"
		default:
			p.groups = append(p.groups, separator{p.width, sign})
		}
	}
	if s == wholePart && p.isRegular() {
		p.interval = p.groups[0].position
	}
	return p, ""
}

// isRegular reports whether one separator parts the whole pattern into equal groups.
func (p *digitPattern) isRegular() bool {
	if len(p.groups) == 0 {
		return false
	}
	first, last := p.groups[0], 0
	for _, each := range p.groups {
		if each.sign != first.sign || each.position != last+first.position {
			return false
		}
		last = each.position
	}
	return last+first.position >= p.width
}

// zeroOf returns the zero of a digit's family. Families that adjoin each have ten digits.
func zeroOf(digit rune) rune {
	first := digit
	for unicode.IsDigit(first - 1) {
		first--
	}
	return digit - (digit-first)%10
}

// appendWhole writes the digits before the point.
func (p *digitPattern) appendWhole(dst []byte, n numeral) []byte {
	count, groups := max(n.point, p.mandatory), p.groups
	for len(groups) > 0 && groups[len(groups)-1].position >= count {
		groups = groups[:len(groups)-1]
	}
	for left := count - 1; left >= 0; left-- {
		dst = utf8.AppendRune(dst, p.zero+n.at(n.point-1-left))
		if last := len(groups) - 1; p.interval > 0 && left > 0 && left%p.interval == 0 {
			dst = utf8.AppendRune(dst, p.groups[0].sign)
		} else if p.interval == 0 && last >= 0 && groups[last].position == left {
			dst, groups = utf8.AppendRune(dst, groups[last].sign), groups[:last]
		}
	}
	return dst
}

// appendFraction writes the digits after the point.
func (p *digitPattern) appendFraction(dst []byte, n numeral) []byte {
	groups := p.groups
	for i := range max(len(n.digits)-n.point, p.mandatory) {
		if len(groups) > 0 && groups[0].position == i {
			dst, groups = utf8.AppendRune(dst, groups[0].sign), groups[1:]
		}
		dst = utf8.AppendRune(dst, p.zero+n.at(n.point+i))
	}
	return dst
}

// appendPadded writes a number that is not negative with at least so many digits of a family.
func appendPadded(dst []byte, value, least int, zero rune) []byte {
	var room numeralRoom
	p := digitPattern{zero: zero, mandatory: least}
	return p.appendWhole(dst, room.ofInt(value))
}

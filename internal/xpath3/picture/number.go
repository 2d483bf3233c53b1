package picture

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A DecimalFormat is the signs of a picture of fn:format-number, and of its results.
type DecimalFormat struct {
	point, grouping, exponent, minus, percent, perMille, zero, digit, separator rune

	infinity, nan string
}

// NewDecimalFormat makes one from those of its properties that differ from the standard's.
func NewDecimalFormat(properties map[string]string) DecimalFormat {
	f := DecimalFormat{'.', ',', 'e', '-', '%', '‰', '0', '#', ';', "Infinity", "NaN"}
	if len(properties) == 0 {
		return f
	}
	for name, value := range properties {
		switch sign, _ := utf8.DecodeRuneInString(value); name {
		case "decimal-separator":
			f.point = sign
		case "grouping-separator":
			f.grouping = sign
		case "exponent-separator":
			f.exponent = sign
		case "minus-sign":
			f.minus = sign
		case "percent":
			f.percent = sign
		case "per-mille":
			f.perMille = sign
		case "zero-digit":
			f.zero = sign
		case "digit":
			f.digit = sign
		case "pattern-separator":
			f.separator = sign
		case "infinity":
			f.infinity = value
		case "NaN":
			f.nan = value
		}
	}
	return f
}

func (f *DecimalFormat) isMandatory(sign rune) bool { return f.zero <= sign && sign <= f.zero+9 }

// isActive is false for the exponent's separator, which is active only between signs that are.
func (f *DecimalFormat) isActive(sign rune) bool {
	return f.isMandatory(sign) || sign == f.digit || sign == f.point || sign == f.grouping
}

// A Number is a picture of fn:format-number.
type Number struct {
	format             DecimalFormat
	positive, negative subpicture
	size               int // about that of a result, but for its digits
}

type subpicture struct {
	prefix, suffix  string
	whole, fraction digitPattern
	shift           int // the power of ten of a percent or a per-mille sign
	exponentDigits  int // 0 if there is no exponent
	mantissaDigits  int // before the point, if there is one
}

// ParseNumber reads a picture that is written with the signs of a format.
func ParseNumber(picture string, format DecimalFormat) *Number {
	p := &Number{format: format, size: len(picture) + len("-0.")}
	positive, negative, hasNegative := strings.Cut(picture, string(format.separator))
	fault := p.positive.read([]rune(positive), &format)
	switch {
	case !hasNegative:
		p.negative = p.positive
		p.negative.prefix = string(format.minus) + p.positive.prefix
	case strings.ContainsRune(negative, format.separator):
		fault = "has more than two sub-pictures"
	case fault == "":
		fault = p.negative.read([]rune(negative), &format)
	}
	if fault != "" {
		types.Raise("FODF1310", "the picture %s %s", types.Quote(picture), fault)
	}
	return p
}

// read returns what is wrong with the sub-picture, if anything is.
func (s *subpicture) read(signs []rune, f *DecimalFormat) (fault string) {
	start, end := max(slices.IndexFunc(signs, f.isActive), 0), len(signs)
	for end > start && !f.isActive(signs[end-1]) {
		end--
	}
	s.prefix, s.suffix = string(signs[:start]), string(signs[end:])
	mantissa, exponent := cutSigns(signs[start:end], f.exponent)
	whole, fraction := cutSigns(mantissa, f.point)

	var wholeFault, fractionFault string
	s.whole, wholeFault = readDigitPattern(whole, wholePart, f.zero, f.digit)
	s.fraction, fractionFault = readDigitPattern(fraction, fractionPart, f.zero, f.digit)
	percents, perMilles := strings.Count(s.prefix+s.suffix, string(f.percent)), strings.Count(s.prefix+s.suffix, string(f.perMille))
	switch {
	case slices.ContainsFunc(mantissa, func(sign rune) bool { return !f.isActive(sign) }):
		return "has other text among its digits"
	case slices.ContainsFunc(exponent, func(sign rune) bool { return !f.isMandatory(sign) }):
		return "has more than mandatory digits in its exponent"
	case slices.Contains(fraction, f.point):
		return "has more than one decimal separator"
	case percents+perMilles+min(len(exponent), 1) > 1:
		return "has more than one of a percent sign, a per-mille sign and an exponent"
	case wholeFault != "" || fractionFault != "":
		return cmp.Or(wholeFault, fractionFault)
	case s.whole.width+s.fraction.width == 0:
		return "has no digit in one of its sub-pictures"
	}
	s.shift, s.exponentDigits, s.mantissaDigits = 2*percents+3*perMilles, len(exponent), s.whole.mandatory
	s.requireDigit()
	return ""
}

// cutSigns splits some signs around the first that is the given one, if any is.
func cutSigns(signs []rune, sign rune) (before, after []rune) {
	if i := slices.Index(signs, sign); i >= 0 {
		return signs[:i], signs[i+1:]
	}
	return signs, nil
}

// requireDigit sees to it that no result lacks a digit, or has a mantissa that is always 0.
func (s *subpicture) requireDigit() {
	if s.whole.mandatory > 0 {
		return
	}
	if s.exponentDigits > 0 && s.fraction.width == 0 {
		s.fraction.mandatory, s.fraction.width = 1, 1
	}
	if s.fraction.width == 0 || s.exponentDigits > 0 && s.whole.width > 0 {
		s.whole.mandatory = 1
	} else {
		s.fraction.mandatory = max(s.fraction.mandatory, 1)
	}
}

// Format writes a number of any type.
func (p *Number) Format(c *types.Context, number types.Item) string {
	if number.IsNaN() {
		return p.format.nan
	}
	s, floating := &p.positive, number.Type().IsFloating()
	if floating && math.Signbit(number.Double()) || !floating && number.Sign() < 0 {
		s = &p.negative
	}
	shift := s.shift
	if floating && shift > 0 {
		number, shift = types.Calculate(c, number, types.Multiply, types.Integer(int64(math.Pow10(shift)))), 0
	}
	if floating && math.IsInf(number.Double(), 0) {
		return c.NewString(s.prefix + p.format.infinity + s.suffix).Item().Text()
	}

	var room numeralRoom
	n, exponent := room.ofItem(number), 0
	if len(n.digits) > 0 {
		if n.point += shift; s.exponentDigits > 0 {
			exponent, n.point = n.point-s.mantissaDigits, s.mantissaDigits
		}
	}
	c.Spend(8 + p.size + len(n.digits) + max(n.point, 0))
	n = n.rounded(s.fraction.width)

	dst := s.whole.appendWhole(append(c.Buffer(p.size+2*max(n.point, 0)), s.prefix...), n)
	if s.fraction.mandatory > 0 || len(n.digits) > n.point {
		dst = s.fraction.appendFraction(utf8.AppendRune(dst, p.format.point), n)
	}
	if s.exponentDigits > 0 {
		if dst = utf8.AppendRune(dst, p.format.exponent); exponent < 0 {
			dst = utf8.AppendRune(dst, p.format.minus)
		}
		dst = appendPadded(dst, max(exponent, -exponent), s.exponentDigits, p.format.zero)
	}
	return c.Finish(append(dst, s.suffix...))
}

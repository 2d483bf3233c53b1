package types

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

func (i Item) formatDecimal() string {
	if i.data == nil && i.scale() == 0 || i.Sign() == 0 {
		return strconv.FormatInt(int64(i.bits), 10)
	}
	digits, point := i.Digits(make([]byte, 0, 32))
	text := make([]byte, 0, 48)
	if i.Sign() < 0 {
		text = append(text, '-')
	}
	for place := min(point-1, 0); place < max(point, len(digits)); place++ {
		if place == point {
			text = append(text, '.')
		}
		if text = append(text, '0'); 0 <= place && place < len(digits) {
			text[len(text)-1] = digits[place]
		}
	}
	return string(text)
}

// Digits appends those of a finite number to an empty buffer, without its sign or zeros at either
// end, and returns how many places after the first the point lies. An xs:double or an xs:float has
// the fewest digits that tell it from all others.
func (i Item) Digits(buffer []byte) (digits []byte, point int) {
	switch {
	case i.Sign() == 0:
		return buffer, 0
	case i.Type().IsFloating():
		size := 64
		if i.Type() == FloatType {
			size = 32
		}
		digits = strconv.AppendFloat(buffer, math.Abs(i.Double()), 'e', -1, size)
		e := bytes.IndexByte(digits, 'e')
		exponent, _ := strconv.Atoi(string(digits[e+1:]))
		return append(digits[:1], digits[min(2, e):e]...), exponent + 1
	case i.data != nil:
		digits, point = i.big().coefficient.Append(buffer, 10), -i.big().scale
	default:
		digits, point = strconv.AppendInt(buffer, int64(i.bits), 10), -i.scale()
	}
	if digits[0] == '-' {
		digits = digits[1:]
	}
	return bytes.TrimRight(digits, "0"), point + len(digits)
}

// parseDecimal reads an xs:decimal or an xs:integer, without white space around it.
func parseDecimal(text string, t Type) (Item, refusal) {
	unsigned := text
	if text != "" && (text[0] == '-' || text[0] == '+') {
		unsigned = text[1:]
	}
	var coefficient int64
	digits, scale := len(unsigned), 0
	for i := range len(unsigned) {
		switch digit := unsigned[i] - '0'; {
		case digit <= 9:
			coefficient = coefficient*10 + int64(digit)
		case unsigned[i] == '.' && digits == len(unsigned) && t == DecimalType:
			digits, scale = digits-1, len(unsigned)-1-i
		default:
			return Item{}, malformed
		}
	}
	switch {
	case digits == 0:
		return Item{}, malformed
	case digits > 2*MaxDigits:
		return Item{}, tooManyDigits
	case digits > maxScale:
		d := &bigDecimal{scale: scale}
		d.coefficient.SetString(strings.Replace(text, ".", "", 1), 10)
		if item, ok := d.item(t); ok {
			return item, accepted
		}
		return Item{}, tooManyDigits
	case text[0] == '-':
		coefficient = -coefficient
	}
	return Decimal(coefficient, scale).As(t), accepted
}

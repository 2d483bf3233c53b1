package values

import (
	"math"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// Key hashes a text. Texts that are one number in either language have one key, so that a table
// serves [@id = 7] and [@id = "7"] alike. It is part of the format.
//
// It needs no seed: texts that were made to collide are only scanned, as they would be with no table.
func Key(text string) uint64 {
	if text == "" || text[0] > '9' {
		return xxhash.Sum64String(text)
	}
	if numeral := strings.Trim(text, " \t\r\n"); isNumeral(numeral) {
		number, _ := strconv.ParseFloat(numeral, 64) // out of range, it is an infinity
		return NumberKey(number)
	}
	return xxhash.Sum64String(text)
}

// NumberKey is Key for the texts of a number.
func NumberKey(number float64) uint64 {
	if number == 0 {
		number = 0 // and not its negative
	}
	return Mix(math.Float64bits(number))
}

// Mix spreads the bits of a number, by SplitMix64's step.
func Mix(n uint64) uint64 {
	n += 0x9E3779B97F4A7C15
	n = (n ^ n>>30) * 0xBF58476D1CE4E5B9
	n = (n ^ n>>27) * 0x94D049BB133111EB
	return n ^ n>>31
}

// isNumeral reports whether text is digits, with perhaps a sign, a point and an exponent.
func isNumeral(text string) bool {
	rest, whole := cutDigits(cutSign(text))
	fraction := false
	if after, ok := strings.CutPrefix(rest, "."); ok {
		rest, fraction = cutDigits(after)
	}
	hasExponent := true
	if rest != "" && rest[0]|0x20 == 'e' {
		rest, hasExponent = cutDigits(cutSign(rest[1:]))
	}
	return (whole || fraction) && hasExponent && rest == ""
}

func cutSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func cutDigits(text string) (rest string, found bool) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[i:], i > 0
}

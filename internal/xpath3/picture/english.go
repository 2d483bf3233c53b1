package picture

import "bytes"

var (
	smallWords = [...]string{
		"Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten",
		"Eleven", "Twelve", "Thirteen", "Fourteen", "Fifteen", "Sixteen", "Seventeen", "Eighteen", "Nineteen",
	}
	tensWords  = [...]string{2: "Twenty", "Thirty", "Forty", "Fifty", "Sixty", "Seventy", "Eighty", "Ninety"}
	largeWords = [...]struct {
		word  string
		value int64
	}{{"Quadrillion", 1e15}, {"Trillion", 1e12}, {"Billion", 1e9}, {"Million", 1e6}, {"Thousand", 1e3}, {"Hundred", 100}}

	// ordinalEndings replace those of cardinals. The last fits any.
	ordinalEndings = [...]struct{ cardinal, ordinal string }{
		{"One", "First"}, {"Two", "Second"}, {"Three", "Third"}, {"ve", "fth"}, {"Eight", "Eighth"}, {"Nine", "Ninth"}, {"y", "ieth"}, {"", "th"},
	}

	// shortWeekdays are the longest of the usual abbreviations, from Sunday on.
	shortWeekdays = [...]string{"Sun", "Mon", "Tues", "Weds", "Thurs", "Fri", "Sat"}
)

// appendWords writes a number that is not negative, in title case.
func appendWords(dst []byte, value int64, ordinal bool) []byte {
	if dst = appendCardinal(dst, value); ordinal {
		for _, ending := range ordinalEndings {
			if stem, ok := bytes.CutSuffix(dst, []byte(ending.cardinal)); ok {
				return append(stem, ending.ordinal...)
			}
		}
	}
	return dst
}

func appendCardinal(dst []byte, value int64) []byte {
	for _, large := range largeWords {
		if value < large.value {
			continue
		}
		dst = append(append(appendCardinal(dst, value/large.value), ' '), large.word...)
		if value %= large.value; value == 0 {
			return dst
		}
		if dst = append(dst, ' '); value < 100 {
			dst = append(dst, "and "...)
		}
	}
	if value >= int64(len(smallWords)) {
		if dst, value = append(dst, tensWords[value/10]...), value%10; value == 0 {
			return dst
		}
		dst = append(dst, '-')
	}
	return append(dst, smallWords[value]...)
}

// ordinalSuffix takes the last two digits of a number.
func ordinalSuffix(tens, units rune) string {
	if tens == 1 || units > 3 {
		return "th"
	}
	return [...]string{"th", "st", "nd", "rd"}[units]
}

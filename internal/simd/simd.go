// Package simd has the loops that look at many bytes at once. Each is written twice:
// for AVX2, which is chosen at run time, and in portable Go, which serves other
// processors and the purego build tag.
package simd

//go:generate go -C gen run . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg simd

import "strings"

// block is how many bytes Mark classifies at a time.
const block = 64

// Mark appends where plain text may end: the offsets of each '<', '&' and CR, and of the
// ']' in each "]>". It also reports whether text is UTF-8, with only characters that XML allows.
func Mark(marks []uint32, text string) (_ []uint32, legal bool) {
	if useAVX2 {
		return markAVX2(marks, text)
	}
	return markPortable(marks, text)
}

// Index is strings.Index, made for prose. The library looks for the needle's first
// byte, which is slow when that is a common letter. This looks for its first and last
// bytes together.
func Index(s, needle string) int {
	const leastPlaces = 32
	last := len(needle) - 1
	from := 0
	// Past its allowance of false starts, the library's bound on time is the better.
	for compared := 0; last > 0 && len(s)-from-last >= leastPlaces && compared <= 4*(from+leastPlaces); from++ {
		var skip int
		if useAVX2 {
			skip = pairAVX2(s[from:], needle[0], needle[last], last)
		} else {
			skip = pairPortable(s[from:], needle[0], needle[last], last)
		}
		if skip < 0 {
			return -1
		}
		if from += skip; s[from:from+len(needle)] == needle {
			return from
		}
		compared += len(needle) + leastPlaces
	}
	if at := strings.Index(s[from:], needle); at >= 0 {
		return from + at
	}
	return -1
}

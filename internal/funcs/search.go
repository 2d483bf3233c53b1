package funcs

import (
	"math/bits"
	"strings"
)

const lowBits = 0x0101010101010101

// Index is strings.Index, made for prose. The library looks for the needle's
// first byte, which is slow when that is a common letter. After a false start,
// this looks for its first and last bytes together, sixteen places at a time.
func Index(s, needle string) int {
	const stride = 16
	last := len(needle) - 1
	if last < 1 || len(s) < last+2*stride {
		return strings.Index(s, needle)
	}
	i := strings.IndexByte(s, needle[0])
	if i < 0 {
		return -1
	}
	head, tail := lowBits*uint64(needle[0]), lowBits*uint64(needle[last])
	heads, tails := s[i:], s[min(i+last, len(s)):]
	// Past its allowance of false starts, the library's bound on time is the better.
	for compared := 0; len(tails) >= stride && len(heads) >= stride && compared <= 4*(len(s)-len(heads)+stride); {
		low := zeros((word(heads) ^ head) | (word(tails) ^ tail))
		high := zeros((word(heads[8:]) ^ head) | (word(tails[8:]) ^ tail))
		if low|high != 0 {
			for half, places := range [2]uint64{low, high} {
				for ; places != 0; places &= places - 1 {
					at := 8*half + bits.TrailingZeros64(places)/8
					compared += len(needle)
					if heads[at:at+len(needle)] == needle {
						return len(s) - len(heads) + at
					}
				}
			}
		}
		heads, tails = heads[stride:], tails[stride:]
	}
	if at := strings.Index(heads, needle); at >= 0 {
		return len(s) - len(heads) + at
	}
	return -1
}

// zeros sets the high bit of each zero byte of w, and perhaps of some after one.
func zeros(w uint64) uint64 { return (w - lowBits) &^ w & highBits }

// Contains is contains().
func Contains(s, needle string) bool { return Index(s, needle) >= 0 }

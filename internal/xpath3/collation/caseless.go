package collation

import "cmp"

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// lowerASCII keeps every character at its offset, and copies s only if it must.
func lowerASCII(s string) string {
	for i := range len(s) {
		if lower(s[i]) != s[i] {
			lowered := []byte(s)
			for ; i < len(s); i++ {
				lowered[i] = lower(s[i])
			}
			return string(lowered)
		}
	}
	return s
}

func compareCaseless(a, b string) int {
	for i := range min(len(a), len(b)) {
		if x, y := lower(a[i]), lower(b[i]); x != y {
			return cmp.Compare(x, y)
		}
	}
	return cmp.Compare(len(a), len(b))
}

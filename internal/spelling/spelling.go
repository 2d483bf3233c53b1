// Package spelling finds the name that a mistyped word was meant to be.
package spelling

import "strings"

// Nearest returns the name that word is most likely a slip for, if any is close.
func Nearest(word string, names []string) (string, bool) {
	typed := []rune(strings.ToLower(word))
	best, least := "", min(1+len(typed)/3, 4) // one slip in three letters, and three at most
	for _, name := range names {
		meant := []rune(strings.ToLower(name))
		if name == word || max(len(meant)-len(typed), len(typed)-len(meant)) >= least {
			continue
		}
		if d := distance(typed, meant); d < least {
			best, least = name, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

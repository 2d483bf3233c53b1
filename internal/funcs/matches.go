package funcs

import (
	"iter"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// heldMatches is how many matches are kept. Each takes some 60 bytes, which for
// all those of a long string would be many times the string itself.
const heldMatches = 1 << 12

// allMatches yields what FindAllStringSubmatchIndex gives. Those past the first
// held are found anew in each pass over the sequence.
func (p *Pattern) allMatches(s string, held int) (iter.Seq[[]int], error) {
	first := p.re.FindAllStringSubmatchIndex(s, held)
	if len(first) < held {
		return slices.Values(first), nil
	}
	next, err := p.resumer(s)
	return func(yield func([]int) bool) {
		for _, match := range first {
			if !yield(match) {
				return
			}
		}
		end := first[held-1][1]
		for match := next(end); match != nil; match = next(end) {
			if match[1] == end { // an empty match does not count straight after another
				if end == len(s) {
					return
				}
				_, width := utf8.DecodeRuneInString(s[end:])
				match = next(end + width)
			}
			if match == nil || !yield(match) {
				return
			}
			end = match[1]
		}
	}, err
}

// resumer returns a function that finds the first match in s from an offset on.
// Package regexp cannot start in the middle of a string, so a pattern that looks
// at the character before is made to start with that character.
func (p *Pattern) resumer(s string) (func(from int) []int, error) {
	tree, err := syntax.Parse(p.re.String(), syntax.Perl)
	if err != nil {
		return nil, err
	}
	var behind *regexp.Regexp
	if looksBehind(tree) {
		behind, err = regexp.Compile("(?s:.)(" + tree.String() + ")")
		if err != nil {
			return nil, err
		}
	}
	return func(from int) []int {
		re, skipped := p.re, 0
		if behind != nil && from > 0 {
			_, width := utf8.DecodeLastRuneInString(s[:from])
			re, from, skipped = behind, from-width, 2
		}
		offsets := re.FindStringSubmatchIndex(s[from:])
		if offsets == nil {
			return nil
		}
		for i, offset := range offsets {
			if offset >= 0 {
				offsets[i] += from
			}
		}
		return offsets[skipped:]
	}, nil
}

func looksBehind(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpBeginLine, syntax.OpBeginText, syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return true
	default:
		return slices.ContainsFunc(re.Sub, looksBehind)
	}
}

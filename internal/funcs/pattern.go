package funcs

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/simd"
)

// A Pattern is the compiled pattern of matches() or replace(). Its syntax is
// Go's, so a match takes linear time. Goroutines can share it.
type Pattern struct {
	re           *regexp.Regexp
	matchesEmpty bool
}

// CompilePattern compiles a pattern under any of the flags i, m and s.
func CompilePattern(pattern, flags string) (*Pattern, error) {
	for _, flag := range flags {
		if !strings.ContainsRune("ims", flag) {
			return nil, fmt.Errorf("unknown flag %q: the flags are i, m and s", flag)
		}
	}
	if subtractsClass(pattern) {
		return nil, errors.New(`bad pattern: class subtraction, as in [a-z-[aeiou]], is not supported; list the characters that remain`)
	}
	prefix := ""
	if flags != "" {
		prefix = "(?" + flags + ")"
	}
	re, err := regexp.Compile(prefix + pattern)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, fmt.Errorf("bad pattern: %s: %.60q", fault.Code, strings.TrimPrefix(fault.Expr, prefix))
	} else if err != nil {
		return nil, err
	}
	return &Pattern{re, re.MatchString("")}, nil
}

// subtractsClass finds XML Schema's [a-z-[aeiou]], which package regexp would take for a class and a "]".
func subtractsClass(pattern string) bool {
	start, mayBeOne := -1, false // of the class being read
	for i := 0; i < len(pattern); i++ {
		switch rest := pattern[i:]; {
		case strings.HasPrefix(rest, `\Q`) && start < 0:
			literal, _, _ := strings.Cut(rest, `\E`)
			i += len(literal) + 1
		case rest[0] == '\\':
			i++
		case start < 0 && rest[0] == '[':
			start, mayBeOne = len(pattern)-len(strings.TrimPrefix(rest[1:], "^")), false
		case start < 0 || i == start:
		case strings.HasPrefix(rest, "[:") && strings.Contains(rest, ":]"):
			i += strings.Index(rest, ":]") + 1
		case strings.HasPrefix(rest, "-[") && !strings.HasPrefix(rest, "-[:") && !strings.HasPrefix(rest, "-[]"):
			mayBeOne = true
		case rest[0] == ']':
			if start = -1; mayBeOne && strings.HasPrefix(rest, "]]") {
				return true
			}
		}
	}
	return false
}

// Matches reports whether the pattern matches any part of s.
func (p *Pattern) Matches(s string) bool { return p.re.MatchString(s) }

// MatchesWatched is Matches for a long string: it calls watch, which may panic,
// before it reads each character.
func (p *Pattern) MatchesWatched(s string, watch func()) bool {
	// Through a reader, the library cannot skip ahead to a literal prefix.
	prefix, _ := p.re.LiteralPrefix()
	return simd.Index(s, prefix) >= 0 && p.re.MatchReader(watchedReader{strings.NewReader(s), watch})
}

type watchedReader struct {
	*strings.Reader
	watch func()
}

func (w watchedReader) ReadRune() (rune, int, error) {
	w.watch()
	return w.Reader.ReadRune()
}

// Replace is replace() of XPath 2.0. In the replacement $N is a group's text,
// and \$ and \\ are the plain characters. A result of more than maxLen bytes is
// an error, raised before it is built. The meter is charged for each part.
func (p *Pattern) Replace(s, replacement string, maxLen int, m *budget.Meter) (string, error) {
	if p.matchesEmpty {
		return "", errors.New("the pattern matches the empty string")
	}
	pieces, err := parseReplacement(replacement, p.re.NumSubexp())
	if err != nil {
		return "", err
	}
	matches, err := p.allMatches(s, heldMatches)
	if err != nil {
		return "", err
	}
	length, parts := 0, 0
	fits := expand(s, matches, pieces, func(part string) bool {
		m.Spend(workPerMatchedByte)
		if len(part) > maxLen-length {
			return false
		}
		length, parts = length+len(part), parts+1
		return true
	})
	if !fits {
		return "", fmt.Errorf("the result is longer than the limit of %d bytes", maxLen)
	}
	if parts == 1 { // nothing matched
		return s, nil
	}
	result := m.Room(length)
	expand(s, matches, pieces, func(part string) bool {
		m.Spend(workPerMatchedByte)
		result = m.Append(result, part)
		return true
	})
	return m.Built(result), nil
}

// A piece of a replacement is plain text, then a group unless that is noGroup.
type piece struct {
	text  string
	group int
}

const noGroup = -1

// expand gives emit the parts of the result in turn, until it returns false.
func expand(s string, matches iter.Seq[[]int], pieces []piece, emit func(string) bool) bool {
	done := 0
	for match := range matches {
		if !emit(s[done:match[0]]) {
			return false
		}
		for _, p := range pieces {
			captured := ""
			if p.group != noGroup && match[2*p.group] >= 0 {
				captured = s[match[2*p.group]:match[2*p.group+1]]
			}
			if !emit(p.text) || !emit(captured) {
				return false
			}
		}
		done = match[1]
	}
	return emit(s[done:])
}

func parseReplacement(text string, groups int) (pieces []piece, err error) {
	for {
		i := strings.IndexAny(text, `$\`)
		if i < 0 {
			return append(pieces, piece{text, noGroup}), nil
		}
		plain, sign, rest := text[:i], text[i], text[i+1:]
		if sign == '\\' {
			if rest == "" || rest[0] != '\\' && rest[0] != '$' {
				return nil, errors.New(`in a replacement, \ must be followed by \ or $`)
			}
			pieces, text = append(pieces, piece{plain, noGroup}, piece{rest[:1], noGroup}), rest[1:]
			continue
		}
		group, digits := groupNumber(rest, groups)
		if digits == 0 {
			return nil, errors.New(`in a replacement, $ must be followed by a digit; write \$ for a dollar sign`)
		}
		pieces, text = append(pieces, piece{plain, group}), rest[digits:]
	}
}

// groupNumber reads as many digits as still name a group, so $12 is $1 and then
// a 2 unless there are twelve. One digit always counts, and may name nothing.
func groupNumber(text string, groups int) (group, digits int) {
	for ; digits < len(text) && '0' <= text[digits] && text[digits] <= '9'; digits++ {
		longer := group*10 + int(text[digits]-'0')
		if longer > max(groups, 9) {
			break
		}
		group = longer
	}
	if group > groups {
		group = noGroup
	}
	return group, digits
}

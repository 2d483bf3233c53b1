package repl

import (
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/parser"
)

// A cursor is the end of an unfinished expression, which the parser cannot read.
type cursor struct {
	word         string      // the name being typed, with any prefix
	path         string      // the path that it continues, such as "a/b/@"
	context      parser.Expr // the nodes that the path starts from; nil for the current node
	afterOperand bool        // only an operator can come
	lost         bool        // in a string, or under a path that is malformed
}

// A frame is the expression inside one pair of brackets.
type frame struct {
	context parser.Expr
	lost    bool
	start   int  // of the path being read
	closure bool // these are closure's arguments, whose second starts from the first
}

// enter makes the frame's path so far its context.
func (f *frame) enter(path string) {
	e, err := parser.Parse(path)
	if f.lost = f.lost || err != nil; !f.lost {
		f.context = hint.Within(f.context, e)
	}
}

// locate reads text just well enough to tell where each open path began.
func locate(text string) cursor {
	word := trailingName(text)
	text = text[:len(text)-len(word)]
	var open []frame
	var top frame
	afterOperand := false // XPath's own rule for telling * and div from names
	for i := 0; i < len(text); {
		token, operand := nextToken(text[i:]), false
		end := i + len(token)
		switch c := token[0]; {
		case strings.ContainsRune(whiteSpace, rune(c)):
			operand = afterOperand
		case c == '"' || c == '\'':
			if operand = true; len(token) == 1 || token[len(token)-1] != c {
				return cursor{word: word, lost: true}
			}
		case c == '[' || c == '(':
			path := strings.TrimSpace(text[top.start:i])
			open = append(open, top)
			if top.start, top.closure = end, c == '(' && path == "closure"; c == '[' {
				top.enter(path)
			}
		case c == ']' || c == ')':
			if operand = true; len(open) > 0 {
				top, open = open[len(open)-1], open[:len(open)-1]
			}
		case c == ',' && top.closure:
			top.enter(text[top.start:i])
			top.start = end
		case strings.ContainsAny(token, "/@:$"):
		case strings.ContainsRune(",|+-=<>!", rune(c)), afterOperand:
			top.start = end
		default:
			operand = true
		}
		i, afterOperand = end, operand
	}
	return cursor{word, strings.TrimSpace(text[top.start:]), top.context, afterOperand, top.lost}
}

// nextToken returns a string, a number, a name without colons, or one character.
func nextToken(text string) string {
	r, size := utf8.DecodeRuneInString(text)
	rest := text[size:]
	switch {
	case r == '"' || r == '\'':
		_, rest, _ = strings.Cut(rest, string(r))
	case strings.ContainsRune(digits, r):
		rest = strings.TrimLeft(rest, digits)
	case r != '-' && isNameChar(r):
		rest = strings.TrimLeftFunc(rest, isNameChar)
	}
	return text[:len(text)-len(rest)]
}

// digits make up numbers, and the steps . and .. too. No name starts with one.
const digits = "0123456789."

// trailingName returns the part of a name at the end of text: "", "ti", "dc:" or "*:ti".
func trailingName(text string) string {
	nameAtEnd := func(text string) string {
		return strings.TrimLeft(text[len(strings.TrimRightFunc(text, isNameChar)):], digits+"-")
	}
	local := nameAtEnd(text)
	before, qualified := strings.CutSuffix(text[:len(text)-len(local)], ":")
	switch prefix := nameAtEnd(before); {
	case qualified && strings.HasSuffix(before, "*"):
		return "*:" + local
	case qualified && prefix != "":
		return prefix + ":" + local
	}
	return local
}

package repl

import (
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
)

// cutWord splits text at its first run of white space.
func cutWord(text string) (word, rest string) {
	if i := strings.IndexAny(text, whiteSpace); i >= 0 {
		return text[:i], strings.TrimLeft(text[i:], whiteSpace)
	}
	return text, ""
}

// cutExpression splits text after an expression for nodes, and reports whether
// white space ended it. Outside brackets, only | can join the parts of such an
// expression, so it needs no quoting; but quotes, as a shell wants them, are removed.
func cutExpression(text string) (expr, rest string, ended bool) {
	var quote rune
	depth := 0
	for i, r := range text {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth--
		case depth <= 0 && strings.ContainsRune(whiteSpace, r):
			expr, rest = strings.TrimRight(text[:i], whiteSpace), strings.TrimLeft(text[i:], whiteSpace)
			if !strings.HasSuffix(expr, "|") && !strings.HasPrefix(rest, "|") {
				return unquote(expr), rest, true
			}
		}
	}
	return unquote(text), "", false
}

// splitFields splits text at the commas outside brackets and strings or, if those are not
// there and it is no one expression, at white space.
func splitFields(text string) (fields []string) {
	from := 0
	for _, comma := range syntax.Commas(text) {
		fields, from = append(fields, strings.TrimSpace(text[from:comma])), comma+1
	}
	if _, expr, _ := strings.Cut(text, "="); fields == nil && syntax.ParseEither(text) == nil && syntax.ParseEither(expr) == nil {
		for ended := true; ended; {
			var field string
			field, text, ended = cutExpression(text)
			fields = append(fields, field)
		}
		return fields
	}
	return append(fields, strings.TrimLeft(text[from:], whiteSpace))
}

// unquote removes the quotes from text that is one quoted string.
func unquote(text string) string {
	if len(text) >= 2 && (text[0] == '"' || text[0] == '\'') && strings.IndexByte(text[1:], text[0]) == len(text)-2 {
		return text[1 : len(text)-1]
	}
	return text
}

// splitArguments gives count arguments: words, and lastly the rest of the line.
func splitArguments(text string, count int) ([]string, error) {
	args := make([]string, count)
	for i := range args {
		if text == "" {
			return nil, errUsage
		}
		if i < count-1 {
			args[i], text = cutWord(text)
		} else {
			args[i], text = text, ""
		}
		args[i] = unquote(args[i])
	}
	if text != "" {
		return nil, errUsage
	}
	return args, nil
}

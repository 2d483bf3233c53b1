package repl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/xtwig/xtwig/internal/cli/show"
)

// instant is the longest that Tab may take without being felt.
const instant = 80 * time.Millisecond

// Complete returns the word at the end of line, and what can stand in its place, sorted.
func (s *Session) Complete(line string) (word string, choices []string) {
	defer s.options.Load.Memories.Guard().Rescue(nil)
	line = strings.TrimLeft(line, whiteSpace)
	line, isCommand := strings.CutPrefix(line, ":")
	switch name, arg := cutWord(line); {
	case !isCommand:
		word, choices = s.completeExpression(line)
	case name == line:
		word, choices = s.completeCommand(line)
	default:
		if c, err := lookup(name); err == nil && c.complete != nil {
			word, choices = c.complete(s, arg)
		}
	}
	// The line editor prints them as they are.
	choices = slices.DeleteFunc(choices, func(choice string) bool {
		return strings.ContainsAny(choice, "\t\n") || show.Style{Terminal: true}.Safe(choice) != choice
	})
	slices.Sort(choices)
	return word, slices.Compact(choices)
}

func withPrefix(prefix string, words []string) []string {
	return slices.DeleteFunc(slices.Clone(words), func(w string) bool { return !strings.HasPrefix(w, prefix) })
}

func oneOf(words ...string) func(*Session, string) (string, []string) {
	return func(_ *Session, arg string) (string, []string) { return arg, withPrefix(arg, words) }
}

func (s *Session) completeCommand(arg string) (string, []string) {
	_, names := commands()
	return oneOf(names...)(s, strings.TrimPrefix(arg, ":"))
}

// completeTarget completes an edit's expression, and not the text after it.
func (s *Session) completeTarget(arg string) (string, []string) {
	if _, _, ended := cutExpression(arg); ended {
		return "", nil
	}
	return s.completeExpression(arg)
}

func (s *Session) completePair(arg string) (string, []string) {
	if _, second, ended := cutExpression(arg); ended {
		arg = second
	}
	return s.completeExpression(arg)
}

// completeTable completes a field as a predicate of the rows would be.
func (s *Session) completeTable(arg string) (string, []string) {
	rows, rest, ended := cutExpression(arg)
	if !ended {
		return s.completeExpression(arg)
	}
	fields := splitFields(rest)
	last := fields[len(fields)-1]
	if name, expr, ok := strings.Cut(last, "="); ok && isName(name) {
		last = expr
	}
	return s.completeExpression("(" + rows + ")[" + last)
}

func (s *Session) completeTree(arg string) (string, []string) {
	_, expr := cutDepth(arg)
	return s.completeExpression(expr)
}

func (s *Session) completeAnyName(arg string) (string, []string) {
	if !strings.HasPrefix(arg, "/") {
		arg = "//" + arg
	}
	return s.completeExpression(arg)
}

func (s *Session) completeLet(arg string) (string, []string) {
	if name, expr := cutBinding(arg); !strings.HasSuffix(arg, name) || expr != "" {
		return s.completeExpression(expr)
	}
	return s.completeExpression("$" + strings.TrimPrefix(arg, "$"))
}

// completeURI offers the document's namespaces, which nobody wants to type.
func (s *Session) completeURI(arg string) (string, []string) {
	_, uri, found := strings.Cut(arg, "=")
	if !found {
		return "", nil
	}
	t := treeOf(s.place.at)
	var uris []string
	for id := range int32(t.NameCount()) {
		if name := t.Name(id); name.URI != "" && name.Prefix != "xml" {
			uris = append(uris, name.URI)
		}
	}
	return oneOf(uris...)(s, strings.TrimLeft(uri, whiteSpace))
}

func (s *Session) completeFile(arg string) (string, []string) {
	dir, word := filepath.Split(arg)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(dir))) // an unreadable folder offers nothing
	var choices []string
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, word) && (word != "" || name[0] != '.') {
			choices = append(choices, name)
		}
	}
	return word, choices
}

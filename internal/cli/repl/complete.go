package repl

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
	"github.com/xtwig/xtwig/plan"
)

// instant is the longest that Tab may take without being felt.
const instant = 80 * time.Millisecond

// Complete returns the word at the end of line, and what can stand in its place, sorted.
func (s *Session) Complete(line string) (word string, choices []string) {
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

// completeExpression prefers the document's names. It offers XPath's own only
// when none of those fits, so that na<Tab> gives name and not a choice of three.
func (s *Session) completeExpression(text string) (string, []string) {
	c := locate(text)
	switch {
	case c.lost, c.afterOperand && c.word == "":
		return c.word, nil
	case c.afterOperand:
		return c.word, withPrefix(c.word, []string{"and", "or", "div", "mod"})
	case strings.HasSuffix(c.path, "$"):
		return c.word, withPrefix(c.word, slices.Collect(maps.Keys(s.place.variables)))
	}
	ctx, cancel := context.WithTimeout(context.Background(), s.lookTime)
	defer cancel()
	hasAxis := strings.HasSuffix(c.path, "@") || strings.HasSuffix(c.path, "::")
	names := s.namesAt(ctx, c, "*")
	choices := s.spellings(names, c.word)
	if len(choices) == 0 && c.word == "" && !hasAxis {
		for _, name := range s.spellings(s.namesAt(ctx, c, "@*"), "") {
			choices = append(choices, "@"+name)
		}
	}
	if len(choices) > 0 {
		return c.word, choices
	}
	if choices = s.byLocalName(names, c.word); len(choices) > 0 {
		return c.word, choices
	}
	return c.word, s.keywords(ctx, c, hasAxis)
}

// keywords offers the node tests that match something, the axes and the functions.
func (s *Session) keywords(ctx context.Context, c cursor, hasAxis bool) []string {
	var words []string
	for _, test := range withPrefix(c.word, []string{"text()", "comment()", "processing-instruction()", "node()"}) {
		if (c.word != "" || test != "node()") && len(s.namesAt(ctx, c, test)) > 0 {
			words = append(words, test)
		}
	}
	if hasAxis || c.word == "" {
		return words
	}
	for axis := parser.Child; axis <= parser.Self; axis++ {
		words = append(words, axis.String())
	}
	if c.path == "" {
		words = append(words, plan.Functions()...)
	}
	return withPrefix(c.word, words)
}

// namesAt returns the names of the nodes that a node test would select at the cursor.
func (s *Session) namesAt(ctx context.Context, c cursor, test string) []*tree.Name {
	e, err := parser.Parse(c.path + test)
	if err != nil {
		return nil
	}
	e = hint.Within(c.context, e)
	o := s.outline()
	paths, exact := s.reach(o, e)
	possible := map[int32]*tree.Name{}
	for p, member := range paths {
		if id := o.entries[p].Name; member {
			possible[id] = o.tree.Name(id)
		}
	}
	// The summary knows nothing of predicates, order or namespace nodes. The
	// nodes themselves do, if they can be asked in time.
	if !exact {
		if v, err := s.eval(ctx, e.String()); err == nil {
			if actual := namesOf(ctx, v, len(possible)); ctx.Err() == nil {
				return actual
			}
		}
	}
	return slices.Collect(maps.Values(possible))
}

// namesOf returns the distinct names of v's nodes, of which there are at most so many.
func namesOf(ctx context.Context, v xtwig.Value, most int) (names []*tree.Name) {
	const checkEvery = 1 << 12
	first, ok := v.First()
	if !ok {
		return nil
	}
	t, count := treeOf(first), 0
	seen, prefixes := make([]bool, t.NameCount()), map[string]bool{}
	for n := range v.Nodes() {
		id := t.NameID(idOf(n))
		switch count++; {
		case count%checkEvery == 0 && ctx.Err() != nil:
			return nil
		case first.Kind() == xtwig.NamespaceNode:
			prefixes[n.Name()] = true
		case !seen[id]:
			if seen[id], names = true, append(names, t.Name(id)); len(names) == most {
				return names
			}
		}
	}
	for prefix := range prefixes {
		names = append(names, &tree.Name{Kind: tree.Namespace, Local: prefix, Qualified: prefix})
	}
	return names
}

// spellings returns the tests for names that start with word. Each name has its
// usual spelling, unless word asks for another prefix that matches it too.
func (s *Session) spellings(names []*tree.Name, word string) (choices []string) {
	t := treeOf(s.place.at)
	typed, _, qualified := strings.Cut(word, ":")
	var others []string
	for _, name := range names {
		if !isName(name.Local) {
			continue
		}
		if qualified {
			if s.names.matches(t, typed, name) {
				choices = append(choices, typed+":"+name.Local)
			}
			continue
		}
		choices = append(choices, s.names.spell(t, name))
		for prefix := range s.names.bound {
			if s.names.matches(t, prefix, name) {
				others = append(others, qualify(prefix, name.Local))
			}
		}
	}
	if choices = withPrefix(word, choices); len(choices) > 0 {
		return choices
	}
	return withPrefix(word, others)
}

// byLocalName lets Bo<Tab> give soap:Body. The line editor inserts what the
// choices have in common, so they must share their prefix, or the word is lost.
func (s *Session) byLocalName(names []*tree.Name, word string) (choices []string) {
	prefixes := map[string]bool{}
	for _, name := range names {
		if strings.HasPrefix(name.Local, word) && isName(name.Local) {
			test := s.names.spell(treeOf(s.place.at), name)
			choices, prefixes[strings.TrimSuffix(test, name.Local)] = append(choices, test), true
		}
	}
	if len(prefixes) > 1 {
		return nil
	}
	return choices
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

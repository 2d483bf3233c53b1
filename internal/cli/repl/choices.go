package repl

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// completeExpression offers what the parser says can stand at the end of an unfinished expression.
func (s *Session) completeExpression(text string) (string, []string) {
	c := syntax.Locate(text)
	ctx, cancel := context.WithTimeout(context.Background(), s.lookTime)
	defer cancel()
	var words []string
	switch c.Slot {
	case syntax.OperandSlot, syntax.StepSlot, syntax.NodeTestSlot:
		return c.Word, s.steps(ctx, c)
	case syntax.StringSlot:
		words = s.valuesAt(ctx, syntax.Within(c.Trail, c.Compared), c.Word, text[c.Offset-1:c.Offset])
	case syntax.KeySlot:
		if lookup, ok := c.Trail[len(c.Trail)-2].(*syntax.Lookup); ok {
			keys := &syntax.Call{Name: syntax.Name{URI: types.MapNamespace, Braced: true, Local: "keys"}, Args: []syntax.Expr{&syntax.ContextItem{}}}
			words = s.valuesAt(ctx, syntax.Within(c.Trail, syntax.ForEach(lookup.Base, keys)), c.Word, "")
			words = slices.DeleteFunc(words, func(key string) bool { return !isName(key) })
		}
	case syntax.VariableSlot:
		words = slices.Collect(maps.Keys(s.place.variables))
		for _, name := range c.Variables {
			words = append(words, name.String())
		}
	case syntax.FunctionSlot:
		words = hint.Functions(s.options.Version)
	case syntax.TypeSlot:
		words = withPrefix("xs:", hint.Functions(s.options.Version))
	case syntax.KeywordSlot:
		if words = c.Keywords; c.Word == "" {
			return "", nil
		}
	}
	return c.Word, withPrefix(c.Word, words)
}

// steps prefers the document's names. It offers XPath's own only when
// none of those fits, so that na<Tab> gives name and not a choice of three.
func (s *Session) steps(ctx context.Context, c syntax.Cursor) []string {
	anyName := syntax.Name{Prefix: "*", Local: "*"}
	names := s.namesAt(ctx, c, &syntax.Step{Axis: c.Axis, Name: anyName})
	choices := s.spellings(names, c.Word)
	if len(choices) == 0 && c.Word == "" && c.Slot != syntax.NodeTestSlot {
		for _, name := range s.spellings(s.namesAt(ctx, c, &syntax.Step{Axis: parser.Attribute, Name: anyName}), "") {
			choices = append(choices, "@"+name)
		}
	}
	if len(choices) == 0 {
		choices = s.byLocalName(names, c.Word)
	}
	if len(choices) == 0 {
		choices = s.keywords(ctx, c)
	}
	return choices
}

var kindTests = map[string]syntax.NodeKind{
	"text()": syntax.TextNode, "comment()": syntax.CommentNode, "processing-instruction()": syntax.ProcInstNode, "node()": syntax.AnyNode,
}

// keywords offers the node tests that match something, the axes and the functions. After a slash,
// where a function is rare, it offers one only if nothing else fits.
func (s *Session) keywords(ctx context.Context, c syntax.Cursor) (words []string) {
	for test, kind := range kindTests {
		if strings.HasPrefix(test, c.Word) && (c.Word != "" || kind != syntax.AnyNode) &&
			len(s.namesAt(ctx, c, &syntax.Step{Axis: c.Axis, Kind: &syntax.KindTest{Kind: kind}})) > 0 {
			words = append(words, test)
		}
	}
	if c.Slot == syntax.NodeTestSlot || c.Word == "" {
		return words
	}
	for axis := parser.Child; axis <= parser.Self; axis++ {
		words = append(words, axis.String())
	}
	if words = withPrefix(c.Word, words); c.Slot == syntax.OperandSlot || len(words) == 0 && s.options.Version != lang.XPath1 {
		words = append(words, withPrefix(c.Word, hint.Functions(s.options.Version))...)
	}
	return words
}

// namesAt returns the names of the nodes that a step would select at the cursor.
func (s *Session) namesAt(ctx context.Context, c syntax.Cursor, step *syntax.Step) []*tree.Name {
	e, o := syntax.Within(c.Trail, step), s.outline()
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
		if v, err := s.peek(ctx, e); err == nil {
			if actual := namesOf(ctx, v, len(possible)); ctx.Err() == nil {
				return actual
			}
		}
	}
	return slices.Collect(maps.Values(possible))
}

// peek evaluates an expression that the user has not finished, so it reads no file and reports no trace.
func (s *Session) peek(ctx context.Context, e syntax.Expr) (lang.Value, error) {
	options := s.language()
	query, err := options.Compile(syntax.Format(e))
	if err != nil {
		return lang.Value{}, err
	}
	return query.Eval(ctx, s.place.at)
}

// valuesAt returns the short values of an expression that start with a word, and could stand inside a quote.
func (s *Session) valuesAt(ctx context.Context, e syntax.Expr, word, quote string) []string {
	const mostValues, longest = 200, 80
	v, _ := s.peek(ctx, e)
	values := map[string]bool{}
	for item := range v.All {
		if len(values) == mostValues || ctx.Err() != nil {
			return nil // a part of them would be completed to what it happens to have in common
		}
		if text := item.String(); text != "" && len(text) <= longest && strings.HasPrefix(text, word) && (quote == "" || !strings.Contains(text, quote)) {
			values[text] = true
		}
	}
	return slices.Collect(maps.Keys(values))
}

// namesOf returns the distinct names of v's nodes, of which there are at most so many.
func namesOf(ctx context.Context, v lang.Value, most int) (names []*tree.Name) {
	const checkEvery = 1 << 12
	first := v.First().Node()
	if first == (xtwig.Node{}) {
		return nil
	}
	t, count := treeOf(first), 0
	seen, prefixes := make([]bool, t.NameCount()), map[string]bool{}
	for n := range v.Nodes() {
		if n.Document() != first.Document() {
			break
		}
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

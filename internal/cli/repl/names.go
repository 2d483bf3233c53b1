package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/parser"
)

// names knows how to write a document's names so that the session's queries match them.
type names struct {
	strict, anyDefault bool
	bound              map[string]string // by :ns or --ns
}

// matches reports whether a name test's prefix accepts a name, by the rules of
// the session's compile options.
func (ns names) matches(t *tree.Tree, prefix string, name *tree.Name) bool {
	uri, bound := ns.bound[prefix]
	switch {
	case prefix == "*":
		return true
	case prefix == "xml":
		return name.URI == scan.XMLNamespace
	case prefix == "" && name.Kind != tree.Element:
		return name.URI == ""
	case bound:
		return name.URI == uri
	case prefix == "":
		root, _ := t.RootNamespaces()
		return name.URI == "" || !ns.strict && name.URI == root || ns.anyDefault && name.Prefix == ""
	case ns.strict:
		return false
	case name.Prefix == prefix:
		return true
	}
	declared := t.Prefixes()
	i := slices.IndexFunc(declared, func(b tree.Binding) bool { return b.Prefix == prefix })
	return i >= 0 && declared[i].URI == name.URI
}

// prefixes returns those that a query can use, the user's own first.
func (ns names) prefixes(t *tree.Tree) []string {
	prefixes := slices.Sorted(maps.Keys(ns.bound))
	for _, b := range t.Prefixes() {
		if _, hidden := ns.bound[b.Prefix]; !ns.strict && !hidden {
			prefixes = append(prefixes, b.Prefix)
		}
	}
	return prefixes
}

// spell returns the node test for a name: as it is written, if that matches it.
func (ns names) spell(t *tree.Tree, name *tree.Name) string {
	switch name.Kind {
	case tree.Text:
		return "text()"
	case tree.Comment:
		return "comment()"
	case tree.ProcInst:
		return "processing-instruction()"
	}
	if ns.matches(t, name.Prefix, name) {
		return name.Qualified
	}
	for _, prefix := range ns.prefixes(t) {
		if ns.matches(t, prefix, name) {
			return qualify(prefix, name.Local)
		}
	}
	return "*:" + name.Local
}

// step is spell with an attribute's @.
func (ns names) step(t *tree.Tree, name *tree.Name) string {
	if name.Kind == tree.Attribute {
		return "@" + ns.spell(t, name)
	}
	return ns.spell(t, name)
}

func qualify(prefix, local string) string { return strings.TrimPrefix(prefix+":"+local, ":") }

// path is [xtwig.Node.Path], with *:name spelt as a user would wherever that
// selects the same node.
func (ns names) path(n xtwig.Node) string {
	t, steps := treeOf(n), strings.Split(n.Path(), "/")
	for i, step := range slices.Backward(steps) {
		if wild := "*:" + n.LocalName(); strings.HasPrefix(strings.TrimPrefix(step, "@"), wild) {
			name := t.Name(t.NameID(idOf(n)))
			if test := ns.spell(t, name); ns.coversSiblings(t, idOf(n), test) {
				steps[i] = strings.Replace(step, wild, test, 1)
			}
		}
		n, _ = n.Parent()
	}
	return strings.Join(steps, "/")
}

// siblingLookahead bounds the work of tidying a path.
const siblingLookahead = 256

// coversSiblings reports whether test surely matches every sibling with n's
// local name, so that positions count the same under it.
func (ns names) coversSiblings(t *tree.Tree, n int32, test string) bool {
	prefix, _, qualified := strings.Cut(test, ":")
	if !qualified {
		prefix = ""
	}
	name := t.Name(t.NameID(n))
	missed := slices.DeleteFunc(slices.Clone(t.NamesWithLocal(name.Local)), func(id int32) bool {
		return t.Name(id).Kind != name.Kind || ns.matches(t, prefix, t.Name(id))
	})
	sibling := t.FirstChild(t.Parent(n))
	for seen := 0; len(missed) > 0 && sibling != tree.None; seen++ {
		if seen == siblingLookahead || slices.Contains(missed, t.NameID(sibling)) {
			return false
		}
		sibling = t.NextSibling(sibling)
	}
	return true
}

// isNameChar reports whether r can continue a name without a colon.
func isNameChar(r rune) bool {
	return r == '-' || r == '_' || r == '.' || r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r)
}

// isName reports whether text is a name without a colon. HTML allows names that are not.
func isName(text string) bool {
	e, _ := parser.Parse("$" + text)
	v, ok := e.(*parser.Variable)
	return ok && v.Local == text
}

// ns lists the prefixes, or binds or unbinds one.
func (s *Session) ns(ctx context.Context, arg string) error {
	if arg == "" {
		rows := s.namespaceRows()
		if len(rows) == 0 {
			s.out.remark("no namespaces")
		}
		return s.list(ctx, s.rows(slices.Values(rows), s.out.Safe))
	}
	end := strings.IndexAny(arg, "= \t")
	if end < 0 {
		return errUsage
	}
	prefix, uri := arg[:end], unquote(strings.TrimLeft(arg[end:], "= \t"))
	switch _, bound := s.names.bound[prefix]; {
	case prefix != "" && !isName(prefix), prefix == "xml", prefix == "xmlns":
		return fmt.Errorf("%q cannot be bound as a prefix", prefix)
	case uri != "":
		s.names.bound[prefix] = uri
	case bound:
		delete(s.names.bound, prefix)
	default:
		return errors.New("that prefix was not bound by :ns or --ns")
	}
	return nil
}

// namespaceRows lists the user's bindings, and then the document's.
func (s *Session) namespaceRows() []string {
	var bindings []tree.Binding
	for _, prefix := range slices.Sorted(maps.Keys(s.names.bound)) {
		bindings = append(bindings, tree.Binding{Prefix: prefix, URI: s.names.bound[prefix]})
	}
	t := treeOf(s.place.at)
	for _, b := range t.Prefixes() {
		if b.Prefix != "xml" && !slices.Contains(bindings[:len(s.names.bound)], b) {
			bindings = append(bindings, b)
		}
	}
	const noPrefix = "(default)"
	width := 0
	for _, b := range bindings {
		width = max(width, len(cmp.Or(b.Prefix, noPrefix)))
	}
	var rows []string
	for _, b := range bindings {
		row := pad(cmp.Or(b.Prefix, noPrefix), width) + "  " + b.URI
		if !s.names.matches(t, b.Prefix, &tree.Name{Kind: tree.Element, Prefix: b.Prefix, URI: b.URI}) {
			row += "  (not bound: use *:name, or :ns)"
		}
		rows = append(rows, row)
	}
	return rows
}

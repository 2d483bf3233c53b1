package repl

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/tree"
)

// A place is everything that points into the document, and so must follow it
// from one version to the next.
type place struct {
	at, previous xtwig.Node
	variables    map[string]variable
}

type variable struct {
	value lang.Value
	// origin identifies the :let that set it, wherever it has been carried since.
	origin *string
	// standalone is an expression for it that needs neither the current node nor a variable, or "" if it came from a flag.
	standalone string
}

// A finder gives another document's version of a node, if it has one.
type finder func(xtwig.Node) (xtwig.Node, bool)

// carry returns p in another document. Variables lose the nodes that are not
// there, and the current node gives way to its nearest ancestor that is.
func (p place) carry(find finder) place {
	nearest := func(n xtwig.Node) xtwig.Node {
		for ; ; n, _ = n.Parent() {
			if found, ok := find(n); ok {
				return found
			}
		}
	}
	carried := place{nearest(p.at), nearest(p.previous), maps.Clone(p.variables)}
	own := func(n xtwig.Node) (xtwig.Node, bool) {
		if n.Document() != p.at.Document() {
			return n, true
		}
		return find(n)
	}
	for name, v := range p.variables {
		v.value = v.value.MapNodes(own)
		carried.variables[name] = v
	}
	return carried
}

// twinFinder finds nodes in a document with the same content as from, which
// [xtwig.Document.Find] cannot do if it was labelled afresh.
func twinFinder(from, to *xtwig.Document) finder {
	old, fresh := inner(from).Tree(), inner(to).Tree()
	twinOf := func(id int32) int32 { return id }
	if old != fresh {
		twinOf = pairNodes(old, fresh)
	}
	return func(n xtwig.Node) (xtwig.Node, bool) {
		id := twinOf(idOf(n))
		twin := inner(to).Node(id)
		if n.Kind() != xtwig.NamespaceNode {
			return bridge.PublicNode(twin), true
		}
		for _, binding := range fresh.Namespaces(id) {
			if fresh.Namespace(binding).Prefix == n.Name() {
				return bridge.PublicNode(twin.WithBinding(binding)), true
			}
		}
		return xtwig.Node{}, false
	}
}

// pairNodes walks two trees of one shape, and maps the ids of the first to the second's.
func pairNodes(from, to *tree.Tree) func(int32) int32 {
	loaded, inserted := make([]int32, from.Len()), map[int32]int32{}
	var pair func(a, b int32)
	pair = func(a, b int32) {
		for ; a != tree.None && b != tree.None; a, b = from.NextSibling(a), to.NextSibling(b) {
			if int(a) < len(loaded) {
				loaded[a] = b
			} else {
				inserted[a] = b
			}
			pair(from.FirstChild(a), to.FirstChild(b))
		}
	}
	pair(0, 0)
	return func(id int32) int32 {
		if int(id) < len(loaded) {
			return loaded[id]
		}
		return inserted[id]
	}
}

// cutBinding splits "NAME = EXPR", in which a $ may lead and the = is optional.
func cutBinding(arg string) (name, expr string) {
	arg = strings.TrimPrefix(arg, "$")
	end := strings.IndexAny(arg, ":= \t")
	if end < 0 {
		return arg, ""
	}
	expr = strings.TrimLeft(arg[end:], whiteSpace)
	expr = strings.TrimPrefix(strings.TrimPrefix(expr, ":="), "=")
	return arg[:end], strings.TrimLeft(expr, whiteSpace)
}

func (s *Session) let(ctx context.Context, arg string) error {
	if arg == "" {
		if len(s.place.variables) == 0 {
			s.out.remark("no variables")
		}
		for _, name := range slices.Sorted(maps.Keys(s.place.variables)) {
			s.showVariable(name)
		}
		return nil
	}
	name, expr := cutBinding(arg)
	if expr == "" {
		return errUsage
	}
	if !isName(name) {
		return fmt.Errorf("%q cannot be a variable's name", name)
	}
	v, err := s.eval(ctx, expr)
	if err != nil {
		return err
	}
	s.place.variables[name] = variable{v, &expr, s.standalone(expr, v)}
	s.showVariable(name)
	if v.Len() == 0 {
		s.hint(ctx, expr)
	}
	return nil
}

func (s *Session) showVariable(name string) {
	columns, _ := s.out.size()
	var text string
	room := max(columns-len(name)-len(`$ = ""`), minSample)
	switch v := s.place.variables[name].value; {
	case v.Len() != 1:
		text = v.Describe()
	case v.IsNodes():
		text = s.names.path(v.First().Node())
	case v.First().Type().IsText():
		text = strconv.Quote(show.Cut(v.String(), room))
	case v.IsXPath3():
		text = show.Cut(v.String(), room)
	default:
		text = v.String()
	}
	s.out.text("$" + name + " = " + text)
}

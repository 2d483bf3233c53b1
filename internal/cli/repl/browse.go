package repl

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
)

func (s *Session) cd(ctx context.Context, expr string) (err error) {
	to := s.doc().Root()
	switch expr {
	case "":
	case "-":
		to = s.place.previous
	default:
		// A script must not go on as if it had moved.
		if to, err = s.node(ctx, expr); errors.Is(err, errEmpty) {
			return errors.New("still at " + s.names.path(s.place.at))
		} else if err != nil {
			return err
		}
	}
	s.place.at, s.place.previous = to, s.place.at
	return nil
}

func (s *Session) pwd(context.Context, string) error {
	s.out.line(s.out.Path(s.names.path(s.place.at)))
	return nil
}

// A branch stands for all the nodes on one path under some node.
type branch struct {
	first    xtwig.Node
	count    int
	children []*branch // in the order in which they first occur
	byName   map[int32]*branch
	deeper   bool // there is more below the depth
}

// gather adds what lies under n, down to a depth. White space is left out.
func (b *branch) gather(ctx context.Context, n xtwig.Node, depth int) {
	t := treeOf(n)
	if depth == 0 {
		_, simple := t.SimpleText(idOf(n))
		b.deeper = b.deeper || !simple || t.FirstChild(idOf(n)) != t.FirstContent(idOf(n))
	}
	if depth == 0 || !hasContent(n) || ctx.Err() != nil {
		return
	}
	for id := t.FirstChild(idOf(n)); id != tree.None; id = t.NextSibling(id) {
		node := bridge.PublicNode(inner(n.Document()).Node(id))
		if isBlankText(node) {
			continue
		}
		child := b.byName[t.NameID(id)]
		if child == nil {
			if child = (&branch{first: node}); b.byName == nil {
				b.byName = map[int32]*branch{}
			}
			b.byName[t.NameID(id)], b.children = child, append(b.children, child)
		}
		child.count++
		child.gather(ctx, node, depth-1)
	}
}

func (s *Session) branches(ctx context.Context, expr string, depth int) (*branch, error) {
	n, err := s.node(ctx, expr)
	if err != nil {
		return nil, err
	}
	top := &branch{first: n, count: 1}
	top.gather(ctx, n, depth)
	return top, ctx.Err()
}

// title gives the step to a branch, and how many nodes it has if there are several.
func (s *Session) title(b *branch) string {
	t := treeOf(b.first)
	title := s.names.step(t, t.Name(t.NameID(idOf(b.first))))
	if b.count > 1 {
		title += " ×" + show.Number(b.count)
	}
	return title
}

// sample gives the start of a node's value, if it is simple text.
func sample(n xtwig.Node, columns int) string {
	text, _ := treeOf(n).SimpleText(idOf(n))
	return oneLine(chunks(text), max(columns, minSample))
}

const (
	minSample     = 12 // columns
	maxTitleWidth = 32 // so that one long name does not push every value away
)

func (s *Session) ls(ctx context.Context, expr string) error {
	top, err := s.branches(ctx, expr, 1)
	if err != nil {
		return err
	}
	if len(top.children) == 0 {
		s.out.remark("nothing in this " + top.first.Kind().String() + " node")
	}
	width := 0
	for _, b := range top.children {
		width = min(max(width, show.Width(s.title(b))), maxTitleWidth)
	}
	columns, _ := s.out.size()
	return s.list(ctx, func(yield func(item) bool) {
		for _, b := range top.children {
			title := pad(s.title(b), width) + "  "
			value := s.out.Safe(sample(b.first, columns-show.Width(title)))
			if value == "" {
				value = s.out.XML(preview(b.first, max(columns-show.Width(title), minSample)))
			}
			if !yield(row(s.out.Path(title) + value)) {
				return
			}
		}
	})
}

// treeDepth is enough to see what a node is made of, on about one screen.
const treeDepth = 3

// cutDepth splits :tree's argument. No expression for nodes starts with a number.
func cutDepth(arg string) (depth int, expr string) {
	word, rest := cutWord(arg)
	if depth, err := strconv.Atoi(word); err == nil {
		return depth, rest
	}
	return treeDepth, arg
}

func (s *Session) tree(ctx context.Context, arg string) error {
	depth, expr := cutDepth(arg)
	if depth < 1 {
		return errUsage
	}
	top, err := s.branches(ctx, expr, depth)
	if err != nil {
		return err
	}
	return s.list(ctx, func(yield func(item) bool) {
		_ = yield(row(s.out.Path(s.names.path(top.first)))) && s.draw(top, "", yield)
	})
}

func (s *Session) draw(parent *branch, margin string, yield func(item) bool) bool {
	columns, _ := s.out.size()
	for i, b := range parent.children {
		fork, below := "├─ ", "│  "
		if i == len(parent.children)-1 {
			fork, below = "└─ ", "   "
		}
		title := s.title(b)
		if b.deeper {
			title += " …"
		}
		line := s.out.Dim(margin+fork) + s.out.Path(title)
		value := sample(b.first, columns-show.Width(margin+fork+title)-2)
		if value != "" {
			line += "  " + s.out.Safe(value)
			// The sample has shown the text.
			b.children = slices.DeleteFunc(b.children, func(c *branch) bool { return c.first.Kind() == xtwig.TextNode })
		}
		if !yield(row(line)) || !s.draw(b, margin+below, yield) {
			return false
		}
	}
	return true
}

func (s *Session) paths(ctx context.Context, filter string) error {
	o, found := s.outline(), false
	width := len(show.Number(o.tree.Count()))
	err := s.list(ctx, func(yield func(item) bool) {
		for path, count := range s.spelledPaths(o) {
			if !strings.Contains(strings.ToLower(path), strings.ToLower(filter)) {
				continue
			}
			found = true
			number := show.Number(count)
			if !yield(row(pad("", width-len(number)) + number + "  " + s.out.Path(path))) {
				return
			}
		}
	})
	if err == nil && !found {
		s.out.remark("no path contains " + filter)
		return errEmpty
	}
	return err
}

// spelledPaths yields the paths of elements and attributes, each under its parent, with their counts.
func (s *Session) spelledPaths(o *outline) iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		var visit func(parent summary.Path, above string) bool
		visit = func(parent summary.Path, above string) bool {
			for _, kind := range []tree.Kind{tree.Attribute, tree.Element} {
				for _, p := range o.children[parent] {
					if o.name(p).Kind != kind {
						continue
					}
					if path := above + "/" + s.names.step(o.tree, o.name(p)); !yield(path, o.count(p)) || !visit(p, path) {
						return false
					}
				}
			}
			return true
		}
		visit(summary.Root, "")
	}
}

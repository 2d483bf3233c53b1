package fn

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// nameOfArgument returns the name of an argument of type node()?, or the zero QName.
func nameOfArgument(arg sequence) types.QName {
	if arg.IsEmpty() {
		return types.QName{}
	}
	return types.NodeName(arg.Item().Node())
}

func nameOf(c *context, args []sequence) sequence {
	if args[0].IsEmpty() || isNodeOfKind(args[0].Item(), tree.Namespace) {
		return localName(c, args)
	}
	n := args[0].Item().Node()
	t := n.Document().Tree()
	return ofString(t.Name(t.NameID(n.ID())).Qualified)
}

func localName(_ *context, args []sequence) sequence { return ofString(nameOfArgument(args[0]).Local) }

func namespaceURI(_ *context, args []sequence) sequence {
	return types.Text(types.AnyURIType, nameOfArgument(args[0]).URI).Sequence()
}

func lang(c *context, args []sequence) sequence {
	for declared := range inheritedValues(c, args[1].Item().Node(), "lang") {
		rest, ok := strings.CutPrefix(foldLanguage(c, declared), foldLanguage(c, text(args[0])))
		return ofBool(ok && (rest == "" || rest[0] == '-'))
	}
	return ofBool(false)
}

func foldLanguage(c *context, tag string) string {
	c.Spend(len(tag))
	if strings.ContainsFunc(tag, func(r rune) bool { return r > '~' }) {
		return cases.Fold().String(tag)
	}
	return strings.ToLower(tag)
}

func root(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return documentNode(args[0].Item().Node().Document())
}

func documentNode(d *xdm.Document) sequence { return types.Node(d.Node(0)).Sequence() }

func pathOf(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	n := args[0].Item().Node()
	if n == n.Document().Node(0) {
		return ofString("/")
	}
	const punctuation = 80 // the most that a step has besides its name
	steps, size := make([]xdm.Node, 0, 16), 0
	for ; !isAboveContent(n); n, _ = types.Parent(n) {
		name := types.NodeName(n)
		steps, size = append(steps, n), size+len(name.URI)+len(name.Local)+punctuation
	}
	climb := climbTo(n, steps)
	c.Spend(32*len(steps) + size/8 + len(climb))
	path := append(c.Buffer(len(climb)+size), climb...)
	for _, step := range slices.Backward(steps) {
		path = appendPathStep(path, step)
	}
	return ofString(c.Finish(path))
}

// isAboveContent reports whether n is a document node, or one of the ancestors that a record keeps.
func isAboveContent(n xdm.Node) bool {
	return n.ID() <= n.Document().Tree().Holder() && types.NodeKind(n) <= tree.Element
}

// climbTo returns the path to the node from which some steps, the last first, go down. Only steps
// up from a record's element reach its ancestors.
func climbTo(top xdm.Node, steps []xdm.Node) string {
	t := top.Document().Tree()
	if top.ID() == 0 || len(steps) > 0 && types.NodeKind(steps[len(steps)-1]) == tree.Element {
		return ""
	}
	levels := 1
	for ancestor := t.Holder(); ancestor != top.ID(); ancestor = t.Parent(ancestor) {
		levels++
	}
	return "/*" + strings.Repeat("/..", levels)
}

func appendPathStep(path []byte, n xdm.Node) []byte {
	write := func(parts ...string) []byte {
		for _, part := range parts {
			path = append(path, part...)
		}
		return path
	}
	switch kind, name := types.NodeKind(n), types.NodeName(n); {
	case kind == tree.Attribute && name.URI == "":
		return write("/@", name.Local)
	case kind == tree.Attribute:
		return write("/@Q{", name.URI, "}", name.Local)
	case kind == tree.Namespace && name.Local == "":
		return write(`/namespace::*[Q{` + types.FunctionNamespace + `}local-name()=""]`)
	case kind == tree.Namespace:
		return write("/namespace::", name.Local)
	case kind == tree.Element:
		write("/Q{", name.URI, "}", name.Local, "[")
	case kind == tree.Text:
		write("/text()[")
	case kind == tree.Comment:
		write("/comment()[")
	default:
		write("/processing-instruction(", name.Local, ")[")
	}
	return append(strconv.AppendInt(path, int64(xdm.Rank(n)), 10), ']')
}

func hasChildren(_ *context, args []sequence) sequence {
	if !args[0].IsEmpty() {
		for range types.Children(args[0].Item().Node()) {
			return ofBool(true)
		}
	}
	return ofBool(false)
}

// innermost looks only at the next node: in document order, descendants come straight after their ancestor.
func innermost(c *context, args []sequence) sequence {
	nodes := types.DocumentOrder(c, args[0])
	return keepSortedNodes(c, nodes, func(i int) bool {
		return i+1 == nodes.Len() || !isAncestorOf(nodes.At(i).Node(), nodes.At(i+1).Node())
	})
}

func outermost(c *context, args []sequence) sequence {
	nodes := types.DocumentOrder(c, args[0])
	var latest xdm.Node
	return keepSortedNodes(c, nodes, func(i int) bool {
		if isAncestorOf(latest, nodes.At(i).Node()) {
			return false
		}
		latest = nodes.At(i).Node()
		return true
	})
}

// keepSortedNodes filters nodes that are in document order, and keeps what is known of their list.
func keepSortedNodes(c *context, nodes sequence, keeps func(place int) bool) sequence {
	c.Charge(4 * int64(nodes.Len()))
	places := make([]int32, 0, nodes.Len())
	for i := range nodes.Len() {
		if c.Spend(8); keeps(i) {
			places = append(places, int32(i))
		}
	}
	if len(places) == nodes.Len() {
		return nodes
	}
	kept := types.Pick(c, nodes, places)
	if l := kept.Nodes(); l.Document != nil {
		l.Sorted = true
		return types.Nodes(l)
	}
	return kept
}

// isAncestorOf reports whether a is a proper ancestor of n, which is another node.
func isAncestorOf(a, n xdm.Node) bool {
	if _, isNamespace := a.Binding(); isNamespace || a.Document() != n.Document() {
		return false
	}
	order := a.Document().Snapshot().Order
	return a.ID() == n.ID() || order.IsAncestor(order.Of(a.ID()), order.Of(n.ID()))
}

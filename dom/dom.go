// Package dom runs xtwig's queries on the trees of antchfx/xmlquery and
// x/net/html, and gives back the caller's own nodes.
//
// # Data model
//
// Answers follow XPath's data model, not the tree's. Adjacent text and CDATA are
// one node, which comes back as its first piece that is not empty. The XML
// declaration, the doctype, xmlns attributes and white space around the root
// element are not nodes.
//
// Neither tree has nodes for attributes, so each comes back as a new node, shaped
// as xmlquery and htmlquery shape theirs: Data is its local name, its one child
// holds its value, and Parent is the caller's element. A namespace node comes
// back as an xmlns attribute. Both can be context nodes.
//
// # Later changes
//
// A [Tree] indexes a copy, and never writes to the original. If the original
// then changes, queries answer as they did before, even with nodes that were
// removed, and a node added since is [ErrNotInTree]. To see the changes, make a
// new Tree.
//
// # Porting
//
// Two options make expressions mean what they mean in xmlquery:
//
//	tree, err := dom.FromXML(doc, xtwig.WithRootAtContext(), xtwig.WithNamesAsWritten())
package dom

import (
	"context"
	"errors"

	"github.com/antchfx/xmlquery"
	"golang.org/x/net/html"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/parser"
)

// ErrNotInTree is the error for a node that is nil, is from another tree, was
// added later, or is no node in XPath's data model.
var ErrNotInTree = errors.New("dom: the node is not in the indexed tree")

// A Tree is an index of the caller's tree, whose nodes have the type N. Any
// number of goroutines may use it at once.
//
// Methods that take an expression compile it with the options that the Tree was
// made with. A bounded number of recent expressions stay compiled.
type Tree[N interface{ *xmlquery.Node | *html.Node }] struct {
	nodes   *mapping[N]
	dialect *dialect
}

// QueryAll returns the nodes that expr selects from at, in document order. A
// result that is not a node-set is an error.
func (t *Tree[N]) QueryAll(at N, expr string, vars ...xtwig.EvalOption) ([]N, error) {
	return t.originals(t.Eval(at, expr, vars...))
}

// Query is [Tree.QueryAll] for just the first node, or nil if there is none. It
// looks no further than it must.
func (t *Tree[N]) Query(at N, expr string, vars ...xtwig.EvalOption) (N, error) {
	v, err := t.eval(at, request{expr: expr, firstOnly: true}, vars)
	if err != nil || v.Kind() != xtwig.NodeSetValue {
		// The expression as written gives the error its true offset.
		if v, err = t.Eval(at, expr, vars...); err == nil {
			err = needNodes(v)
		}
	}
	if first, found := v.First(); found {
		return t.Original(first)
	}
	return nil, err
}

// Eval returns the value of expr at a node, whatever its type.
func (t *Tree[N]) Eval(at N, expr string, vars ...xtwig.EvalOption) (xtwig.Value, error) {
	return t.eval(at, request{expr: expr}, vars)
}

// Select is [Tree.QueryAll] for a compiled query, which has its own options. For
// a scalar, give [Tree.Node]'s result to [xtwig.Query.Eval].
func (t *Tree[N]) Select(ctx context.Context, at N, q *xtwig.Query, vars ...xtwig.EvalOption) ([]N, error) {
	start, err := t.Node(at)
	if err != nil {
		return nil, err
	}
	if q == nil {
		return nil, errors.New("dom: the query is nil")
	}
	return t.originals(q.Eval(ctx, start, vars...))
}

// Node returns the index's node for one of the caller's, to use as a context
// node or as a variable's value.
func (t *Tree[N]) Node(n N) (xtwig.Node, error) {
	if t != nil && t.nodes != nil && n != nil {
		if found, ok := t.nodes.indexed(n); ok {
			return found, nil
		}
	}
	return xtwig.Node{}, ErrNotInTree
}

// Original is the reverse of [Tree.Node].
func (t *Tree[N]) Original(n xtwig.Node) (N, error) {
	if t == nil || t.nodes == nil || n.Document() != bridge.PublicDocument(t.nodes.doc) {
		return nil, ErrNotInTree
	}
	return t.nodes.original(n), nil
}

func (t *Tree[N]) eval(at N, r request, vars []xtwig.EvalOption) (xtwig.Value, error) {
	start, err := t.Node(at)
	if err != nil {
		return xtwig.Value{}, err
	}
	q, err := t.dialect.compile(r)
	if err != nil {
		return xtwig.Value{}, err
	}
	return q.Eval(context.Background(), start, vars...)
}

// originals takes both results of an evaluation.
func (t *Tree[N]) originals(v xtwig.Value, err error) ([]N, error) {
	if err == nil {
		err = needNodes(v)
	}
	if err != nil || v.Len() == 0 {
		return nil, err
	}
	nodes := make([]N, 0, v.Len())
	for n := range v.Nodes() {
		nodes = append(nodes, t.nodes.original(n))
	}
	return nodes, nil
}

func needNodes(v xtwig.Value) error {
	if v.Kind() == xtwig.NodeSetValue {
		return nil
	}
	return &xtwig.ExprError{Code: parser.WrongType, Message: "the result is a " + v.Kind().String() + ", not a node-set"}
}

package action

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Result is a changed document, whose labels and indexes are made only if it is to be queried.
type Result struct {
	Selected int // how many nodes
	from     *xdm.Document
	batch    *snapshot.Batch
}

// Unchanged returns the result of no action.
func Unchanged(doc *xtwig.Document) Result {
	return Result{from: bridge.Document(doc), batch: bridge.Document(doc).Snapshot().Begin()}
}

// WriteTo writes the document.
func (r Result) WriteTo(w io.Writer) (int64, error) { return r.batch.Tree().WriteTo(w) }

// Document returns the document as a snapshot of the one before, whose nodes it can find.
func (r Result) Document() (*xtwig.Document, error) {
	if r.Selected == 0 {
		return bridge.PublicDocument(r.from), nil
	}
	next, report, err := r.batch.Commit()
	return bridge.PublicDocument(r.from.Successor(next, report.Relabelled)), err
}

// AnyDocument is Document, or loads the document anew if that is quicker than updating its indexes.
func (r Result) AnyDocument() (*xtwig.Document, error) {
	const leastCost, loadsPerUpdate = 10_000, 40
	t := r.batch.Tree()
	if cost := r.batch.Cost(); cost < leastCost || cost < t.Count()/loadsPerUpdate || t.IsPage() {
		return r.Document()
	}
	t, err := t.Reload()
	if err != nil {
		return r.Document()
	}
	doc, err := xdm.NewDocument(t, r.from.Snapshot().Order.Scheme(), *r.from.Tuning())
	if err == nil {
		doc.Origin = r.from.Origin
	}
	return bridge.PublicDocument(doc), err
}

// Apply evaluates the expressions at a node, and then changes that node's document.
func (a *Action) Apply(ctx context.Context, at xtwig.Node, manner tree.Manner) (Result, error) {
	r := Unchanged(at.Document())
	selected, err := a.Query.Eval(ctx, at)
	switch {
	case err != nil:
		return r, err
	case !selected.IsNodes():
		return r, fmt.Errorf("the expression gives %s, and %s needs nodes", selected.Phrase(), a.Verb.Name)
	case selected.Len() == 0:
		return r, nil
	}
	inOrder := selected.InOrder()
	targets, place, err := a.targets(ctx, at, inOrder)
	if err != nil {
		return r, err
	}
	if a.Verb.takes(targetParam) && selected.IsXPath3() {
		sortAs(selected, targets)
	}
	for _, target := range targets {
		id, t := bridge.Node(target.node).ID(), r.batch.Tree()
		if manner.Tidy && !t.Has(id) {
			continue // white space that has gone with a line
		}
		if err := ctx.Err(); err != nil {
			return r, err
		}
		if err := r.batch.Add(a.Verb.edit(t.In(&manner), id, target.args, place)); err != nil {
			return r, fmt.Errorf("%s: %w", target.node.Path(), err)
		}
	}
	r.Selected = inOrder.Len()
	_, err = r.batch.Finish()
	return r, err
}

type target struct {
	node xtwig.Node
	args []string
}

// targets returns the selected nodes, less those that go with a selected ancestor, and where a move takes them.
func (a *Action) targets(ctx context.Context, at xtwig.Node, selected lang.Value) (all []target, place int32, err error) {
	for n := range selected.Nodes() {
		if err := checkNode(n, at); err != nil {
			return nil, 0, fmt.Errorf("%s: %w", n.Path(), err)
		}
		all = append(all, target{n, a.Args})
	}
	if a.Verb.takes(valueParam) {
		err = a.compute(ctx, selected, all)
	} else if a.Verb.takes(targetParam) {
		place, err = a.destination(ctx, at)
	}
	kept := all[:0]
	var cleared xtwig.Node // the last target that may have nodes inside it
	for _, t := range all {
		if a.Verb.clears && a.Verb.removes(cleared, t.node) {
			continue
		}
		if kept = append(kept, t); t.node.Kind() != xtwig.AttributeNode {
			cleared = t.node
		}
	}
	return kept, place, err
}

// sortAs puts the targets in the order of a sequence, so that a move can sort.
func sortAs(sequence lang.Value, targets []target) {
	rank := map[xtwig.Node]int{}
	for n := range sequence.Nodes() {
		if _, ok := rank[n]; !ok {
			rank[n] = len(rank)
		}
	}
	slices.SortFunc(targets, func(a, b target) int { return rank[a.node] - rank[b.node] })
}

func checkNode(n, at xtwig.Node) error {
	if n.Document() != at.Document() {
		return errors.New("the node belongs to another document")
	} else if n.Kind() == xtwig.NamespaceNode {
		return errors.New("a namespace node cannot be edited; set the xmlns attribute that declares it")
	}
	return nil
}

func (a *Action) compute(ctx context.Context, selected lang.Value, all []target) error {
	i := 0
	for value, err := range a.second.EvalEach(ctx, selected) {
		text := ""
		if err == nil {
			text, err = a.textOf(value)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", all[i].node.Path(), err)
		}
		all[i].args = []string{text}
		i++
	}
	return nil
}

// textOf refuses the values that come of a slip, and would wipe out what the node holds.
func (a *Action) textOf(v lang.Value) (string, error) {
	const advice = "; leave such nodes out with a predicate, or put string() around it to write that"
	switch first := v.First(); {
	case v.Len() == 0:
		return "", errors.New(a.Args[0] + " gives nothing" + advice)
	case v.Len() > 1 || first.Type() != types.DoubleType:
		return v.String(), nil
	case first.IsNaN() || math.IsInf(first.Double(), 0):
		return "", errors.New(a.Args[0] + " gives " + v.String() + advice)
	default:
		return xdm.NumberValue(first.Double()).String(), nil // with no exponent, which few readers of a number take
	}
}

func (a *Action) destination(ctx context.Context, at xtwig.Node) (int32, error) {
	v, err := a.second.Eval(ctx, at)
	if err != nil {
		return 0, err
	}
	n := v.First().Node()
	if v.InOrder().Len() != 1 || n.Kind() != xtwig.ElementNode {
		return 0, fmt.Errorf("the target must be one element, and %s gives %s", a.Args[0], describe(v))
	}
	return bridge.Node(n).ID(), checkNode(n, at)
}

func describe(v lang.Value) string {
	if n := v.First().Node(); v.Len() == 1 && n != (xtwig.Node{}) {
		return "a node of the kind " + n.Kind().String()
	}
	return v.Phrase()
}

// removes reports whether editing outer removes n.
func (v Verb) removes(outer, n xtwig.Node) bool {
	if parent, _ := n.Parent(); (v.Name == "set" || v.Name == "compute") && parent == outer && n.Kind() == xtwig.AttributeNode {
		return false // an element keeps its attributes when its text is set
	}
	return outer.IsAncestorOf(n)
}

package eval

import (
	"math"
	"slices"

	postings "github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// nodeOf returns the node from which a step starts.
func nodeOf(it item, code string) xdm.Node {
	if it.Type() != types.NodeType {
		advice := ""
		if it.Type() == types.MapType || it.Type() == types.ArrayType {
			advice = "; look into it with ?"
		}
		types.Raise(code, "a step must start from a node, and this one starts from %s%s", it.Describe(), advice)
	}
	return it.Node()
}

// programAt returns the form of a program that suits a node, and the values of its variables.
func programAt(p *plan.Program, n xdm.Node) (*exec.Program, []xdm.Value) {
	holder := n.Document().Tree().Holder()
	if holder == 0 || n.ID() != 0 {
		return p.Program, nil
	}
	atRoot := p.AtRecordRoot()
	return atRoot, slices.Repeat([]xdm.Value{n.Document().Node(holder).Value()}, len(atRoot.Plan.Variables))
}

// listOf returns several items as a list that one program can start from, if they are that.
func (m *machine) listOf(items sequence) (l xdm.List, ok bool) {
	if l = items.Nodes(); l.Document == nil && items.Items() != nil {
		nodes := types.Builder{Expected: items.Len()}
		for _, it := range items.Items() {
			if !shareDocument(it, items.First()) {
				return l, false
			}
			nodes.Add(&m.Context, it)
		}
		l = nodes.Sequence().Nodes()
	}
	isRoot := func(p postings.Posting) bool { return p.Node == 0 }
	return l, l.Document != nil && (l.Document.Tree().Holder() == 0 || !slices.ContainsFunc(l.Postings, isRoot))
}

func (m *machine) nodes(l xdm.List, scratch bool) sequence {
	l.Postings = lasting(m, l.Postings, scratch && len(l.Postings) > 1)
	return types.Nodes(l)
}

// steps returns what a program selects from any of some items. If limit is not 0, that many from the start will do.
func (m *machine) steps(e *plan.Expr, contexts sequence, limit int) sequence {
	switch {
	case contexts.IsEmpty():
		return contexts
	case contexts.IsOne():
		n := nodeOf(contexts.Item(), e.Code)
		p, variables := programAt(e.Program, n)
		return m.nodes(m.session.SelectFrom(p, n, limit, variables...))
	}
	if l, ok := m.listOf(contexts); ok {
		return m.nodes(m.session.Select(e.Program.Program, l, limit))
	}
	// Each run of nodes from one document is a join of its own, and so is a root node.
	var selected types.Builder
	for from, to := 0, 1; from < contexts.Len(); from, to = to, to+1 {
		first := contexts.At(from)
		for nodeOf(first, e.Code).ID() != 0 && to < contexts.Len() && shareDocument(first, contexts.At(to)) && contexts.At(to).Node().ID() != 0 {
			to++
		}
		selected.Append(&m.Context, m.steps(e, contexts.Slice(from, to), limit))
	}
	return types.DocumentOrder(&m.Context, selected.Sequence())
}

func (m *machine) measure(e *plan.Expr, it item) sequence {
	n := nodeOf(it, e.Code)
	p, variables := programAt(e.Program, n)
	value := m.session.Scalar(p, n, variables...)
	if e.Type.Type == types.BooleanType {
		return boolean(value.Bool())
	}
	return types.Integer(int64(value.Number())).Sequence()
}

// untypedList returns some nodes, if all their typed values are untyped and they are enough to be read together.
func (m *machine) untypedList(nodes sequence) (xdm.List, bool) {
	const haveStrings = snapshot.Comments | snapshot.ProcInsts | snapshot.Namespaces
	l := nodes.Nodes()
	if l.Document == nil || len(l.Postings) <= l.Document.Tuning().Few {
		return l, false
	}
	if l.Shape != nil && l.Shape.Kinds&haveStrings == 0 {
		return l, true
	}
	return l, !slices.ContainsFunc(l.Postings, func(p postings.Posting) bool { return types.NodeKind(l.Document.NodeAt(&p)) >= tree.Comment })
}

// TypedValues implements [types.Evaluator].
func (m *machine) TypedValues(nodes sequence) (sequence, bool) {
	l, ok := m.untypedList(nodes)
	if !ok {
		return sequence{}, false
	}
	texts, scratch := m.session.Texts(l)
	return types.Texts(types.UntypedAtomicType, lasting(m, texts, scratch)), true
}

// Numbers implements [types.Evaluator].
func (m *machine) Numbers(nodes sequence) (sequence, bool) {
	l, ok := m.untypedList(nodes)
	if !ok {
		return sequence{}, false
	}
	numbers, scratch := m.session.Numbers(l)
	first := slices.IndexFunc(numbers, math.IsNaN)
	numbers = lasting(m, numbers, scratch || first >= 0)
	for i := first; first >= 0 && i < len(numbers); i++ {
		if math.IsNaN(numbers[i]) { // what XPath 1.0 takes for no number may be 1E3 or INF, or else is an error
			numbers[i] = types.Cast(&m.Context, types.AtomizeItem(&m.Context, nodes.At(i)), types.DoubleType).Double()
		}
	}
	return types.Doubles(numbers), true
}

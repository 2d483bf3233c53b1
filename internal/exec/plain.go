package exec

import (
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A plain expression only steps down by names, and tests what is there or equals a string. The
// walker takes one without binding it, by comparing the names themselves. That matters where each
// of many queries runs once on each of many small documents, since binding costs ten such walks.
type plain struct {
	op       algebra.Op // a path, a comparison of the context node with text, and, or, or a call
	call     funcs.ID   // not, boolean or count
	fromRoot bool
	isEqual  bool
	text     string
	steps    []plainStep
	parts    []plain
}

type plainStep struct {
	axis     parser.Axis
	kind     tree.Kind
	position int32 // among the nodes that pass the filters, or 0 for any
	algebra.Test
	filters []plain
}

// plainOf reports whether an expression is plain.
func plainOf(e *algebra.Expr) (p plain, ok bool) {
	switch p.op = e.Op; {
	case e.Op == algebra.OpPath && (e.Args[0].Op == algebra.OpContext || e.Args[0].Op == algebra.OpRoot):
		p.fromRoot, p.steps = e.Args[0].Op == algebra.OpRoot, make([]plainStep, len(e.Steps))
		for i := range e.Steps {
			if p.steps[i], ok = plainStepOf(&e.Steps[i]); !ok || i > 0 && p.steps[i].axis == parser.Descendant {
				return p, false
			}
		}
		return p, len(p.steps) > 0
	case e.Op == algebra.OpCompare && e.Args[0].Op == algebra.OpContext && e.Args[1].Op == algebra.OpString:
		p.isEqual, p.text = e.Operators[0] == parser.Equal, e.Args[1].Text
		return p, p.isEqual || e.Operators[0] == parser.NotEqual
	case e.Calls(funcs.ToBoolean), e.Calls(funcs.Count):
		ok = e.Args[0].Op == algebra.OpPath
	case e.Op == algebra.OpAnd, e.Op == algebra.OpOr, e.Calls(funcs.Not):
		ok = true
	}
	if e.Op == algebra.OpCall {
		p.call = e.Func.ID
	}
	for i := 0; i < len(e.Args) && ok; i++ {
		var part plain
		part, ok = plainOf(e.Args[i])
		p.parts = append(p.parts, part)
	}
	return p, ok
}

func plainStepOf(s *algebra.Step) (p plainStep, ok bool) {
	p.axis, p.Test, p.kind = s.Axis, s.Test, tree.Element
	switch isName := s.Test.Kind == parser.NameTest && s.Test.Local != "*"; {
	case s.Test.Match == algebra.DocumentPrefix: // which is an error if the document lacks it
		return p, false
	case s.Axis == parser.Child && s.Test.Kind == parser.TextTest:
		p.kind, p.Local, p.Match = tree.Text, "", algebra.AnyNamespace
	case s.Axis == parser.Attribute && isName && !s.Deep:
		p.kind = tree.Attribute
	case s.Axis != parser.Child && s.Axis != parser.Descendant, !isName:
		return p, false
	}
	for _, e := range s.Predicates {
		filter, isPlain := plainOf(e)
		switch {
		case p.position != 0:
			return p, false
		case isPlain:
			p.filters = append(p.filters, filter)
		case e.Op == algebra.OpCompare && e.Operators[0] == parser.Equal && e.Args[0].Calls(funcs.Position) && e.Args[1].Op == algebra.OpNumber:
			if p.position = int32(min(max(e.Args[1].Number, 0), 1<<30)); p.position == 0 || float64(p.position) != e.Args[1].Number {
				return p, false
			}
		default:
			return p, false
		}
	}
	return p, true
}

// A plainWalk is one attempt. It gives up when its fuel runs out, and wherever only a binding could tell.
type plainWalk struct {
	tree *tree.Tree
	fuel int // negative once it has given up
	// The nodes that the path being walked has reached, up to as many as are wanted. They are kept only for the outermost.
	count, wanted int
	keeps         bool
	names         []int32 // that its descendant step may match
}

// walkPlainly readies an attempt, or reports false.
func (p *Program) walkPlainly(at xdm.Node) (plainWalk, bool) {
	_, isNamespace := at.Binding()
	doc := at.Document()
	return plainWalk{tree: doc.Tree(), fuel: doc.Tuning().Walk}, p.isPlain && !isNamespace && doc.Tuning().Walk > 0
}

// selectFrom appends the nodes of a path, which are in document order. If limit is not 0, that many will do.
func (w *plainWalk) selectFrom(p *plain, n labels.NodeID, limit int, found []labels.NodeID) []labels.NodeID {
	w.count, w.wanted, w.keeps = 0, limit, true
	if p.fromRoot {
		n = 0
	}
	return w.step(p.steps, n, found)
}

// value returns a boolean or a count.
func (w *plainWalk) value(p *plain, n labels.NodeID) xdm.Value {
	if p.call == funcs.Count {
		return xdm.NumberValue(float64(w.countOf(&p.parts[0], n, 0)))
	}
	return xdm.BooleanValue(w.holds(p, n))
}

func (w *plainWalk) countOf(p *plain, n labels.NodeID, wanted int) int {
	inner := plainWalk{tree: w.tree, fuel: w.fuel, wanted: wanted}
	if p.fromRoot {
		n = 0
	}
	inner.step(p.steps, n, nil)
	w.fuel = inner.fuel
	return inner.count
}

func (w *plainWalk) holds(p *plain, n labels.NodeID) bool {
	switch {
	case p.op == algebra.OpCompare:
		text, isSimple := w.tree.SimpleText(n)
		if !isSimple {
			w.fuel = -1
		}
		return text == p.text == p.isEqual
	case p.call == funcs.ToBoolean:
		return w.countOf(&p.parts[0], n, 1) > 0
	case p.call == funcs.Not:
		return !w.holds(&p.parts[0], n)
	}
	for i := range p.parts {
		if w.holds(&p.parts[i], n) == (p.op == algebra.OpOr) {
			return p.op == algebra.OpOr
		}
	}
	return p.op == algebra.OpAnd
}

func (w *plainWalk) step(steps []plainStep, from labels.NodeID, found []labels.NodeID) []labels.NodeID {
	s, passed := &steps[0], int32(0)
	for n := w.next(s, from, labels.None); n != labels.None && w.fuel >= 0; n = w.next(s, from, n) {
		if !w.passes(s, n) {
			continue
		}
		if passed++; s.position > passed {
			continue
		}
		if len(steps) > 1 {
			found = w.step(steps[1:], n, found)
		} else if w.count++; w.keeps {
			found = append(found, n)
		}
		if s.position == passed || w.wanted > 0 && w.count >= w.wanted {
			break
		}
	}
	return found
}

func (w *plainWalk) passes(s *plainStep, n labels.NodeID) bool {
	for i := range s.filters {
		if !w.holds(&s.filters[i], n) {
			return false
		}
	}
	return true
}

// next returns the first node after another on a step's axis that passes its test.
func (w *plainWalk) next(s *plainStep, from, after labels.NodeID) labels.NodeID {
	t := w.tree
	if s.axis == parser.Descendant {
		return w.nextBelow(s, from, after)
	}
	var n labels.NodeID
	switch {
	case after != labels.None:
		n = t.NextSibling(after)
	case s.kind == tree.Attribute:
		n = t.FirstChild(from)
	default:
		n = t.FirstContent(from)
	}
	for ; ; n = t.NextSibling(n) {
		var passed int
		n, passed = t.NextNamed(n, s.kind, s.Local, w.fuel)
		if w.fuel -= 1 + passed; n == labels.None || w.isInNamespace(t.Name(t.NameID(n)), s) {
			return n
		}
	}
}

// nextBelow reads the column of names. It gives up on a match inside another, whose children would be out of order.
func (w *plainWalk) nextBelow(s *plainStep, from, after labels.NodeID) labels.NodeID {
	const namesPerFuel = 16
	t := w.tree
	if int(from) >= t.Len() || !t.Untouched(from) {
		w.fuel = -1
		return labels.None
	}
	last, _ := t.Extent(from)
	if after == labels.None {
		after, w.fuel = from, w.fuel-int(last-from)/namesPerFuel
	}
	if after == from {
		w.names = t.NamesWithLocal(s.Local)
	}
	names := w.names
	for n := after + 1; n <= last && w.fuel >= 0 && len(names) > 0; n++ {
		if id := t.NameID(n); (id == names[0] || len(names) > 1 && slices.Contains(names, id)) && t.Kind(n) == tree.Element && w.isInNamespace(t.Name(id), s) {
			if end, _ := t.Extent(after); after != from && n <= end {
				w.fuel = -1
			}
			w.fuel--
			return n
		}
	}
	return labels.None
}

func (w *plainWalk) isInNamespace(name *tree.Name, s *plainStep) bool {
	switch s.Match {
	case algebra.InNamespace:
		return name.URI == s.URI
	case algebra.AnyNamespace:
		return true
	case algebra.AsWritten:
		return name.Prefix == s.Prefix
	case algebra.RootNamespace, algebra.AnyDefault:
		if name.URI == "" || s.Match == algebra.AnyDefault && name.Prefix == "" {
			return true
		}
		own, outer := w.tree.RootNamespaces()
		return name.URI == own || name.URI == outer
	}
	if name.Prefix != s.Prefix { // another prefix may stand for the same namespace
		w.fuel = -1
	}
	return true
}

// evalPlainly is Eval, unless it reports false.
func (p *Program) evalPlainly(at xdm.Node, v *xdm.Value) bool {
	w, ok := p.walkPlainly(at)
	if !ok {
		return false
	}
	if p.plain.op != algebra.OpPath {
		value := w.value(&p.plain, at.ID())
		if w.fuel >= 0 {
			*v = value
		}
		return w.fuel >= 0
	}
	const most = 128 // that fit on the stack
	switch found := w.selectFrom(&p.plain, at.ID(), most, make([]labels.NodeID, 0, most)); {
	case w.fuel < 0, len(found) == most:
		return false
	case len(found) == 1:
		*v = at.Document().Node(found[0]).Value()
	case len(found) > 1:
		*v = at.Document().ValueOfIDs(slices.Clone(found))
	}
	return true
}

// SelectPlainly returns the first nodes of a plain path, as many as fit in room. It reports false if only Eval can tell.
func (p *Program) SelectPlainly(at xdm.Node, room []labels.NodeID) ([]labels.NodeID, bool) {
	w, ok := p.walkPlainly(at)
	if !ok || p.plain.op != algebra.OpPath {
		return nil, false
	}
	found := w.selectFrom(&p.plain, at.ID(), len(room), room[:0])
	return found, w.fuel >= 0
}

// AppendFootprint appends some of the bytes that a plain walk of the program reads.
func (p *Program) AppendFootprint(bytes []*byte) []*byte {
	return p.plain.appendFootprint(bytes)
}

func (p *plain) appendFootprint(bytes []*byte) []*byte {
	bytes = append(bytes, (*byte)(&p.op))
	for i := range p.parts {
		bytes = p.parts[i].appendFootprint(bytes)
	}
	for i := range p.steps {
		s := &p.steps[i]
		if bytes = append(bytes, (*byte)(&s.axis), (*byte)(&s.Match)); s.Local != "" {
			bytes = append(bytes, unsafe.StringData(s.Local))
		}
		for j := range s.filters {
			bytes = s.filters[j].appendFootprint(bytes)
		}
	}
	return bytes
}

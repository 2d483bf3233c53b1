package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// A Session runs programs as parts of one larger evaluation, which is how XPath 3.1 takes its
// steps. A program starts from its context node, and has no use for / or position().
//
// What a call returns may lie in scratch memory, as its last result says, and then holds only
// until the next call. A call fails as package budget describes.
type Session struct {
	// Meter is the caller's. It is told of the work, and its free memory is the limit.
	Meter *budget.Meter
	// Traces, if not nil, is told what the operators do.
	Traces *Traces
	// Foresight is how many times over the caller expects to do what it is doing. It must be 0
	// while other goroutines work on the evaluation.
	Foresight int

	run *run
	one [1]posting
	// What the latest plain walk has found.
	ids   [64]labels.NodeID
	found [64]posting
	// All the calls on one document count as one evaluation of it.
	numbered *xdm.Document
	serial   uint64
}

// Fork makes f, which is closed, a session for another goroutine of the same evaluation.
func (s *Session) Fork(f *Session, m *budget.Meter) {
	f.Meter, f.Traces, f.numbered, f.serial = m, s.Traces, s.numbered, s.serial
}

// Close lets go of all that the session refers to. It can then be used again.
func (s *Session) Close() {
	s.endRun()
	s.Meter, s.Traces, s.Foresight, s.numbered = nil, nil, 0, nil
}

func (s *Session) endRun() {
	if s.run != nil {
		s.run.finish()
		s.run = nil
	}
}

// reading is the program of a call that only reads values.
var reading = new(Program)

// enter readies the session's run for a call. The one before may have failed half way.
func (s *Session) enter(p *Program, doc *xdm.Document, variables []xdm.Value) *run {
	r := s.run
	if r == nil || r.doc != doc || r.abandoned.Load() {
		s.endRun()
		var t *trace
		if s.Traces != nil {
			t = &trace{shared: s.Traces}
		}
		r = p.newRun(s.Meter.Context, doc, &Input{}, t)
		s.run = r
	}
	r.restart()
	r.program, r.variables = p, append(r.variables, variables...)
	r.budget.Reset(s.Meter.Context, s.Meter.Free())
	r.Start(&r.budget)
	return r
}

func (s *Session) leave() {
	s.Meter.BytesRead += s.run.BytesRead
	s.Meter.Spend(int(min(s.run.Work(), 1<<30)) + stepCost)
}

// useIndexes readies the run for a call that may ask for indexes.
func (s *Session) useIndexes() {
	if s.numbered != s.run.doc {
		s.numbered, s.serial = s.run.doc, s.run.snapshot.NewEvaluation()
	}
	s.run.serial, s.run.foresight = s.serial, s.Foresight
}

// walk gives the walker its chance, as [run.walkOnRation] does.
func (s *Session) walk(starts []posting, v *xdm.Value) bool {
	r := s.run
	if !r.program.walks || r.tuning.Walk == 0 || len(starts) > r.tuning.Walk || slices.ContainsFunc(starts, xdm.IsNamespace) {
		return false
	}
	done, err := r.walkOnRation(starts, v)
	if err != nil {
		budget.Abort(err)
	}
	r.Unration() // what is left to do is to hand over the result
	return done
}

// joinFromOne readies the run for joins from the node in r.start.
func (s *Session) joinFromOne() *binding {
	r := s.run
	s.useIndexes()
	r.noteNamespace(r.start[0])
	b := r.bound(r.pathOfStart())
	r.turnTo(b.plan)
	return b
}

// joinFromMany readies the run for joins from some nodes, which are in document order.
func (s *Session) joinFromMany(nodes []posting, shape *xdm.Shape) *binding {
	r := s.run
	s.useIndexes()
	if (shape == nil || shape.Kinds&snapshot.Namespaces != 0) && slices.ContainsFunc(nodes, xdm.IsNamespace) {
		r.sawNamespaces.Store(true)
	}
	if r.start[0] = nodes[0]; shape == nil {
		shape = r.shapeOn(r.pathsOf(nodes))
	}
	b := r.boundTo(shape)
	r.turnTo(b.plan)
	return b
}

// distinctOf returns the distinct nodes of a list in document order, and each node's row among
// them. The rows are nil if the list is that already.
func (r *run) distinctOf(l xdm.List) ([]posting, []int32) {
	if l.Sorted || r.isOrdered(l.Postings) {
		return l.Postings, nil
	}
	return r.rank(l.Postings)
}

// Select returns the union of what a program selects from each of some nodes, of which there
// is at least one. If limit is not 0, only that many from the start are wanted.
func (s *Session) Select(p *Program, contexts xdm.List, limit int, variables ...xdm.Value) (_ xdm.List, scratch bool) {
	r := s.enter(p, contexts.Document, variables)
	selected := xdm.List{Document: r.doc, Sorted: true}
	if s.walk(contexts.Postings, nil) {
		selected.Postings = r.postings.take(r, len(r.walked))
		for i, n := range r.walked {
			selected.Postings[i] = r.posting(n)
		}
		s.leave()
		return selected, true
	}
	var b *binding
	nodes, _ := r.distinctOf(contexts)
	if len(nodes) == 1 {
		r.start[0] = nodes[0]
		b = s.joinFromOne()
	} else {
		b = s.joinFromMany(nodes, contexts.Shape)
	}
	selected.Postings, selected.Shape = r.flatten(r.nodes(rootOf(b.plan), batch{size: len(nodes), nodes: nodes}, limit)), r.resultShape(b)
	s.leave()
	return selected, r.isScratch(index.Sorted(selected.Postings))
}

// SelectFrom is Select for one node.
func (s *Session) SelectFrom(p *Program, at xdm.Node, limit int, variables ...xdm.Value) (_ xdm.List, scratch bool) {
	if w, ok := p.walkPlainly(at); ok && s.Traces == nil {
		ids := w.selectFrom(&p.plain, at.ID(), limit, s.ids[:0])
		if s.Meter.Spend(at.Document().Tuning().Walk - max(w.fuel, 0)); w.fuel >= 0 {
			found, order := s.found[:0], at.Document().Snapshot().Order
			for _, n := range ids {
				found = append(found, posting{Label: order.Of(n), Node: n})
			}
			return xdm.List{Document: at.Document(), Postings: found, Sorted: true}, true
		}
	}
	s.one[0] = at.Posting()
	l, scratch := s.Select(p, xdm.List{Document: at.Document(), Postings: s.one[:], Sorted: true}, limit, variables...)
	return l, scratch || len(l.Postings) == 1
}

// Scalar returns a program's boolean or number at one node.
func (s *Session) Scalar(p *Program, at xdm.Node, variables ...xdm.Value) (v xdm.Value) {
	if p.isPlain && s.Traces == nil && p.evalPlainly(at, &v) {
		s.Meter.Spend(4 * stepCost)
		return v
	}
	r := s.enter(p, at.Document(), variables)
	if r.start[0] = at.Posting(); !s.walk(r.start[:], &v) {
		v = r.scalar(r.vector(s.joinFromOne().plan.Root, r.atStart()), 0)
	}
	s.leave()
	return v
}

// Scalars is Scalar for each of some nodes. One of its results is nil, and the other is scratch.
func (s *Session) Scalars(p *Program, contexts xdm.List) ([]bool, []float64) {
	r := s.enter(p, contexts.Document, nil)
	nodes, rows := r.distinctOf(contexts)
	op := rootOf(s.joinFromMany(nodes, contexts.Shape).plan)
	v := r.vector(op, batch{size: len(nodes), nodes: nodes})
	switch {
	case len(v.Booleans)+len(v.Numbers) > 1:
		if rows != nil {
			v = r.scatter(v, rows)
		}
	case op.Type() == algebra.Boolean:
		v.Booleans = r.booleans.filled(r, len(contexts.Postings), v.Booleans[0])
	default:
		v.Numbers = r.numbers.filled(r, len(contexts.Postings), v.Numbers[0])
	}
	s.leave()
	return v.Booleans, v.Numbers
}

// Groups are some nodes for each of a batch of rows. Row i has those from Lo[i] up to Hi[i], or if
// those are nil, the one at i. Ranges may overlap.
type Groups struct {
	xdm.List
	Lo, Hi []int32
}

// SelectEach is Select for each row by itself. The ranges that it returns are always scratch.
func (s *Session) SelectEach(p *Program, contexts Groups) (_ Groups, scratch bool) {
	r := s.enter(p, contexts.Document, nil)
	g := groups{lo: contexts.Lo, hi: contexts.Hi}
	g.nodes, g.rows = r.distinctOf(contexts.List)
	g.unordered, g.repeats = g.rows != nil, g.rows != nil
	b := s.joinFromMany(g.nodes, contexts.Shape)
	reached := r.groups(rootOf(b.plan), batch{size: len(g.nodes), nodes: g.nodes})
	if g.lo != nil {
		reached = r.compose(g, reached, false)
	} else if g.rows != nil {
		reached = r.scatterGroups(r.sorted(reached), g.rows)
	}
	g = r.covered(r.sorted(reached))
	out := Groups{xdm.List{Document: r.doc, Postings: g.nodes, Shape: r.resultShape(b), Sorted: g.rows == nil}, g.lo, g.hi}
	if g.rows != nil {
		out.Postings = pick(r, &r.postings, g.nodes, g.rows)
	}
	s.leave()
	return out, r.isScratch(index.Sorted(out.Postings))
}

// Texts returns the string-values of some nodes. The strings last, though the slice may not.
func (s *Session) Texts(nodes xdm.List) (_ []string, scratch bool) {
	texts, scratch := read(s, textDomain, nodes)
	if s.run.Detach() {
		s.Meter.Charge(s.run.Used()) // which is mostly the texts that it has joined
	}
	return texts, scratch
}

// Numbers returns what the string-values of some nodes convert to in XPath 1.0.
func (s *Session) Numbers(nodes xdm.List) (_ []float64, scratch bool) {
	return read(s, numberDomain, nodes)
}

func read[V comparable](s *Session, d *domain[V], l xdm.List) (values []V, scratch bool) {
	r := s.enter(reading, l.Document, nil)
	s.useIndexes()
	if l.Shape == nil || l.Shape.Source == nil || l.Shape.Kinds&snapshot.Namespaces != 0 {
		values = valuesOf(r, d, nil, l.Postings, wholeText)
	} else {
		nodes, rows := r.distinctOf(l)
		if values = valuesOf(r, d, l.Shape.Source, nodes, wholeText); rows != nil {
			values = pick(r, d.stack(r), values, rows)
		}
	}
	s.leave()
	return values, d.stack(r).holder(values, 0) >= 0
}

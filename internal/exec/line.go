package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A line is every node that a lateral step selects from anywhere in a scope: one
// parent for the sibling axes, and the document for following and preceding. What
// it selects from one node is then one end of the line.
type line struct {
	finger
	flat bool
	lineValues
}

// scope returns the scope of a node's line, or None if it has no place in one.
func (m *move) scope(r *run, at posting) labels.NodeID {
	switch {
	case isNamespace(at):
		return labels.None
	case !m.isAmongSiblings():
		return 0
	case m.isAttribute(r, at.Node):
		return labels.None
	}
	return r.tree.Parent(at.Node)
}

// wholeLine takes the step from the far end of a scope.
func (s *step) wholeLine(r *run, scope labels.NodeID) index.List {
	t, end := r.tree, scope
	switch s.move.axis {
	case parser.FollowingSibling:
		end = t.FirstContent(scope)
	case parser.PrecedingSibling:
		end = t.LastChild(scope)
	case parser.Following:
		for n := end; n != labels.None; n = t.FirstChild(n) {
			end = n
		}
	default:
		for n := end; n != labels.None; n = t.LastChild(n) {
			end = n
		}
	}
	return s.takeAfresh(r, r.posting(end), all)
}

// alongLine answers for a node from its scope's memory, if that is ready. Until
// then it does without, and prepares the memory once that would have been cheaper.
func alongLine[T any](r *run, site int, m *move, at posting, without func() T, prepare func(*memory), with func(*line) T) T {
	s := &r.sites[site]
	if len(s.memories) > 0 {
		if known := s.recall(m.scope(r, at)); known != nil && known.ready {
			return with(&known.line)
		}
	}
	start := r.work()
	answer := without()
	if !r.wasCostly(start) {
		return answer
	}
	if scope := m.scope(r, at); scope != labels.None {
		if due := r.due(s, scope, at, start); due != nil {
			mark := r.mark()
			prepare(due)
			due.ready = true
			r.release(mark)
		}
	}
	return answer
}

// takeFromLine is take for a lateral step that would otherwise test or pass over
// the same nodes for each context node, as in count(preceding-sibling::*[@x]).
func (s *step) takeFromLine(r *run, at posting, w want) index.List {
	without := func() index.List { return s.takeAfresh(r, at, w) }
	prepare := func(m *memory) {
		nodes := r.lasting(s.wholeLine(r, m.scope.Node))
		m.line = line{finger: finger{candidates: nodes, cursor: r.cursor(nodes)}, flat: r.isFlat(snapshot.Flatten(nodes))}
	}
	return alongLine(r, s.site, s.move, at, without, prepare, func(l *line) index.List {
		r.methods |= byRange
		return l.read(r, &join.Range{Under: r.order.Of(0), Side: s.move.side(), Of: at.Label}, l.flat, w)
	})
}

func (r *run) isFlat(nodes []posting) bool {
	for i := 1; i < len(nodes); i++ {
		if r.order.IsAncestor(nodes[i-1].Label, nodes[i].Label) {
			return false
		}
	}
	return true
}

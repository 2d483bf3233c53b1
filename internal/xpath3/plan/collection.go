package plan

import "github.com/xtwig/xtwig/internal/xpath3/types"

// Passes say how an expression reads a default collection that is streamed.
type Passes struct {
	Count int
	// KeepsNodes says that nodes outlast their pass, so that those of two passes might be compared.
	KeepsNodes bool
}

// And returns the passes of two expressions.
func (p Passes) And(other Passes) Passes {
	return Passes{p.Count + other.Count, p.KeepsNodes || other.KeepsNodes}
}

// uncounted stands for a use of the collection whose passes cannot be told.
var uncounted = Passes{Count: 2, KeepsNodes: true}

// noteSource works out whether an operator can be evaluated for some documents of the collection at
// a time, now that its arguments are final.
func (n *numbering) noteSource(e *Expr) {
	if e.Op == Collection {
		e.Source, e.Long, e.staysInDocuments = e, true, true
		if n.plan.Passes.Count++; n.function != n.plan.Main || n.options.JoinsOnly {
			n.plan.Passes = uncounted
		}
		return
	}
	if len(e.Args) > 0 && e.Args[0].Source != nil {
		if e.distributes() {
			e.Source, e.Long = e.Args[0].Source, true
			return
		}
		e.Long = e.Long || e.Op == For || e.Op == Filter
	}
	for _, arg := range e.Args {
		if arg.Source != nil && e.Op != Count && e.Op != Exists && !arg.has(types.AnyAtomicType) {
			n.plan.Passes.KeepsNodes = true
		}
	}
}

// distributes reports whether an operator's value for all the documents is its values for each, end to end.
func (e *Expr) distributes() bool {
	stays := e.Args[0].staysInDocuments
	switch e.staysInDocuments = stays; e.Op {
	case Steps, Order:
		return stays
	case Treat, Convert, Numbers:
		return e.Want.Occurs == types.ZeroOrMore
	case Filter:
		return !(predicate{e.Scope, e.Args[1]}).counts()
	case For:
		e.staysInDocuments = stays && e.Args[1].tree == e.Scope.Item()
		return !e.Scope.countsIn(e.Args[1])
	}
	return false
}

// readsCollection reports whether the items of an operator come from the streamed collection.
func (e *Expr) readsCollection() bool {
	for len(e.Args) > 0 {
		e = e.Args[0]
	}
	return e.Op == Collection
}

// rereads reports whether an operator is to make a pass each time that it is needed. A pass for each
// node of another pass would never end.
func (b *builder) rereads(e *Expr) bool {
	return b.options.RereadsCollection && !b.inPass && e.readsCollection() && e.mayHave(types.NodeType)
}

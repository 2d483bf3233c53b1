// Package physical holds the operators that the executor runs, as data, and the
// binder that chooses them for one logical plan and one document.
//
// The binder follows each step through the path summary. That gives the shape of
// every node-set: the paths that it lies on, the list that holds it, and an
// estimate of its size. A plan never changes, and goroutines may share it.
package physical

import (
	"sync"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/parser"
)

// A Plan is a query, bound to one snapshot and one path of start nodes. A Walked one
// serves any, with its [Plan.Walks] for that.
type Plan struct {
	Root *Op
	Mode Mode
	// Ops and Cells bound the operators' IDs, and their Slots in an evaluation's cells.
	Ops, Cells int
	// Paths are those on which the result's nodes lie, ascending; nil if that is not known.
	Paths []summary.Path

	walks []*algebra.Step // by Slot
	lines struct {
		once sync.Once
		all  []Line
	}
}

// An Op is one operator and its operands.
type Op struct {
	Kind Kind
	Args []*Op
	// Expr is the part of the logical plan that it computes. That has its type, and
	// any constant, operator or function.
	Expr *algebra.Expr
	// Predicates narrow what a Join or a Select gives each context, in turn. Each is
	// a Slice, a Positions, or a filter: a boolean that reads no position.
	Predicates []*Op
	Step       *Step
	Shape      Shape // of the nodes that it gives

	ID    int
	Slot  int     // of a variable, a cell, a hoisted value or a Walk
	Scope int     // of Batches, or of a Hoisted
	Limit int     // of a Gather, a Slice or a Positions: see there
	Rows  float64 // an estimate, over all contexts, or negative if there is none
	// Bag allows a context's nodes to repeat, since only their values matter.
	Bag bool
	// Cheap says that a term costs little for a context and cannot fail, so that it need
	// not be spared those that other terms have decided.
	Cheap bool
	// Memoize says that the step of a Closure holds another, whose work would multiply.
	Memoize bool
}

// A Kind says what an [Op] does.
type Kind uint8

// The operators that give nodes.
const (
	Context Kind = iota // the context node
	Root                // the root node
	Start               // the node that evaluation started from
	Path                // Args[0], and then each Join of Args[1:]
	Join                // what Step reaches, narrowed by Predicates
	Select              // Args[0], narrowed by Predicates
	Union               // of Args
	ByID                // the elements with the IDs in Args[0]
	Closure             // what Args[1] reaches from Args[0], again and again
	LCA                 // the lowest common ancestor of Args[0]
	Unique              // the first node of Args[0] with each string-value
)

// The operators that give scalars.
const (
	Constant   Kind = iota + Unique + 1
	Total           // a count that the path summary has given, in Rows
	Position        // of the context
	Size            // of the context
	Arithmetic      // Args, from left to right
	Negate          // Args[0]
	Compare         // two scalars
	Match           // whether a value of the node-set Args[0] is equal, or unequal, to one of Args[1]
	Call            // a function of scalars
	Gather          // the string or number of the first node of Args[0]; if Limit is not 0, so many bytes are enough
	Name            // a name of the first node of Args[0]
	Count           // of Args[0]
	Fold            // a function of the numbers of Args[0]
	StringJoin      // of Args[0], by Args[1]
	Exists          // whether Args[0] has a node
)

// The filters, which can also take a set of contexts and return those that pass.
const (
	And Kind = iota + Exists + 1
	Or       // of Args
	Not      // Args[0]
	// SemiJoin finds those from which the Join Args[0] gives a node. If that only looks
	// up a value, Args[1] is the same test without the index.
	SemiJoin
	// Lookup finds those whose value is one of Args[0], in the value index of
	// Shape.List. Args[1] is the same test without the index.
	Lookup
	// Batches runs Args[0] on a part of the contexts at a time, and on every core.
	// Contexts with a common ancestor Scope levels up stay in one part, as they share work.
	Batches
)

// The predicates that count positions.
const (
	// Slice keeps a range of each context's nodes. Each of Args compares the position
	// with a bound, or tests the size. If Limit is not 0, only that many nodes matter
	// from the start, or if it is negative from the end.
	Slice Kind = iota + Batches + 1
	// Slices keeps the union of the Slices in Args.
	Slices
	// Positions tests Args[0] at each node and its position. Args[1:] are the Hoisted
	// operators in that. If Limit is not 0, only that many need pass.
	Positions
)

// The operators of any type.
const (
	Variable Kind = iota + Positions + 1
	Custom        // a caller's function of Args
	Once          // Args[0], which is the same for all contexts, kept in a cell
	Distinct      // Args[0], evaluated once for the contexts with the same node Args[1]
	Hoisted       // Args[0], evaluated once for a node, whatever its positions
)

// The Scopes that are no number of levels.
const (
	Local     = -1      // contexts share nothing
	Unbounded = 1 << 20 // all of them may
)

// Type returns the type of the operator's value.
func (op *Op) Type() algebra.Type { return op.Expr.Type }

// Operator returns that of a Compare or a Match.
func (op *Op) Operator() parser.Operator { return op.Expr.Operators[0] }

// Filter returns the first predicate if it is a filter, or else nil; and the others.
func (op *Op) Filter() (filter *Op, rest []*Op) {
	if len(op.Predicates) == 0 || op.Predicates[0].CountsPositions() {
		return nil, op.Predicates
	}
	return op.Predicates[0], op.Predicates[1:]
}

// CountsPositions reports whether a predicate is no filter.
func (op *Op) CountsPositions() bool {
	return op.Kind == Slice || op.Kind == Slices || op.Kind == Positions
}

// A Shape is what is known of a node-set before it is computed.
type Shape struct {
	Kinds snapshot.Kinds // empty if the set must be
	// Total is the number of nodes on the set's paths, so that a set that long has
	// them all. It is 0 if the paths are not known.
	Total int
	// Flat says that no node of the set lies under another.
	Flat bool
	// List, if not nil, holds every node of the set.
	List *snapshot.Source
}

// A Step is an axis and a node test, or a run of downward steps that the path
// summary has made one descendant step.
type Step struct {
	Walk
	From, To Shape
	// Source holds the candidates. If Exact, it has just the nodes on the paths that
	// the axis leads to. If Recheck, it has some that fail the test.
	Source         *snapshot.Source
	Exact, Recheck bool
	// Direct says that an ancestor and a descendant from the two sides must be checked
	// for being parent and child. Where the summary proves it, they need not.
	Direct bool
	// Flat says that no node on the upper side of the join lies under another; for
	// preceding, no candidate.
	Flat bool
	// CanWalk says that stepping through storage by Axis and Test gives the same nodes.
	CanWalk bool
	// InDocumentOrder says that positions count so, whatever the axis, as in (preceding::a)[1].
	InDocumentOrder bool
	// SizesOnly says that nobody will look at the nodes that pass, but only count them.
	SizesOnly bool
	// Inverse, if not nil, leads from the nodes of a direct step back to their parents.
	Inverse *Step
	// Parents and Children make up a sibling step.
	Parents, Children *Step

	written []algebra.Step // with the predicates that the summary has decided
}

// A Walk is a step as storage takes it.
type Walk struct {
	Axis parser.Axis // without any -or-self
	Test Matcher
	Self *Matcher // the test of the context itself, if the axis can give that
}

// Listed returns the step whose Source has the candidates: for siblings, Children.
func (s *Step) Listed() *Step {
	if s.Children != nil {
		return s.Children
	}
	return s
}

// IsDownward reports whether the step leads into its context's subtree.
func (s *Step) IsDownward() bool { return isDownward(s.Axis) }

// CountsBackward reports whether positions count against document order.
func (s *Step) CountsBackward() bool { return s.IsReverse() && !s.InDocumentOrder }

// IsReverse reports whether the axis runs against document order.
func (s *Walk) IsReverse() bool {
	return s.Axis == parser.Parent || s.Axis == parser.Ancestor || s.Axis == parser.Preceding || s.Axis == parser.PrecedingSibling
}

func isDownward(axis parser.Axis) bool {
	return axis == parser.Child || axis == parser.Attribute || axis == parser.Descendant || axis == parser.DescendantOrSelf
}

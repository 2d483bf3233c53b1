// Package plan turns a parsed XPath 3.1 expression into a tree of operators. It knows no document.
//
// It makes three passes. The builder resolves names, makes each conversion an operator, and
// lowers the steps, with the predicates that mean the same in both languages, to programs of
// the executor. The optimiser finds joins, and hoists out of each loop what does not change in
// it. The last pass gives the variables their slots.
package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An Op is what an operator does.
type Op uint8

// These decide which of their arguments are evaluated, and how often.
const (
	Constant   Op = iota // Value
	Reference            // Variable
	Focus                // the outermost context item, or nothing if there is none
	Collection           // the default one, if it is streamed
	If                   // a boolean, and two branches
	And                  // any number of booleans
	Or
	Exists
	Count
	For    // the second argument for each item of the first
	Filter // the items of the first argument that pass the second
	// Slice is a Filter whose predicate compares the position with the second argument. That is
	// evaluated once, and sees only the size.
	Slice
	// Index is the items of its first argument, to be found by the values of its second or,
	// if there is none, by their own. It is always a variable's value.
	Index
	Join    // the items of an Index whose keys compare with the second argument
	Member  // whether the first argument compares with any item of an Index
	Closure // the second argument, applied to the first and to each result until nothing is new
	// Fold is a loop over its first argument, whose second is an Accumulate. That has the value
	// to start from, and the next value, for which it binds the one so far.
	Fold
	Accumulate
)

// These evaluate all their arguments, and then apply an operation to the values.
const (
	Steps   Op = iota + Accumulate + 1 // what Program selects from any of some nodes
	Measure                            // Program's boolean or integer at one node
	Root
	Order // puts nodes in document order, and leaves other items as they are
	Combine
	Concat
	Range
	Convert // to Want, by the rules for arguments
	Numbers // atomizes, and casts what is untyped to xs:double
	Treat   // fails with Code unless its argument has the type Want
	InstanceOf
	Cast
	Castable
	Truth
	Not
	Calculate
	Negate
	Compare        // a general comparison
	CompareLoosely // the same, in XPath 1.0 compatibility mode
	CompareValues
	CompareNodes // Equal is "is", and Less is <<
	Call         // of Definition
	CallItem     // the first argument is the function
	Partial      // CallItem, with a pending Constant for each placeholder
	Builtin      // the function item of Definition; any arguments are its focus
	Inline       // the function item of Function; the arguments are what it captures
	Lookup       // with one argument, ?*
	Map          // keys and values in turn or, if it has Keys, only the values
	Array
	ArrayOfItems
	Fail // with Code, and Role.What as the message
)

// IsStrict reports whether the operator needs all its arguments, once each.
func (op Op) IsStrict() bool { return op >= Steps }

// An Expr is an operator. It never changes once its plan is built.
type Expr struct {
	// What every evaluation reads comes first, so that it lies in few lines of the cache.
	Op       Op
	Args     []*Expr
	two      [2]*Expr // room for the usual Args
	Offset   int
	Variable *Variable
	Program  *Program
	Want     *types.SequenceType
	Value    types.Sequence

	Type       types.SequenceType // what is known of its value
	Scope      *Scope             // of the second argument
	Definition *fn.Definition
	Function   *Function
	Keys       *types.Keys
	// Instead, in a Filter, is the Join that can stand for it if it meets the same items again. In a
	// Join, it is the Filter as it was written, which may stop short of an error that the Join meets.
	Instead *Expr
	Arity   int
	Role    types.Role
	Code    string // of the error for an argument of the wrong type

	Arithmetic types.Arithmetic
	Comparison types.Comparison
	Set        types.SetOperator
	// ByValue says that a Slice or a Join compares as eq does, and not as =.
	ByValue bool
	// Bare says that the second argument of a Slice is the whole predicate, which may be no number.
	Bare bool
	// Backward says that positions count from the end, as on a reverse axis.
	Backward bool
	// Lenient says that a Join runs ahead of predicates that might guard it, and is checked again
	// after them. In place of an error it gives every item.
	Lenient bool
	// Effects says that it must be evaluated just where, and as often as, the text says.
	Effects bool
	// Long says that its value may be too long for memory, and can be had a piece at a time.
	Long bool
	// Source, if not nil, is a Collection for some of whose documents at a time it can be evaluated.
	Source *Expr

	free   []*Variable // those that it depends on, but for cells, which stand for what they depend on
	tree   *Variable   // a node in whose tree all its nodes lie, or nil
	sorted bool        // it is nodes in document order, without duplicates
	// staysInDocuments says that what it gives for a document of its Source is nodes of that document.
	staysInDocuments bool
	// byCodePoints says that the default collation, which it may use, compares as XPath 1.0 does.
	byCodePoints bool
	depth        int
	pass         pass // the latest that it has been through; a Lenient Join shares operators with its check
}

type pass uint8

const (
	optimised pass = iota + 1
	numbered
)

// maxDepth bounds the recursion of the passes and of evaluation. The grammar's own limit does not
// do that, since it takes a+b+c, and a for with many clauses, as flat lists.
const maxDepth = 10_000

// complete works out what follows from an operator's arguments.
func complete(e *Expr) *Expr {
	e.free, e.depth = nil, 0
	for i, arg := range e.Args {
		for _, v := range arg.free {
			if (i == 0 || !e.Scope.binds(v)) && !slices.Contains(e.free, v) {
				e.free = append(e.free, v)
			}
		}
		e.Effects, e.depth = e.Effects || arg.Effects, max(e.depth, arg.depth)
	}
	switch e.Op {
	case Range:
		e.Long = true
	case For, Filter, If, Concat, Convert, Numbers:
		e.Long = e.mayBeMany() && slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Long })
	}
	if e.depth++; e.depth > maxDepth {
		fail(e.Offset, types.LimitCode, "the expression nests deeper than the limit of %d operators", maxDepth)
	}
	return e
}

// with returns a copy of e that has other arguments.
func (e *Expr) with(args ...*Expr) *Expr {
	other := *e
	other.Args = args
	return complete(&other)
}

// innermost returns the scope of the last to be bound of the variables that e depends on, or nil.
func (e *Expr) innermost() (scope *Scope) {
	for _, v := range e.free {
		if scope == nil || v.Scope.Level > scope.Level {
			scope = v.Scope
		}
	}
	return scope
}

func (e *Expr) level() int {
	if scope := e.innermost(); scope != nil {
		return scope.Level
	}
	return 0
}

func (e *Expr) uses(v *Variable) bool { return slices.Contains(e.free, v) }

func (e *Expr) dependsOn(s *Scope) bool { return slices.ContainsFunc(e.free, s.binds) }

func (e *Expr) refersTo(v *Variable) bool { return e.Op == Reference && e.Variable == v }

func (e *Expr) isOne() bool { return e.Type.Occurs == types.Once }

func (e *Expr) mayBeMany() bool { return e.Type.Occurs&types.Several != 0 }

// has reports whether every item of e is known to have a type.
func (e *Expr) has(t types.Type) bool { return e.Type.Occurs == types.Zero || e.Type.Type.Is(t) }

// mayHave reports whether some item of e might have a type.
func (e *Expr) mayHave(t types.Type) bool { return e.Type.Type.Is(t) || t.Is(e.Type.Type) }

func (e *Expr) isBoolean() bool { return e.isOne() && e.has(types.BooleanType) }

// integer returns the value of a constant that is one small integer.
func (e *Expr) integer() (int64, bool) {
	if e.Op != Constant || !e.Value.IsOne() || !e.Value.Type().IsInteger() {
		return 0, false
	}
	n, ok := e.Value.Item().Int64()
	return n, ok && int64(int32(n)) == n
}

func typeOf(t types.Type, occurs types.Occurrence) types.SequenceType {
	return types.SequenceType{ItemType: types.ItemType{Type: t}, Occurs: occurs}
}

// product returns how many items there are, when each of some gives some.
func product(each, gives types.Occurrence) (total types.Occurrence) {
	if each&types.OneOrMore != 0 {
		total = gives
	}
	if each&types.Several != 0 && gives&types.OneOrMore != 0 {
		total |= types.Several
	}
	return total | each&types.Zero
}

// Package algebra is the logical plan: the operator tree that package plan builds,
// and package physical binds to a document. It is internal so that operators can come and go.
//
// Every type is known and every conversion is an explicit call, so a[b] is
// a[boolean(b)] and a[2] is a[position() = 2]. A tree never changes once it is built.
package algebra

import (
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// A Tree lets a public type carry operators without showing them. So it has
// functions, which only this module can call, in place of methods.
type Tree struct{ root *Expr }

// TreeOf returns the tree with that root.
func TreeOf(root *Expr) Tree { return Tree{root} }

// Root returns a tree's topmost operator.
func Root(t Tree) *Expr { return t.root }

// A Type is one of XPath's four types.
type Type = funcs.Type

// The types.
const (
	NodeSet = funcs.NodeSet
	String  = funcs.String
	Number  = funcs.Number
	Boolean = funcs.Boolean
)

// An Expr is one operator and its operands.
type Expr struct {
	Op     Op
	Type   Type
	Uses   Context // what of its context the value depends on
	Nested bool    // it holds a predicate or a closure, so that it loops
	// Fallible says that it could fail for some contexts and not for others, so that
	// it must be evaluated only where the expression says.
	Fallible bool
	Offset   int // where it begins in the text

	Args      []*Expr
	Operators []parser.Operator // Operators[i] stands between Args[i] and Args[i+1]
	Steps     []Step
	Text      string
	Number    float64
	Func      *funcs.Function
	Code      funcs.Code // of Func, for this call
}

// An Op says what an [Expr] does, and which of its fields matter.
type Op uint8

// The operators.
const (
	OpString     Op = iota // the constant Text
	OpNumber               // the constant Number
	OpVariable             // the variable named Text
	OpContext              // the context node
	OpRoot                 // the root node
	OpPath                 // Steps, taken from Args[0]
	OpFilter               // Args[0], narrowed by the predicates Args[1:]
	OpUnion                // of Args
	OpOr                   // of Args
	OpAnd                  // of Args
	OpCompare              // two Args: of one type, or a node-set and then anything but a boolean
	OpArithmetic           // Args, from left to right
	OpNegate               // Args[0]
	OpCall                 // the built-in function Func, with no argument left implicit
	OpCustom               // the caller's function named Text
)

// Context is a set of the parts of an evaluation context.
type Context = funcs.Context

// The parts of the context.
const (
	Node     = funcs.ContextNode
	Position = funcs.ContextPosition
	Size     = funcs.ContextSize
)

// Positional reports whether e depends on position() or last().
func (e *Expr) Positional() bool { return e.Uses&(Position|Size) != 0 }

// Calls reports whether e is a call of that built-in function.
func (e *Expr) Calls(id funcs.ID) bool { return e.Op == OpCall && e.Func.ID == id }

// A Step selects the nodes along an axis that pass a test and every predicate.
type Step struct {
	Axis parser.Axis
	// Deep extends the attribute axis to the attributes of all descendants.
	Deep       bool
	Test       Test
	Predicates []*Expr // each a boolean
	Offset     int
}

// Positional reports whether some predicate counts positions.
func (s *Step) Positional() bool {
	for _, p := range s.Predicates {
		if p.Positional() {
			return true
		}
	}
	return false
}

// A Test is a node test whose prefix has been resolved as far as it can be
// without a document.
type Test struct {
	parser.NodeTest
	Match Match // for a name test
	URI   string
}

// A Match says how a name test chooses among namespaces.
type Match uint8

// The ways to match a namespace.
const (
	InNamespace    Match = iota // URI, which is empty for no namespace
	AnyNamespace                // any, or none
	AsWritten                   // whichever the node's own prefix stands for, if that is Prefix
	DocumentPrefix              // the one that the document binds to Prefix
	RootNamespace               // none, or the root element's default namespace
	AnyDefault                  // as RootNamespace, or any default namespace
	OptionalPrefix              // as DocumentPrefix; if the document lacks it, nothing matches
)

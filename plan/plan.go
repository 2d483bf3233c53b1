// Package plan turns a parsed expression into a typed operator tree, and
// rewrites it into forms that run well on indexes. It knows no document.
//
// In a plan every type is known and every conversion is an explicit call, so
// a[b] is a[boolean(b)] and a[2] is a[position() = 2]. A plan never changes once
// it is built, and may be shared among goroutines.
package plan

import "github.com/xtwig/xtwig/internal/algebra"

// A Plan is a checked expression, ready to bind to a document.
type Plan struct {
	Operators operators  // opaque: only the engine can look inside
	Variables []Variable // those that the expression uses, in order of appearance
	Rewrites  []Rewrite  // those that were applied, in order
}

type operators = algebra.Tree

// String draws the operator tree, an operator a line, each with its type. The
// text is for people, and may change.
func (p *Plan) String() string { return algebra.Draw(p.Operators) }

// A Variable is a variable that a plan needs a value for.
type Variable struct {
	Name   string // as written, without the $
	Offset int    // of its first use
}

// A Rewrite records that a named rule changed the expression at an offset.
// Rules may come and go.
type Rewrite struct {
	Rule   string
	Offset int
}

// A Type is one of XPath's four types.
type Type uint8

// The types.
const (
	NodeSet Type = iota
	String
	Number
	Boolean
)

// String returns XPath's name for the type.
func (t Type) String() string { return algebra.Type(t).String() }

// A Match says how a name test chooses among namespaces.
type Match uint8

// The ways to match a namespace that [Options] can ask for.
const (
	InNamespace    Match = 0 // as XPath 1.0 does
	AsWritten      Match = 2 // by the node's own prefix, whatever that stands for
	DocumentPrefix Match = 3 // in the one that the document binds to the prefix
	RootNamespace  Match = 4 // in none, or the root element's default namespace
	AnyDefault     Match = 5 // as RootNamespace, or in any default namespace
	OptionalPrefix Match = 6 // as DocumentPrefix; if the document lacks the prefix, nowhere
)

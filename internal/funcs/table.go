// Package funcs holds XPath 1.0's functions and our additions, in one table of
// signature, properties and code. It knows no document.
//
// Code runs on vectors, with a value for each of a batch of contexts, and
// allocates only when it must make a new string. Strings are UTF-8, and a
// character is a code point.
package funcs

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// A Type is one of XPath's four types.
type Type uint8

// The types. Any marks a parameter that takes its argument unconverted.
const (
	NodeSet Type = iota
	String
	Number
	Boolean
	Any
)

func (t Type) String() string { return [...]string{"node-set", "string", "number", "boolean"}[t] }

// Context is a set of the parts of an evaluation context.
type Context uint8

// The parts of the context.
const (
	ContextNode Context = 1 << iota
	ContextPosition
	ContextSize
)

// A Function is a row of the table.
type Function struct {
	Name     string
	ID       ID // if the planner or the executor must know it from the others
	Result   Type
	Params   []Type
	Optional int  // how many of the last parameters may be left out; a sole one is then the context node
	Variadic bool // the last parameter may repeat
	Uses     Context

	// A function has one of the next four, unless it is an operator of the executor.

	// Code computes it from scalars.
	Code Code
	// NewCode makes the code for one call, which remembers what it has compiled.
	NewCode func() Code
	// Fold computes it from the numbers of a node-set.
	Fold func([]float64) float64
	// OfName computes it from the name of a node-set's first node.
	OfName func(qualified, local, uri string) string

	// ReadsPrefix says that it reads no more of its first argument than the second is long.
	ReadsPrefix bool
	// Flags, if not 0, says that the second argument is a pattern, and is the
	// place of the pattern's flags among the arguments.
	Flags int
}

// An ID names a function.
type ID uint8

// The functions that other packages ask for. Those from HasWord on have no name
// in XPath: plans use them for parts of others.
const (
	Last ID = iota + 1
	Position
	Count
	ElementsByID
	LocalName
	Name
	ToString
	StringLength
	NormalizeSpace
	ToBoolean
	Not
	True
	False
	Lang
	ToNumber
	Sum
	StringJoin
	Avg
	Exists
	Empty
	Distinct
	LCA
	Closure
	HasWord
	LangMatches
	Least
	Greatest
)

func takes(types ...Type) []Type { return types }

var table = []Function{
	{Name: "last", ID: Last, Result: Number, Uses: ContextSize},
	{Name: "position", ID: Position, Result: Number, Uses: ContextPosition},
	{Name: "count", ID: Count, Result: Number, Params: takes(NodeSet)},
	{Name: "id", ID: ElementsByID, Result: NodeSet, Params: takes(Any)},
	{Name: "local-name", ID: LocalName, Result: String, Params: takes(NodeSet), Optional: 1, OfName: func(_, local, _ string) string { return local }},
	{Name: "namespace-uri", Result: String, Params: takes(NodeSet), Optional: 1, OfName: func(_, _, uri string) string { return uri }},
	{Name: "name", ID: Name, Result: String, Params: takes(NodeSet), Optional: 1, OfName: func(qualified, _, _ string) string { return qualified }},

	{Name: "string", ID: ToString, Result: String, Params: takes(Any), Optional: 1, Code: toString},
	{Name: "concat", Result: String, Params: takes(String, String), Variadic: true, Code: concat},
	{Name: "starts-with", Result: Boolean, Params: takes(String, String), Code: affixTest(strings.HasPrefix), ReadsPrefix: true},
	{Name: "contains", Result: Boolean, Params: takes(String, String), Code: contains},
	{Name: "substring-before", Result: String, Params: takes(String, String), Code: substringBefore},
	{Name: "substring-after", Result: String, Params: takes(String, String), Code: substringAfter},
	{Name: "substring", Result: String, Params: takes(String, Number, Number), Optional: 1, Code: substring},
	{Name: "string-length", ID: StringLength, Result: Number, Params: takes(String), Optional: 1, Code: stringLength},
	{Name: "normalize-space", ID: NormalizeSpace, Result: String, Params: takes(String), Optional: 1, Code: normalizeSpace},
	{Name: "translate", Result: String, Params: takes(String, String, String), NewCode: newTranslate},

	{Name: "boolean", ID: ToBoolean, Result: Boolean, Params: takes(Any), Code: toBoolean},
	{Name: "not", ID: Not, Result: Boolean, Params: takes(Boolean)},
	{Name: "true", ID: True, Result: Boolean},
	{Name: "false", ID: False, Result: Boolean},
	{Name: "lang", ID: Lang, Result: Boolean, Params: takes(String), Uses: ContextNode},

	{Name: "number", ID: ToNumber, Result: Number, Params: takes(Any), Optional: 1, Code: toNumber},
	{Name: "sum", ID: Sum, Result: Number, Params: takes(NodeSet), Fold: sum},
	{Name: "floor", Result: Number, Params: takes(Number), Code: ofNumber(math.Floor)},
	{Name: "ceiling", Result: Number, Params: takes(Number), Code: ofNumber(math.Ceil)},
	{Name: "round", Result: Number, Params: takes(Number), Code: ofNumber(Round)},

	// From XPath 2.0.
	{Name: "ends-with", Result: Boolean, Params: takes(String, String), Code: affixTest(strings.HasSuffix)},
	{Name: "lower-case", Result: String, Params: takes(String), Code: caseMapping(Lower)},
	{Name: "upper-case", Result: String, Params: takes(String), Code: caseMapping(Upper)},
	{Name: "matches", Result: Boolean, Params: takes(String, String, String), Optional: 1, NewCode: newMatches, Flags: 2},
	{Name: "replace", Result: String, Params: takes(String, String, String, String), Optional: 1, NewCode: newReplace, Flags: 3},
	{Name: "string-join", ID: StringJoin, Result: String, Params: takes(Any, String)},
	{Name: "abs", Result: Number, Params: takes(Number), Code: ofNumber(math.Abs)},
	{Name: "min", Result: Number, Params: takes(Any), Fold: ofSome(slices.Min[[]float64])},
	{Name: "max", Result: Number, Params: takes(Any), Fold: ofSome(slices.Max[[]float64])},
	{Name: "avg", ID: Avg, Result: Number, Params: takes(Any), Fold: ofSome(average)},
	{Name: "exists", ID: Exists, Result: Boolean, Params: takes(Any)},
	{Name: "empty", ID: Empty, Result: Boolean, Params: takes(Any)},

	// Our own.
	{Name: "distinct", ID: Distinct, Result: NodeSet, Params: takes(NodeSet)},
	{Name: "lca", ID: LCA, Result: NodeSet, Params: takes(NodeSet)},
	{Name: "closure", ID: Closure, Result: NodeSet, Params: takes(NodeSet, NodeSet)},

	// For plans only.
	{Name: "has-word", ID: HasWord, Result: Boolean, Params: takes(String), Code: someWord},
	{Name: "lang-matches", ID: LangMatches, Result: Boolean, Params: takes(String, String), Code: affixTest(langMatches)},
	{Name: "least", ID: Least, Result: Number, Params: takes(NodeSet), Fold: least},
	{Name: "greatest", ID: Greatest, Result: Number, Params: takes(NodeSet), Fold: greatest},
}

var byName, byID = func() (names map[string]*Function, ids [Greatest + 1]*Function) {
	names = make(map[string]*Function, len(table))
	for i := range table {
		f := &table[i]
		ids[f.ID] = f
		if f.ID < HasWord {
			names[f.Name] = f
		}
	}
	return names, ids
}()

// Lookup returns the function that an expression calls by a name, or nil.
func Lookup(name string) *Function { return byName[name] }

// Names returns the names that Lookup knows, sorted.
func Names() []string { return slices.Sorted(maps.Keys(byName)) }

// Function returns the row of the table for id.
func (id ID) Function() *Function { return byID[id] }

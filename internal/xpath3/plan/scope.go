package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Scope is some variables that are bound together: the focus of a loop's turn, or the
// parameters of a call.
type Scope struct {
	// Variables are a function's parameters, or a loop's item, position and size.
	Variables []*Variable
	// Cells are computed when they are first used, and forgotten when the scope is bound again.
	Cells []*Variable
	// Document is a scope around a loop's own, or nil. Its one variable is any of the loop's items
	// from the present document, so that what depends only on the document is computed once for each.
	Document *Scope
	// Level is greater than that of each scope around it.
	Level int

	function *Function
}

// A Variable is a value that a scope binds, or a cell: the value of a let, or of an
// expression that was hoisted out of a loop.
type Variable struct {
	Name    string
	Scope   *Scope
	Value   *Expr // nil unless it is a cell
	Storage Storage
	Slot    int

	typ  types.SequenceType
	tree *Variable
}

// Storage is where a variable's value is kept.
type Storage uint8

// The kinds of storage.
const (
	Unused   Storage = iota
	InFrame          // of the present call
	Captured         // by the function item
	Shared           // a cell of the function item, which all its calls share
)

// A Function is an inline function, or the whole expression. That has no parameters, and
// captures the context item and then the external variables.
type Function struct {
	types.Signature
	Params *Scope
	Body   *Expr
	// Slots is the size of a frame, and SharedCells how many cells a function item has.
	Slots, SharedCells int
	Depth              int // of the body

	instance *Scope // owns what is the same in all calls of one function item
}

// Item returns the variable for a loop's item.
func (s *Scope) Item() *Variable { return s.Variables[0] }

// Position returns the variable for the position of a loop's item.
func (s *Scope) Position() *Variable { return s.Variables[1] }

// Size returns the variable for the number of a loop's items.
func (s *Scope) Size() *Variable { return s.Variables[2] }

// binds reports whether v belongs to s, which may be nil.
func (s *Scope) binds(v *Variable) bool { return s != nil && (v.Scope == s || v.Scope == s.Document) }

func (s *Scope) add(name string, t types.SequenceType) *Variable {
	v := &Variable{Name: name, Scope: s, typ: t}
	s.Variables = append(s.Variables, v)
	return v
}

// countsIn reports whether e depends on the position or the size of a loop.
func (s *Scope) countsIn(e *Expr) bool { return e.uses(s.Position()) || e.uses(s.Size()) }

// loopOver makes the scope of a loop. It leaves levels free around it, for its Document and for
// the loop in which a step is wrapped once it turns out to count positions.
func (b *builder) loopOver(items *Expr) *Scope { return b.loopAt(b.scope.Level+4, items) }

func (b *builder) loopAt(level int, items *Expr) *Scope {
	s := &Scope{Level: level, function: b.scope.function, Variables: make([]*Variable, 0, 3)}
	s.add(".", types.One(items.Type.Type)).tree = items.tree
	s.add("position()", types.One(types.IntegerType))
	s.add("last()", types.One(types.IntegerType))
	return s
}

// root makes the root of the tree that holds one node. It depends on as outer a variable as it can.
func (b *builder) root(offset int, node *Expr) *Expr {
	if v := node.tree; v != nil {
		if s := v.Scope; v.Value == nil && len(s.Variables) == 3 && v == s.Item() && s != s.function.Params {
			if s.Document == nil {
				s.Document = &Scope{Level: s.Level - 1, function: s.function}
				s.Document.add("document", v.typ)
			}
			v = s.Document.Item()
		}
		node = reference(offset, v)
	}
	return complete(&Expr{Op: Root, Offset: offset, Args: []*Expr{node}, Type: types.One(types.NodeType), tree: node.tree, sorted: true})
}

func reference(offset int, v *Variable) *Expr {
	e := &Expr{Op: Reference, Offset: offset, Variable: v, Type: v.typ, tree: v.tree, depth: 1}
	if value := v.Value; value != nil {
		e.free, e.Effects, e.sorted, e.depth = value.free, value.Effects, value.sorted, value.depth+1
	} else {
		e.free = []*Variable{v}
	}
	if e.tree == nil && e.isOne() {
		e.tree = v
	}
	return e
}

// cell makes a variable for a value that is used in a scope. It belongs as far out as it can.
func cell(name string, value *Expr, usedIn *Scope) *Variable {
	owner := value.innermost()
	if value.Effects {
		owner = usedIn
	} else if owner == nil || owner.function != usedIn.function {
		owner = usedIn.function.instance
	}
	return &Variable{Name: name, Scope: owner, Value: value, typ: value.Type, tree: value.tree}
}

// variable makes a use of the variable with a name. One that nothing binds is external.
func (b *builder) variable(offset int, name types.QName) *Expr {
	if bound := b.names[name.Expanded()]; len(bound) > 0 {
		use := *bound[len(bound)-1]
		use.Offset = offset
		return &use
	}
	outermost := b.plan.Main.instance
	i := slices.IndexFunc(b.plan.Externals, func(x External) bool { return x.Name.Expanded() == name.Expanded() })
	if i < 0 {
		i, b.plan.Externals = len(b.plan.Externals), append(b.plan.Externals, External{name, offset})
		b.externals = append(b.externals, &Variable{
			Name: "$" + name.String(), Scope: outermost, Storage: Captured, Slot: 1 + i, typ: types.Many(types.AnyItemType),
		})
	}
	return reference(offset, b.externals[i])
}

// declare makes a name stand for a Reference or a Constant, until the returned function is called.
func (b *builder) declare(name types.QName, value *Expr) (forget func()) {
	key := name.Expanded()
	if b.names == nil {
		b.names = map[types.QName][]*Expr{}
	}
	outer := b.names[key]
	b.names[key] = append(outer, value)
	return func() { b.names[key] = outer }
}

package types

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A SequenceType is a type of item, and how many there may be.
type SequenceType struct {
	ItemType
	Occurs Occurrence
}

// An Occurrence is a set of the lengths that a sequence may have.
type Occurrence uint8

// The lengths, and the sets that XPath has a sign for.
const (
	Zero Occurrence = 1 << iota
	Once
	Several

	ZeroOrOne  = Zero | Once
	OneOrMore  = Once | Several
	ZeroOrMore = Zero | Once | Several
)

// An ItemType is a test of one item.
type ItemType struct {
	Type Type
	Node *NodeTest // nil for any node
	// Signature is that of a function. A map's has the type of its keys as the one parameter, and an
	// array's has none. It is nil for any function, map or array.
	Signature *Signature
}

// A NodeTest is a kind test other than node().
type NodeTest struct {
	Kind tree.Kind
	Name *QName // nil for any
	// Validated says that it asks for a type which only validation gives, so that no node passes.
	Validated bool
	Element   *NodeTest // the test of a document's one element, or nil
}

// One makes the type of exactly one item.
func One(t Type) SequenceType { return SequenceType{ItemType{Type: t}, Once} }

// Optional makes the type of one item or none.
func Optional(t Type) SequenceType { return SequenceType{ItemType{Type: t}, ZeroOrOne} }

// Many makes the type of any number of items.
func Many(t Type) SequenceType { return SequenceType{ItemType{Type: t}, ZeroOrMore} }

// Occurs returns the occurrence that is the length of s.
func (s Sequence) Occurs() Occurrence {
	switch {
	case s.IsEmpty():
		return Zero
	case s.IsMany():
		return Several
	}
	return Once
}

// takesAsItIs reports whether a glance shows that s has the type.
func (t *SequenceType) takesAsItIs(s Sequence) bool {
	return t.Occurs&s.Occurs() != 0 && (s.IsEmpty() || t.Node == nil && t.Signature == nil && s.Type().Is(t.Type))
}

// Matches reports whether s is an instance of the type.
func (t *SequenceType) Matches(c *Context, s Sequence) bool {
	if t.takesAsItIs(s) {
		return true
	}
	if t.Occurs&s.Occurs() == 0 {
		return false
	}
	for item := range c.Each(s) {
		if !t.Accepts(c, item) {
			return false
		}
	}
	return true
}

// Accepts reports whether an item has the type.
func (t *ItemType) Accepts(c *Context, item Item) bool {
	want := t.Signature
	switch own := item.Type(); {
	case !own.Is(t.Type):
		return false
	case t.Node != nil:
		return t.Node.accepts(item.Node())
	case want == nil:
		return true
	case own == FunctionType:
		return item.Function().isWithin(want)
	case own == ArrayType:
		return (t.Type == ArrayType || len(want.Params) == 1 && want.Params[0].IsWithin(&arraySignature.Params[0])) &&
			!slices.ContainsFunc(item.Array().members, func(member Sequence) bool { return !want.Result.Matches(c, member) })
	case t.Type == FunctionType:
		if len(want.Params) != 1 || !want.Params[0].IsWithin(&mapSignature.Params[0]) || want.Result.Occurs&Zero == 0 {
			return false
		}
	}
	for key, value := range item.Map().All {
		if c.Spend(4); t.Type == MapType && !key.Type().Is(want.Params[0].Type) || !want.Result.Matches(c, value) {
			return false
		}
	}
	return true
}

func (t *NodeTest) accepts(n xdm.Node) bool {
	if t.Validated || NodeKind(n) != t.Kind || t.Name != nil && NodeName(n).Expanded() != t.Name.Expanded() {
		return false
	}
	if t.Element == nil {
		return true
	}
	elements := 0
	for child := range Children(n) {
		switch kind := NodeKind(child); {
		case kind == tree.Text, kind == tree.Element && !t.Element.accepts(child):
			return false
		case kind == tree.Element:
			elements++
		}
	}
	return elements == 1
}

// IsWithin reports whether every value of the type has another type too.
func (t *SequenceType) IsWithin(other *SequenceType) bool {
	occurs := t.Occurs
	if t.Type == ErrorType {
		occurs &= Zero
	}
	return occurs&^other.Occurs == 0 && (occurs&OneOrMore == 0 || t.isWithin(&other.ItemType))
}

func (t *ItemType) isWithin(other *ItemType) bool {
	own := t.Signature
	switch {
	case !t.Type.Is(other.Type):
		return false
	case other.Node != nil:
		return t.Node.isWithin(other.Node)
	case other.Signature == nil:
		return true
	case t.Type == FunctionType:
		return own != nil && own.isWithin(other.Signature)
	}
	values, keys := Many(AnyItemType), AnyAtomicType
	if own != nil {
		if values = own.Result; t.Type == MapType {
			keys = own.Params[0].Type
		}
	}
	switch {
	case other.Type != FunctionType:
		return values.IsWithin(&other.Signature.Result) && (t.Type == ArrayType || keys.Is(other.Signature.Params[0].Type))
	case t.Type == ArrayType:
		return (&Signature{arraySignature.Params, values}).isWithin(other.Signature)
	}
	values.Occurs |= Zero
	return (&Signature{mapSignature.Params, values}).isWithin(other.Signature)
}

func (s *Signature) isWithin(other *Signature) bool {
	return s.Result.IsWithin(&other.Result) &&
		slices.EqualFunc(s.Params, other.Params, func(own, wanted SequenceType) bool { return wanted.IsWithin(&own) })
}

func (t *NodeTest) isWithin(other *NodeTest) bool {
	return t != nil && t.Kind == other.Kind && (t.Validated || !other.Validated) &&
		(other.Name == nil || t.Name != nil && t.Name.Expanded() == other.Name.Expanded()) &&
		(other.Element == nil || t.Element.isWithin(other.Element))
}

// String returns the type as XPath writes it.
func (t SequenceType) String() string {
	switch t.Occurs {
	case Zero:
		return NoType.String()
	case ZeroOrOne:
		return t.ItemType.String() + "?"
	case OneOrMore, Several:
		return t.ItemType.String() + "+"
	case ZeroOrMore, Zero | Several:
		return t.ItemType.String() + "*"
	}
	return t.ItemType.String()
}

// String returns the type as XPath writes it.
func (t ItemType) String() string {
	switch {
	case t.Node != nil:
		return t.Node.String()
	case t.Signature == nil:
		return t.Type.String()
	}
	parts := make([]string, len(t.Signature.Params))
	for i, param := range t.Signature.Params {
		parts[i] = param.String()
	}
	if t.Type == FunctionType {
		return "function(" + strings.Join(parts, ", ") + ") as " + t.Signature.Result.String()
	}
	return strings.Replace(t.Type.String(), "*", strings.Join(append(parts, t.Signature.Result.String()), ", "), 1)
}

// String returns the test as XPath writes it, but for any type.
func (t *NodeTest) String() string {
	word, inside := kindNames[t.Kind], ""
	if t.Kind == tree.Root || t.Kind == tree.Namespace {
		word += "-node"
	}
	if t.Name != nil {
		inside = t.Name.String()
	} else if t.Element != nil {
		inside = t.Element.String()
	}
	return word + "(" + inside + ")"
}

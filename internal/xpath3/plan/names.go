package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// resolve expands a name, which is in a given namespace if it has no prefix.
func (b *builder) resolve(name syntax.Name, unprefixed string) types.QName {
	switch {
	case name.Braced:
		return types.QName{URI: b.checkedURI(name), Local: name.Local}
	case name.Prefix == "":
		return types.QName{URI: unprefixed, Local: name.Local}
	}
	uri := b.plan.Static.Namespaces[name.Prefix]
	if uri == "" {
		fail(name.Offset(), "XPST0081", "the prefix %s is not bound to a namespace", name.Prefix)
	}
	return types.QName{Prefix: name.Prefix, URI: uri, Local: name.Local}
}

func (b *builder) checkedURI(name syntax.Name) string {
	if name.URI == "http://www.w3.org/2000/xmlns/" {
		fail(name.Offset(), "XQST0070", "no name is in the namespace %s", name.URI)
	}
	return name.URI
}

func (b *builder) resolveElement(name syntax.Name) types.QName {
	return b.resolve(name, b.plan.Static.Namespaces[""])
}

// schemaType returns the built-in type with a name, or NoType.
func (b *builder) schemaType(name syntax.Name) types.Type {
	if q := b.resolveElement(name); q.URI == types.SchemaNamespace {
		t, _ := types.SchemaType(q.Local)
		return t
	}
	return types.NoType
}

func failType(name syntax.Name, code, kind string) {
	advice := ""
	if _, isBuiltIn := types.SchemaType(name.Local); isBuiltIn && name.Prefix == "" && !name.Braced {
		advice = "; did you mean xs:" + name.Local + "?"
	}
	fail(name.Offset(), code, "%s is not %s%s", name, kind, advice)
}

func (b *builder) atomicType(name syntax.Name) types.Type {
	t := b.schemaType(name)
	if !t.Is(types.AnyAtomicType) {
		failType(name, "XPST0051", "an atomic type")
	}
	return t
}

func (b *builder) castTarget(name syntax.Name) types.Type {
	t := b.schemaType(name)
	switch {
	case t == types.AnyAtomicType, t == types.NotationType, t == types.AnySimpleType:
		fail(name.Offset(), "XPST0080", "nothing can be cast to %s, which is abstract", name)
	case !t.IsConstructible():
		failType(name, "XQST0052", "a type that values can be cast to")
	}
	return t
}

var occurrences = [...]types.Occurrence{
	syntax.Once: types.Once, syntax.Optional: types.ZeroOrOne, syntax.ZeroOrMore: types.ZeroOrMore, syntax.OneOrMore: types.OneOrMore,
}

// sequenceType resolves a type. One that was not declared is item()*.
func (b *builder) sequenceType(t *syntax.SequenceType) types.SequenceType {
	switch {
	case t == nil:
		return types.Many(types.AnyItemType)
	case t.Item == nil:
		return typeOf(types.AnyItemType, types.Zero)
	}
	return types.SequenceType{ItemType: b.itemType(t.Item), Occurs: occurrences[t.Occurrence]}
}

var functionTypes = [...]types.Type{syntax.FunctionType: types.FunctionType, syntax.MapType: types.MapType, syntax.ArrayType: types.ArrayType}

func (b *builder) itemType(t *syntax.ItemType) types.ItemType {
	switch t.Kind {
	case syntax.AnyItem:
		return types.ItemType{Type: types.AnyItemType}
	case syntax.AtomicType:
		return types.ItemType{Type: b.atomicType(t.Name)}
	case syntax.NodeType:
		return types.ItemType{Type: types.NodeType, Node: b.kindTest(t.Node)}
	}
	item := types.ItemType{Type: functionTypes[t.Kind]}
	if t.Result == nil {
		return item
	}
	item.Signature = new(types.Signature)
	if t.Kind == syntax.MapType {
		item.Signature.Params = []types.SequenceType{types.One(b.atomicType(t.Name))}
	}
	for i := range t.Params {
		item.Signature.Params = append(item.Signature.Params, b.sequenceType(&t.Params[i]))
	}
	item.Signature.Result = b.sequenceType(t.Result)
	return item
}

var nodeKinds = [...]tree.Kind{
	syntax.DocumentNode: tree.Root, syntax.ElementNode: tree.Element, syntax.AttributeNode: tree.Attribute, syntax.TextNode: tree.Text,
	syntax.CommentNode: tree.Comment, syntax.ProcInstNode: tree.ProcInst, syntax.NamespaceNode: tree.Namespace,
}

// annotations are the types that nodes have without validation, and those that they derive from.
var annotations = map[tree.Kind][]types.Type{
	tree.Element:   {types.UntypedType, types.AnyType},
	tree.Attribute: {types.UntypedAtomicType, types.AnyAtomicType, types.AnySimpleType, types.AnyType},
}

// kindTest resolves a test, and returns nil for node().
func (b *builder) kindTest(k *syntax.KindTest) *types.NodeTest {
	switch k.Kind {
	case syntax.AnyNode:
		return nil
	case syntax.SchemaElement, syntax.SchemaAttribute:
		fail(k.Offset(), "XPST0008", "no schema declares %s, since xtwig reads no schemas", b.resolveElement(*k.Name))
	}
	test := &types.NodeTest{Kind: nodeKinds[k.Kind]}
	switch {
	case k.Element != nil:
		test.Element = b.kindTest(k.Element)
	case k.Name == nil:
	case k.Kind == syntax.ElementNode:
		test.Name = new(b.resolveElement(*k.Name))
	case k.Kind == syntax.AttributeNode:
		test.Name = new(b.resolve(*k.Name, ""))
	default:
		test.Name = &types.QName{Local: types.TrimSpace(k.Name.Local)}
		if !types.IsCastable(&b.folding, types.String(test.Name.Local), types.NCNameType) {
			fail(k.Offset(), "XPTY0004", "%s cannot be the name of a processing instruction", types.Quote(k.Name.Local))
		}
	}
	if k.Type != nil {
		t := b.schemaType(*k.Type)
		if t == types.NoType {
			failType(*k.Type, "XPST0008", "a known type")
		}
		test.Validated = !slices.Contains(annotations[test.Kind], t)
	}
	return test
}

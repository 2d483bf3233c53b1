package syntax

import (
	"cmp"
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

func (r *singleType) build() SequenceType {
	name := buildName(r.Name)
	t := SequenceType{At: name.At, Item: &ItemType{Kind: AtomicType, Name: name}}
	if r.Optional {
		t.Occurrence = Optional
	}
	return t
}

func (r *sequenceType) build() SequenceType {
	t := SequenceType{At: r.at(), Occurrence: Occurrence(slices.Index(occurrenceSigns[:], r.Occurrence))}
	if r.Item != nil {
		t.Item = r.Item.build()
	}
	return t
}

// declared builds a type that may be missing.
func (r *sequenceType) declared() *SequenceType {
	if r == nil {
		return nil
	}
	return new(r.build())
}

func (r *itemType) build() *ItemType {
	switch {
	case r.Any:
		return &ItemType{Kind: AnyItem}
	case r.Atomic != nil:
		return &ItemType{Kind: AtomicType, Name: buildName(r.Atomic)}
	case r.Node != nil:
		return &ItemType{Kind: NodeType, Node: r.Node.build()}
	case r.Function != nil:
		params := buildAll(r.Function.Params, (*sequenceType).build)
		return &ItemType{Kind: FunctionType, Params: params, Result: r.Function.Result.declared()}
	case r.Map != nil && r.Map.Key != nil:
		return &ItemType{Kind: MapType, Name: buildName(r.Map.Key), Result: r.Map.Value.declared()}
	case r.Map != nil:
		return &ItemType{Kind: MapType}
	case r.Array != nil:
		return &ItemType{Kind: ArrayType, Result: r.Array.Member.declared()}
	default:
		return r.Group.build()
	}
}

func (r *kindTest) build() *KindTest {
	test := &KindTest{
		At:       r.at(),
		Kind:     NodeKind(slices.Index(kindNames[:], r.Tokens[0].Value)),
		Name:     optionalName(cmp.Or(r.ElementName, r.AttributeName, r.Declaration)),
		Type:     optionalName(cmp.Or(r.ElementType, r.AttributeType)),
		Nillable: r.Nillable,
	}
	if r.Target != nil {
		target := buildLiteral(r.Target)
		test.Name = &Name{At: target.At, Local: target.Text}
	}
	if r.Element != nil {
		test.Element = r.Element.build()
	}
	return test
}

func optionalName(token *lexer.Token) *Name {
	if token == nil {
		return nil
	}
	return new(buildName(token))
}

package fn

import (
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A signatureReader reads the types in the table. The grammar could, but building that would
// cost more than most expressions do.
type signatureReader struct{ text string }

// readSignature also returns the arities. It panics at a fault, which is the table's.
func readSignature(params, result string) (s types.Signature, arities []int) {
	r := signatureReader{params}
	for r.text != "" {
		if r.accept("[") {
			arities = append(arities, len(s.Params))
		}
		r.accept(",")
		s.Params = append(s.Params, r.sequenceType())
		for r.accept("]") {
		}
	}
	s.Result = (&signatureReader{result}).sequenceType()
	return s, append(arities, len(s.Params))
}

func (r *signatureReader) accept(word string) (found bool) {
	r.text, found = strings.CutPrefix(strings.TrimLeft(r.text, " "), word)
	return found
}

func (r *signatureReader) sequenceType() types.SequenceType {
	t := types.SequenceType{ItemType: r.itemType(), Occurs: types.Once}
	switch {
	case r.accept("?"):
		t.Occurs = types.ZeroOrOne
	case r.accept("*"):
		t.Occurs = types.ZeroOrMore
	case r.accept("+"):
		t.Occurs = types.OneOrMore
	}
	return t
}

func (r *signatureReader) itemType() types.ItemType {
	for _, t := range [...]types.Type{types.AnyItemType, types.NodeType, types.FunctionType, types.MapType, types.ArrayType} {
		if r.accept(t.String()) {
			return types.ItemType{Type: t}
		}
	}
	switch {
	case r.accept("element()"):
		return types.ItemType{Type: types.NodeType, Node: &types.NodeTest{Kind: tree.Element}}
	case r.accept("document-node()"):
		return types.ItemType{Type: types.NodeType, Node: &types.NodeTest{Kind: tree.Root}}
	case r.accept("function("):
		signature := new(types.Signature)
		for !r.accept(") as ") {
			r.accept(",")
			signature.Params = append(signature.Params, r.sequenceType())
		}
		signature.Result = r.sequenceType()
		return types.ItemType{Type: types.FunctionType, Signature: signature}
	}
	end := strings.IndexAny(r.text+" ", "?*+,[]) ")
	t, ok := types.SchemaType(r.text[:end])
	if !ok {
		panic("fn: the table has no type at " + r.text)
	}
	r.text = r.text[end:]
	return types.ItemType{Type: t}
}

package serialize

import (
	"math"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// adaptive is the method of that name.
func (s *serializer) adaptive(value types.Sequence) {
	between, separator := "\n", ""
	if s.separator != nil {
		between = *s.separator
	}
	for item := range s.c.Each(value) {
		s.escape(separator, inPlainText)
		s.adaptiveItem(item)
		separator = between
	}
}

func (s *serializer) adaptiveItem(item types.Item) {
	for step := range walk(item.Sequence()) {
		switch s.c.Spend(4); {
		case step.kind == leaf:
			s.adaptiveLeaf(step.value.Item())
		case step.kind == key:
			s.adaptiveLeaf(step.value.Item())
			s.write(":")
		case step.kind == nextMember:
			s.write(",")
		case step.kind == firstMember:
		case step.isMap():
			s.write(step.bracket("map{}"))
		case step.value.IsOne():
			s.write(step.bracket("[]"))
		default:
			s.write(step.bracket("()"))
		}
	}
}

func (s *serializer) adaptiveLeaf(item types.Item) {
	s.c.Spend(8)
	switch t := item.Type(); {
	case t == types.NodeType:
		s.adaptiveNode(item.Node())
	case t == types.FunctionType:
		f := item.Function()
		s.escape(functionName(f.Name)+"#"+strconv.Itoa(len(f.Params)), inPlainText)
	case t == types.BooleanType:
		s.write(item.String(), "()")
	case t.IsDecimal():
		s.write(item.String())
	case t == types.DoubleType:
		s.write(scientific(item))
	case t == types.QNameType:
		s.escape(uriQualified(item.QName()), inPlainText)
	case t.IsText():
		s.quoted(item.Text())
	default:
		s.write(t.Primitive().String(), "(")
		s.quoted(item.String())
		s.write(")")
	}
}

func (s *serializer) adaptiveNode(n xdm.Node) {
	switch types.NodeKind(n) {
	case tree.Attribute:
		s.attribute(n, "", position{})
	case tree.Namespace:
		s.binding(tree.Binding{Prefix: types.NodeName(n).Local, URI: n.Text()})
	default:
		s.document(types.Node(n).Sequence())
	}
}

func (s *serializer) quoted(text string) {
	quote := `"`
	for part := range strings.SplitSeq(text, `"`) {
		s.write(quote)
		s.plain(part)
		quote = `""`
	}
	s.write(`"`)
}

// scientific writes a double so that it reads as one.
func scientific(double types.Item) string {
	f := double.Double()
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return double.String()
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "e" + strconv.Itoa(power)
}

func uriQualified(name types.QName) string { return "Q{" + name.URI + "}" + name.Local }

func functionName(name types.QName) string {
	switch name.URI {
	case types.FunctionNamespace:
		return "fn:" + name.Local
	case types.MathNamespace:
		return "math:" + name.Local
	case types.MapNamespace:
		return "map:" + name.Local
	case types.ArrayNamespace:
		return "array:" + name.Local
	case types.SchemaNamespace:
		return "xs:" + name.Local
	}
	if name.Local == "" {
		return "(anonymous-function)"
	}
	return uriQualified(name)
}

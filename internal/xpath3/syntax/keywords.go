package syntax

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/parser"
)

// These spell the constants of the tree.
var (
	bindingKeywords = [...]string{For: "for", Let: "let", Some: "some", Every: "every"}
	typeOperators   = [...]string{InstanceOf: "instance", TreatAs: "treat", CastableAs: "castable", CastAs: "cast"}
	occurrenceSigns = [...]string{Once: "", Optional: "?", ZeroOrMore: "*", OneOrMore: "+"}
	kindNames       = [...]string{
		AnyNode: "node", DocumentNode: "document-node", ElementNode: "element", AttributeNode: "attribute",
		TextNode: "text", CommentNode: "comment", ProcInstNode: "processing-instruction",
		NamespaceNode: "namespace-node", SchemaElement: "schema-element", SchemaAttribute: "schema-attribute",
	}
)

// typeKeywords begin the types that are not kind tests.
var typeKeywords = [...]string{"array", "empty-sequence", "function", "item", "map"}

// binder returns what stands between a variable and its value in a binding that begins with keyword.
func binder(keyword string) string {
	if keyword == "let" {
		return ":="
	}
	return "in"
}

// bodyKeyword returns what stands before the body of a binding that begins with keyword.
func bodyKeyword(keyword string) string {
	if keyword == "some" || keyword == "every" {
		return "satisfies"
	}
	return "return"
}

// secondWord returns what follows one of typeOperators.
func secondWord(keyword string) string {
	if keyword == "instance" {
		return "of"
	}
	return "as"
}

// isReserved is the constraint reserved-function-names.
func isReserved(name string) bool {
	return slices.Contains(kindNames[:], name) || slices.Contains(typeKeywords[:], name) ||
		name == "if" || strings.TrimPrefix(name, "type") == "switch"
}

func axisNamed(name string) (parser.Axis, bool) {
	for axis := parser.Child; axis <= parser.Self; axis++ {
		if axis.String() == name {
			return axis, true
		}
	}
	return 0, false
}

func operatorNamed(name string) (Operator, bool) {
	if name == "union" {
		return Union, true
	}
	i := slices.Index(operatorNames[:], name)
	return Operator(i), i >= 0
}

package fn

import (
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func resolveQName(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	name := lexicalQName(c, text(args[0]))
	if name.URI = namespaceInScope(c, args[1].Item().Node(), name.Prefix); name.URI == "" && name.Prefix != "" {
		types.Raise("FONS0004", "the prefix %s is not bound on %s", types.Quote(name.Prefix), args[1].Describe())
	}
	return name.Item().Sequence()
}

func qName(c *context, args []sequence) sequence {
	name := lexicalQName(c, text(args[1]))
	if name.URI = text(args[0]); name.URI == "" && name.Prefix != "" {
		types.Raise("FOCA0002", "%s has a prefix, and so needs a namespace", types.Quote(name.String()))
	}
	return name.Item().Sequence()
}

// lexicalQName returns the prefix and the local part of a name, and charges for its item.
func lexicalQName(c *context, name string) types.QName {
	const itemSize = 48
	c.Charge(itemSize)
	c.Read(4 * len(name))
	prefix, local, ok := scan.SplitName(types.TrimSpace(name))
	if !ok {
		types.Raise("FOCA0002", "%s is not a valid QName, which is written as local or prefix:local", types.Quote(name))
	}
	return types.QName{Prefix: prefix, Local: local}
}

// expandEQName returns the expanded name of Q{uri}local, or of a QName whose prefix the expression
// knows, and reports whether the text is either. No prefix means no namespace.
func expandEQName(c *context, name string) (types.QName, bool) {
	c.Read(4 * len(name))
	name = types.TrimSpace(name)
	if braced, ok := strings.CutPrefix(name, "Q{"); ok {
		uri, local, _ := strings.Cut(braced, "}")
		return types.QName{URI: types.Collapse(c, uri), Local: local}, types.IsNCName(local) && !strings.Contains(uri, "{")
	}
	prefix, local, ok := scan.SplitName(name)
	if prefix == "" {
		return types.QName{Local: local}, ok
	}
	uri := c.Namespaces[prefix]
	return types.QName{URI: uri, Local: local}, ok && uri != ""
}

func prefixFromQName(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() || args[0].Item().QName().Prefix == "" {
		return sequence{}
	}
	return types.Text(types.NCNameType, args[0].Item().QName().Prefix).Sequence()
}

func localNameFromQName(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return types.Text(types.NCNameType, args[0].Item().QName().Local).Sequence()
}

func namespaceURIFromQName(_ *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	return types.Text(types.AnyURIType, args[0].Item().QName().URI).Sequence()
}

func namespaceURIForPrefix(c *context, args []sequence) sequence {
	if uri := namespaceInScope(c, args[1].Item().Node(), text(args[0])); uri != "" {
		return types.Text(types.AnyURIType, uri).Sequence()
	}
	return sequence{}
}

func inScopePrefixes(c *context, args []sequence) sequence {
	var prefixes types.Builder
	for binding := range bindingsInScope(c, args[0].Item().Node()) {
		prefixes.Add(c, types.String(binding.Prefix))
	}
	return prefixes.Sequence()
}

// namespaceInScope returns the namespace of a prefix on an element, which is empty if it has none.
func namespaceInScope(c *context, element xdm.Node, prefix string) string {
	for binding := range bindingsInScope(c, element) {
		if binding.Prefix == prefix {
			return binding.URI
		}
	}
	return ""
}

func bindingsInScope(c *context, element xdm.Node) func(yield func(tree.Binding) bool) {
	return func(yield func(tree.Binding) bool) {
		t := element.Document().Tree()
		for _, id := range t.Namespaces(element.ID()) {
			if c.Spend(4); !yield(t.Namespace(id)) {
				return
			}
		}
	}
}

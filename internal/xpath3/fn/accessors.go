package fn

import (
	"slices"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func nodeName(_ *context, args []sequence) sequence {
	if name := nameOfArgument(args[0]); name.Local != "" {
		return name.Item().Sequence()
	}
	return sequence{}
}

// nilled is false of every element, since none is validated.
func nilled(_ *context, args []sequence) sequence {
	if !isNodeOfKind(args[0].Item(), tree.Element) {
		return sequence{}
	}
	return ofBool(false)
}

func isNodeOfKind(i item, kind tree.Kind) bool {
	return i.Type() == types.NodeType && types.NodeKind(i.Node()) == kind
}

func stringOf(c *context, args []sequence) sequence { return ofString(c.StringValue(args[0].Item())) }

func data(c *context, args []sequence) sequence { return types.Atomize(c, args[0]) }

func baseURI(c *context, args []sequence) sequence {
	if args[0].IsEmpty() || isNodeOfKind(args[0].Item(), tree.Namespace) {
		return sequence{}
	}
	n := args[0].Item().Node()
	base := originOf(c, n.Document()).BaseURI
	for _, reference := range slices.Backward(slices.Collect(inheritedValues(c, n, "base"))) {
		c.Charge(int64(len(reference) + len(base)))
		c.Spend(16 + len(reference) + len(base))
		base, _ = resolve(types.TrimSpace(reference), base)
	}
	return uriIfAny(base)
}

// inheritedValues yields the values of an attribute in XML's own namespace, on a node and then on its ancestors.
func inheritedValues(c *context, n xdm.Node, local string) func(yield func(string) bool) {
	return func(yield func(string) bool) {
		t := n.Document().Tree()
		for more := true; more; n, more = types.Parent(n) {
			c.Spend(4)
			for a := range types.Attributes(n) {
				c.Spend(2)
				if name := t.Name(t.NameID(a.ID())); name.Local == local && name.URI == types.XMLNamespace && !yield(a.Text()) {
					return
				}
			}
		}
	}
}

func documentURI(c *context, args []sequence) sequence {
	if !isNodeOfKind(args[0].Item(), tree.Root) {
		return sequence{}
	}
	return uriIfAny(originOf(c, args[0].Item().Node().Document()).URI)
}

func uriIfAny(uri string) sequence {
	if uri == "" {
		return sequence{}
	}
	return types.Text(types.AnyURIType, uri).Sequence()
}

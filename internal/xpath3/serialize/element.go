package serialize

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// This file reads parameters from an output:serialization-parameters element.

const outputNamespace = "http://www.w3.org/2010/xslt-xquery-serialization"

func isParametersElement(value types.Sequence) bool {
	return value.IsOne() && value.Type() == types.NodeType && types.NodeKind(value.Item().Node()) == tree.Element &&
		types.NodeName(value.Item().Node()).Expanded() == types.QName{URI: outputNamespace, Local: "serialization-parameters"}
}

func refuse(element xdm.Node, why string) {
	types.Raise("SEPM0017", "among the serialization parameters, %s %s", types.Node(element).Describe(), why)
}

func (p *parameters) readElement(c *types.Context, top xdm.Node) {
	attributesOf(c, top)
	table := p.table(c)
	var seen types.Keys
	for _, element := range childrenOf(c, top) {
		name := types.NodeName(element)
		if _, isNew := seen.Add(c, name.Item()); !isNew {
			types.Raise("SEPM0019", "the serialization parameter %s is given more than once", name)
		}
		if name.URI != outputNamespace {
			continue
		}
		i := slices.IndexFunc(table, func(entry parameter) bool { return entry.name == name.Local })
		if i < 0 {
			refuse(element, "is not known")
		}
		if value := valueOf(c, element, table[i]); !value.IsEmpty() && !table[i].set(value) {
			refuse(element, "has a value that is not permitted")
		}
	}
}

// childrenOf returns the child elements, which must be in a namespace and have no text between them.
func childrenOf(c *types.Context, parent xdm.Node) (elements []xdm.Node) {
	for child := range types.Children(parent) {
		c.Spend(8)
		switch kind := types.NodeKind(child); {
		case kind == tree.Text && types.TrimSpace(child.Text()) != "":
			refuse(parent, "has text inside")
		case kind == tree.Element && types.NodeName(child).URI == "":
			refuse(child, "is not in the namespace "+outputNamespace)
		case kind == tree.Element:
			elements = append(elements, child)
		}
	}
	return elements
}

// attributesOf returns the values of the attributes that an element must have. Any others must be in a foreign namespace.
func attributesOf(c *types.Context, element xdm.Node, names ...string) []string {
	values, found := make([]string, len(names)), 0
	for a := range types.Attributes(element) {
		c.Spend(8)
		name := types.NodeName(a)
		if i := slices.Index(names, name.Local); i >= 0 && name.URI == "" {
			values[i], found = a.Text(), found+1
		} else if name.URI == "" || name.URI == outputNamespace {
			refuse(element, "cannot have the attribute "+name.String())
		}
	}
	if found < len(names) {
		refuse(element, "needs @"+strings.Join(names, " and @"))
	}
	return values
}

// valueOf returns a parameter's value as a map would give it.
func valueOf(c *types.Context, element xdm.Node, entry parameter) types.Sequence {
	if entry.kind == characterMap {
		return characterMapOf(c, element)
	}
	text := attributesOf(c, element, "value")[0]
	if len(childrenOf(c, element)) > 0 {
		refuse(element, "has an element inside")
	}
	if entry.kind != anyString {
		text = types.Collapse(c, text)
	}
	value, valid := types.String(text), true
	switch entry.kind {
	case yesOrNo:
		if text == "omit" && entry.name == "standalone" {
			return types.Sequence{}
		}
		i := slices.Index([]string{"no", "false", "0", "yes", "true", "1"}, text)
		value, valid = types.Boolean(i >= 3), i >= 0
	case decimal:
		value, valid = types.TryCast(c, value, types.DecimalType)
	case methodName:
		if name := resolve(c, element, text); name.URI == "" || types.IsNCName(text) {
			value = types.String(name.Local)
		}
	case nameList:
		var names types.Builder
		for name := range funcs.Tokens(text) {
			names.Add(c, resolve(c, element, name).Item())
		}
		return names.Sequence()
	}
	if !valid {
		refuse(element, "cannot be "+types.Quote(text))
	}
	return value.Sequence()
}

// resolve expands a name that is written prefix:local, local or Q{uri}local.
func resolve(c *types.Context, element xdm.Node, text string) types.QName {
	if braced, ok := strings.CutPrefix(text, "Q{"); ok {
		if uri, local, _ := strings.Cut(braced, "}"); types.IsNCName(local) {
			return types.QName{URI: types.TrimSpace(uri), Local: local}
		}
	}
	prefix, local, isName := scan.SplitName(text)
	t := element.Document().Tree()
	for _, id := range t.Namespaces(element.ID()) {
		if c.Spend(2); isName && t.Namespace(id).Prefix == prefix {
			return types.QName{URI: t.Namespace(id).URI, Local: local}
		}
	}
	if !isName || prefix != "" {
		refuse(element, "has "+types.Quote(text)+", which is not a name with a declared prefix")
	}
	return types.QName{Local: local}
}

func characterMapOf(c *types.Context, parent xdm.Node) types.Sequence {
	attributesOf(c, parent)
	var entries types.MapBuilder
	for _, element := range childrenOf(c, parent) {
		if name := types.NodeName(element); name.URI != outputNamespace {
			continue
		} else if name.Local != "character-map" {
			refuse(element, "is not known")
		}
		pair := attributesOf(c, element, "character", "map-string")
		value, isNew := entries.Entry(c, types.String(pair[0]))
		if *value = types.String(pair[1]).Sequence(); !isNew {
			types.Raise("SEPM0018", "the character %s is mapped more than once", types.Quote(pair[0]))
		}
	}
	return entries.Item(c).Sequence()
}

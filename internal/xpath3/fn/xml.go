package fn

import (
	"errors"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func parseXML(c *context, args []sequence) sequence {
	return parseMarkup(c, args[0], func(xml string) (*tree.Tree, error) {
		return tree.Parse([]byte(xml), scan.Options{Encoding: "UTF-8", Context: c.Context})
	})
}

func parseXMLFragment(c *context, args []sequence) sequence {
	return parseMarkup(c, args[0], func(xml string) (*tree.Tree, error) {
		return tree.ParseEntity(xml, scan.Options{Context: c.Context})
	})
}

func parseMarkup(c *context, arg sequence, parse func(xml string) (*tree.Tree, error)) sequence {
	if arg.IsEmpty() {
		return arg
	}
	// A tag may bring an element and a text node, and an equals sign an attribute.
	const nodeSize = 32
	xml, before := text(arg), c.Used()
	c.Charge(int64(len(xml)) + nodeSize*int64(strings.Count(xml, "<")+strings.Count(xml, "=")))
	c.Spend(256 + len(xml))
	t, err := parse(xml)
	c.Assume(before)
	return builtDocument(c, t, err)
}

// builtDocument returns the document node of a tree that a function has made, and charges for it. Or it raises the tree's error.
func builtDocument(c *context, t *tree.Tree, err error) sequence {
	var d *xdm.Document
	if err == nil {
		config := xdm.Configure[func(*xdm.Config)](nil)
		d, err = xdm.NewDocument(t, config.Scheme, config.Tuning)
	}
	if err != nil {
		stopIfCancelled(c)
		if fault, ok := errors.AsType[*scan.Error](err); ok && fault.Code != scan.Limit {
			types.RaiseFrom(err, "FODC0006", "the string cannot be parsed as XML")
		}
		types.RaiseFrom(err, types.LimitCode, "the document cannot be built")
	}
	d.Origin = &xdm.Origin{BaseURI: c.BaseURI}
	c.Charge(types.DocumentSize(d))
	return documentNode(d)
}

func serializeItems(c *context, args []sequence) sequence {
	return ofString(serialize.Serialize(c, args[0], optional(args, 1)))
}

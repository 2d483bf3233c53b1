package fn

import (
	"strconv"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// elementsByID is element-with-id too: the two differ only for elements that a schema makes IDs.
func elementsByID(c *context, args []sequence) sequence {
	d := args[1].Item().Node().Document()
	var found types.Builder
	for list := range c.Each(args[0]) {
		c.Read(len(list.Text()))
		for id := range funcs.Tokens(list.Text()) {
			c.Spend(16)
			if element, ok := d.Snapshot().WithID(id); ok && types.IsNCName(id) {
				found.Add(c, types.Node(d.NodeAt(&element)))
			}
		}
	}
	return types.DocumentOrder(c, found.Sequence())
}

func idref(c *context, args []sequence) sequence {
	d := args[1].Item().Node().Document()
	referrers := remember(c, "references in "+strconv.FormatUint(xdm.Serial(d), 10), func() map[string][]int32 { return indexReferences(c, d) })
	var found types.Builder
	for id := range c.Each(args[0]) {
		c.Read(len(id.Text()))
		for _, attribute := range referrers[types.TrimSpace(id.Text())] {
			c.Spend(4)
			found.Add(c, types.Node(d.Node(attribute)))
		}
	}
	return types.DocumentOrder(c, found.Sequence())
}

// indexReferences returns the attributes that refer to each ID.
func indexReferences(c *context, d *xdm.Document) map[string][]int32 {
	const entrySize = 64
	t, referrers := d.Tree(), map[string][]int32{}
	attributes := d.ValueOfList(d.Snapshot().List(snapshot.KindsKey(snapshot.Attributes)))
	for a := range attributes.Nodes {
		// Those of a record's ancestors are not in its document.
		if c.Spend(8); t.Parent(a.ID()) <= t.Holder() || !tree.IsIDRef(t, a.ID()) {
			continue
		}
		for id := range funcs.Tokens(a.Text()) {
			if c.Spend(16 + len(id)); types.IsNCName(id) {
				c.Hold(entrySize)
				referrers[id] = append(referrers[id], a.ID())
			}
		}
	}
	return referrers
}

func generateID(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return ofString("")
	}
	const longest = 48
	n := args[0].Item().Node()
	id := strconv.AppendUint(append(c.Buffer(longest), 'd'), xdm.Serial(n.Document()), 10)
	id = strconv.AppendInt(append(id, 'n'), int64(n.ID()), 10)
	if binding, isNamespace := n.Binding(); isNamespace {
		id = strconv.AppendInt(append(id, 'b'), int64(binding), 10)
	}
	return ofString(c.Finish(id))
}

package labels_test

import (
	"slices"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/labels"
)

func TestPrepareSeesWhereDeletedNodesWere(t *testing.T) {
	var inserted, deleted [][3]int32
	rules := rulerRules()
	rules.Prepare = func(table *labels.Table[ruler], c labels.Change) error {
		tree := table.Tree()
		for _, n := range c.Inserted {
			inserted = append(inserted, [3]int32{tree.Parent(n), tree.FirstChild(n), tree.NameID(n)})
		}
		for _, n := range c.Deleted {
			deleted = append(deleted, [3]int32{tree.Parent(n), tree.FirstChild(n), tree.NameID(n)})
		}
		return nil
	}
	doc, err := xtwig.LoadString("<r><a/></r>", xtwig.WithLabels(labels.Define(labels.Info{Name: "watching"}, rules)))
	for _, xml := range []string{"<a><b>text</b></a>", ""} {
		if err != nil {
			t.Fatal(err)
		}
		v, _ := doc.Root().Eval("r/a")
		a, _ := v.First()
		deleted = nil
		doc, err = doc.Edit(func(e *xtwig.Editor) error { return e.Replace(a, xml) })
	}
	if err != nil || len(inserted) != 3 || !slices.Equal(inserted, deleted) {
		t.Errorf("inserted as %v and deleted as %v, with the error %v", inserted, deleted, err)
	}
}

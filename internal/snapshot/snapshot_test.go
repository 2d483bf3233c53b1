package snapshot

import (
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/labels"
)

func TestAnEditBuildsNoIndexAndSharesTheBuiltOnes(t *testing.T) {
	const items = 5000
	doc, err := tree.Parse([]byte("<r>"+strings.Repeat(`<a x="1"/>`, items)+"</r>"), scan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	old, err := New(doc, labels.All()[0], 0)
	if err != nil {
		t.Fatal(err)
	}
	elements, attributes := NameKey(doc.NameID(2)), NameKey(doc.NameID(3))
	before := old.List(elements).Cursor(old.Order)
	old.Source(attributes).WithText("1")

	batch := old.Begin()
	if err := batch.Add(batch.Tree().Insert(1, tree.LastChild, `<a x="2"/>`)); err != nil {
		t.Fatal(err)
	}
	next, _, err := batch.Commit()
	if err != nil {
		t.Fatal(err)
	}
	if !next.HasList(elements) || !next.Source(attributes).HasValueIndex(false) || next.HasList(KindsKey(Elements)) {
		t.Fatal("the edit dropped a built index, or built an unused one")
	}
	after, copied := next.List(elements).Cursor(next.Order), 0
	for before.Valid() {
		if &before.Block()[0] != &after.Block()[0] {
			copied++
		}
		before.Next()
		after.Next()
	}
	if copied > items/8 {
		t.Errorf("the edit copied %d of %d postings", copied, items)
	}
	if got := next.List(KindsKey(Elements)).Len(); got != items+2 || old.List(KindsKey(Elements)).Len() != items+1 {
		t.Errorf("a list first built after the edit has %d nodes", got)
	}
	if m := next.Source(attributes).WithText("2"); len(m.Sure)+len(m.Maybe) != 1 {
		t.Errorf("the new value is found in %v", m)
	}
}

func TestRenamingNestedElementsRefilesEachOnce(t *testing.T) {
	const depth = 500
	doc, err := tree.Parse([]byte(strings.Repeat("<a>", depth)+strings.Repeat("</a>", depth)), scan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	old, _ := New(doc, labels.All()[0], 0)
	batch := old.Begin()
	for n := range labels.NodeID(depth) {
		if err := batch.Add(batch.Tree().Rename(n+1, "b")); err != nil {
			t.Fatal(err)
		}
	}
	next, _, err := batch.Commit()
	if paths := len(next.Summary().Entries()); err != nil || paths != 2*depth+1 || next.Count(NameKey(next.Tree.NameID(1))) != depth {
		t.Errorf("the summary has %d paths (error %v), want the old and the new", paths, err)
	}
}

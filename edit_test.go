package xtwig_test

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
)

// editEach makes one change to each node that an expression selects, in a single Edit.
func editEach(doc *xtwig.Document, nodes []xtwig.Node, change func(*xtwig.Editor, xtwig.Node) error) (*xtwig.Document, error) {
	return doc.Edit(func(e *xtwig.Editor) error {
		for _, n := range nodes {
			if err := change(e, n); err != nil {
				return err
			}
		}
		return nil
	})
}

type change = func(*xtwig.Editor, xtwig.Node) error

func inserting(where xtwig.Position, xml string) change {
	return func(e *xtwig.Editor, n xtwig.Node) error { return e.Insert(n, where, xml) }
}

func with(f func(*xtwig.Editor, xtwig.Node, string) error, text string) change {
	return func(e *xtwig.Editor, n xtwig.Node) error { return f(e, n, text) }
}

func TestNodesKeepTheirMeaningUntilTheEditEnds(t *testing.T) {
	doc := must.Load(t, `<r>one<a/>two<b/>t&#104;ree</r>`)
	swap := func(e *xtwig.Editor, n xtwig.Node) error {
		return errors.Join(e.Insert(n, xtwig.After, "new"), e.Delete(n))
	}
	for _, c := range []struct {
		expr   string
		change change
		want   string
	}{
		{"r/node()", (*xtwig.Editor).Delete, "<r></r>"},
		{"r/*", (*xtwig.Editor).Delete, "<r>onetwot&#104;ree</r>"},
		{"r/* | r/text()[2]", (*xtwig.Editor).Delete, "<r>onet&#104;ree</r>"},
		{"r/a | r/text()[1]", (*xtwig.Editor).Delete, "<r>two<b/>t&#104;ree</r>"},
		{"r/node()", with((*xtwig.Editor).Replace, "x"), "<r>xxxxx</r>"},
		{"r/node()", inserting(xtwig.Before, "."), "<r>.one.<a/>.two.<b/>.t&#104;ree</r>"},
		{"r/text()", swap, "<r>new<a/>new<b/>new</r>"},
	} {
		nodes := must.Select(t, doc.Root(), c.expr)
		for range 2 {
			edited, err := editEach(doc, nodes, c.change)
			if err != nil {
				t.Fatalf("%s: %v", c.expr, err)
			}
			const unmerged = "//text()[following-sibling::node()[1][self::text()]]"
			if got := must.Write(t, edited); got != c.want || len(must.Select(t, edited.Root(), unmerged)) > 0 {
				t.Errorf("%s: got %s with the texts %q, want %s", c.expr, got, texts(t, edited.Root(), "//text()"), c.want)
			}
			slices.Reverse(nodes)
		}
	}
}

func TestRefusedEditsChangeNothing(t *testing.T) {
	const xml = `<r x="1" y="2" xmlns:p="urn:p">text<a p:z=""/></r>`
	doc, other := must.Load(t, xml), must.Load(t, xml)
	later, err := doc.Edit(nil)
	if err != nil {
		t.Fatal(err)
	}
	twice := func(e *xtwig.Editor, n xtwig.Node) error { return errors.Join(e.Delete(n), e.Delete(n)) }
	for _, c := range []struct {
		expr   string
		change change
		cause  string
	}{
		{"r", inserting(xtwig.LastChild, "<b>"), "in the fragment"},
		{"r", inserting(xtwig.LastChild, "<q:b/>"), "prefix q"},
		{"r", inserting(xtwig.LastChild, `<b x="1" x="2"/>`), "x"},
		{"r", inserting(xtwig.LastChild, strings.Repeat("<b>", 10_000)+strings.Repeat("</b>", 10_000)), "10000"},
		{"r", inserting(xtwig.After, "<b/>"), "second root"},
		{"r", inserting(9, "<b/>"), "not a position"},
		{"r", (*xtwig.Editor).Delete, "root element"},
		{"r", func(e *xtwig.Editor, _ xtwig.Node) error { return e.Delete(other.Root()) }, "another document"},
		{"r", func(e *xtwig.Editor, _ xtwig.Node) error { return e.Delete(xtwig.Node{}) }, "zero Node"},
		{"r", func(e *xtwig.Editor, _ xtwig.Node) error { return e.Delete(later.Root()) }, "Document.Find"},
		{"r", with((*xtwig.Editor).RemoveAttr, "xmlns:p"), "p:z still uses the prefix p"},
		{"r/a", twice, "deleted"},
		{"r/text()", inserting(xtwig.FirstChild, "<b/>"), "cannot have children"},
		{"r/@x", with((*xtwig.Editor).Rename, "y"), "y"},
		{"r/a", with((*xtwig.Editor).Rename, "1a"), "1a"},
		{"r/a", with((*xtwig.Editor).SetText, "\x00"), "U+0000"},
		{"r/namespace::p", (*xtwig.Editor).Delete, "namespace node"},
	} {
		edited, err := editEach(doc, must.Select(t, doc.Root(), c.expr), c.change)
		if _, ok := errors.AsType[*xtwig.EditError](err); !ok || edited != nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("at %s: got %v, want an EditError about %s", c.expr, err, c.cause)
		}
	}
	if must.Write(t, doc) != xml {
		t.Errorf("the document is now %s", must.Write(t, doc))
	}
}

func TestAnEditorEndsWithItsEdit(t *testing.T) {
	doc := must.Load(t, "<r><a/></r>")
	var kept *xtwig.Editor
	edited, _ := doc.Edit(func(e *xtwig.Editor) error { kept = e; return nil })
	if err := kept.Delete(must.Select(t, doc.Root(), "//a")[0]); err == nil || must.Write(t, edited) != "<r><a/></r>" {
		t.Errorf("a late change gave %v and %s", err, must.Write(t, edited))
	}
}

func TestRelabelledCountsFollowTheScheme(t *testing.T) {
	// Under dewey the later siblings' subtrees change; under global, all later nodes.
	for scheme, want := range map[string]int{"span": 0, "ordpath": 0, "dewey": 3, "global": 4} {
		doc := must.Load(t, "<r><p>t<a/><b><c/></b></p><d/></r>", xtwig.WithScheme(scheme))
		text := must.Select(t, doc.Root(), "//text()")
		if edited, err := editEach(doc, text, inserting(xtwig.After, "<new/>")); err != nil || edited.Relabelled() != want {
			t.Errorf("%s relabelled %d nodes (error %v), want %d", scheme, edited.Relabelled(), err, want)
		}
		if edited, err := editEach(doc, text, inserting(xtwig.After, "more")); err != nil || edited.Relabelled() != 0 {
			t.Errorf("%s relabelled %d nodes for text that merged (error %v)", scheme, edited.Relabelled(), err)
		}
	}
}

func TestFindAndCompact(t *testing.T) {
	doc := must.Load(t, "<r><a/><b/></r>", xtwig.WithScheme("ordpath"))
	old := must.Select(t, doc.Root(), "r/*")
	edited, err := editEach(doc, old[:1], with((*xtwig.Editor).Replace, "<x/><y/>"))
	if err != nil {
		t.Fatal(err)
	}
	b, hasB := edited.Find(old[1])
	_, hasA := edited.Find(old[0])
	back, _ := doc.Find(b)
	_, hasX := doc.Find(must.Select(t, edited.Root(), "//x")[0])
	if !hasB || b != must.Select(t, edited.Root(), "//b")[0] || back != old[1] || hasA || hasX {
		t.Errorf("found b: %v, the deleted a: %v, the new x in the old document: %v", hasB, hasA, hasX)
	}
	compact, err := edited.Compact()
	if err != nil {
		t.Fatal(err)
	}
	_, related := compact.Find(b)
	if got := must.Select(t, compact.Root(), b.Path())[0].Label(); got != "1.1.5" || related || must.Write(t, compact) != "<r><x/><y/><b/></r>" {
		t.Errorf("after Compact, b has the label %s in %s", got, must.Write(t, compact))
	}
}

func TestIDsFollowEdits(t *testing.T) {
	doc := must.Load(t, `<!DOCTYPE r [<!ATTLIST a k ID #IMPLIED>]><r><a k="x">1</a><a k="x">2</a><b k="y">3</b></r>`)
	for _, c := range []struct {
		expr   string
		change change
		want   string
	}{
		{"r/b", with((*xtwig.Editor).Rename, "a"), "1 3"},
		{"r/a[1]", (*xtwig.Editor).Delete, "2 3"},
		{"r", inserting(xtwig.FirstChild, `<a k="y">0</a>`), "0 2"},
		{"r/a[2]/@k", with((*xtwig.Editor).SetText, "z"), "0"},
		{"r/a[1]", with((*xtwig.Editor).Rename, "b"), "3"},
	} {
		var err error
		if doc, err = editEach(doc, must.Select(t, doc.Root(), c.expr), c.change); err != nil {
			t.Fatal(err)
		}
		if got := texts(t, doc.Root(), "id('x y')"); got != c.want {
			t.Errorf("after editing %s, got %q, want %q", c.expr, got, c.want)
		}
	}
}

func TestAVendorsAdditionToAnEncodingBecomesAReference(t *testing.T) {
	// The bytes are iconv's.
	for _, c := range []struct{ encoding, text, want string }{
		{"EUC-KR", "한똠", "\xc7\xd1&#46624;"},
		{"cp949", "한똠", "\xc7\xd1\x8c\x63"},
		{"Shift_JIS", "日。①髙", "\x93\xfa\x81\x42&#9312;&#39641;"},
		{"EUC-JP", "日①", "\xc6\xfc&#9312;"},
		{"GB2312", "中€體", "\xd6\xd0&#8364;&#39636;"},
		{"Big5", "中€", "\xa4\xa4&#8364;"},
		{"TIS-620", "ก€", "\xa1&#8364;"},
	} {
		declaration := `<?xml version="1.0" encoding="` + c.encoding + `"?>`
		doc := must.Load(t, declaration+"<r>x</r>")
		edited, err := editEach(doc, must.Select(t, doc.Root(), "r"), with((*xtwig.Editor).SetText, c.text))
		if err != nil {
			t.Fatal(err)
		}
		if got := must.Write(t, edited); got != declaration+"<r>"+c.want+"</r>" {
			t.Errorf("got %q, want the text %q", got, c.want)
		}
	}
}

func TestAddingToALongTextDoesNotCopyIt(t *testing.T) {
	const size, edits = 1 << 20, 200
	text := strings.Repeat("x", size)
	doc := must.Load(t, "<r><a>"+text+"</a></r>")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range edits {
		a := must.Select(t, doc.Root(), "/r/a")[0]
		var err error
		if doc, err = doc.Edit(func(e *xtwig.Editor) error { return e.Insert(a, xtwig.LastChild, "y") }); err != nil {
			t.Fatal(err)
		}
	}
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / edits; each > size/8 {
		t.Errorf("an edit allocated %d bytes", each)
	}
	q := xtwig.MustCompile("//a[. = $text] | //text()[. = $text]")
	for range 20 { // until it is a look-up
		if v, err := q.Eval(t.Context(), doc.Root(), xtwig.Var("text", text+strings.Repeat("y", edits))); err != nil || v.Len() != 2 {
			t.Fatalf("found %d nodes: %v", v.Len(), err)
		}
	}
}

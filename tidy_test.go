package xtwig_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
)

var places = map[string]xtwig.Position{"before": xtwig.Before, "after": xtwig.After, "prepend": xtwig.FirstChild, "append": xtwig.LastChild}

// act applies "verb|expression|argument…" to every node that the expression selects.
func act(t *testing.T, doc *xtwig.Document, tidy bool, action string) (*xtwig.Document, error) {
	t.Helper()
	words := append(strings.Split(action, "|"), "")
	return doc.Edit(func(e *xtwig.Editor) (err error) {
		e.SetTidy(tidy)
		e.BindPrefix("b", "urn:b")
		for _, n := range must.Select(t, doc.Root(), words[1]) {
			switch words[0] {
			case "delete":
				err = e.Delete(n)
			case "replace":
				err = e.Replace(n, words[2])
			case "set":
				err = e.SetText(n, words[2])
			case "attr":
				err = e.SetAttr(n, words[2], words[3])
			case "unattr":
				err = e.RemoveAttr(n, words[2])
			case "rename":
				err = e.Rename(n, words[2])
			case "move":
				_, err = e.Move(n, must.Select(t, doc.Root(), words[3])[0], places[words[2]])
			default:
				err = e.Insert(n, places[words[0]], words[2])
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// In these cases ¶ is a line end, which is tried in both forms.
func checkEdits(t *testing.T, tidy bool, cases [][3]string) {
	t.Helper()
	for _, c := range cases {
		for _, end := range []string{"\n", "\r\n"} {
			source, want := strings.ReplaceAll(c[0], "¶", end), strings.ReplaceAll(c[2], "¶", end)
			edited, err := act(t, must.Load(t, source), tidy, strings.ReplaceAll(c[1], "¶", "\n"))
			if err != nil {
				t.Errorf("%q, %s: %v", source, c[1], err)
			} else if got := must.Write(t, edited); got != want {
				t.Errorf("%q, %s:\n got %q\nwant %q", source, c[1], got, want)
			} else if a, b := described(t, edited), described(t, must.Load(t, want)); a != b {
				t.Errorf("%q, %s: the nodes are\n%s, and once written\n%s", source, c[1], a, b)
			}
		}
	}
}

func described(t *testing.T, doc *xtwig.Document) (text string) {
	for _, n := range must.Select(t, doc.Root(), "//node() | //@*") {
		text += "(" + n.NamespaceURI() + " " + n.Name() + " " + n.Text() + ")"
	}
	return text
}

func TestTidyInsertion(t *testing.T) {
	const list = "<r>¶\t<d>¶\t\t<g>1</g>¶\t</d>¶</r>"
	checkEdits(t, true, [][3]string{
		{list, "append|/r|<d><g>2</g><e/></d>", "<r>¶\t<d>¶\t\t<g>1</g>¶\t</d>¶\t<d>¶\t\t<g>2</g>¶\t\t<e/>¶\t</d>¶</r>"},
		{list, "prepend|/r|¶  <n>¶    <g/>¶¶    <h/>¶  </n>¶", "<r>¶\t<n>¶\t\t<g/>¶¶\t\t<h/>¶\t</n>¶\t<d>¶\t\t<g>1</g>¶\t</d>¶</r>"},
		{list, "before|//g|<!--c--><f/>", "<r>¶\t<d>¶\t\t<!--c-->¶\t\t<f/>¶\t\t<g>1</g>¶\t</d>¶</r>"},
		{list, "after|//g|<f>a<b/></f>", "<r>¶\t<d>¶\t\t<g>1</g>¶\t\t<f>a<b/></f>¶\t</d>¶</r>"},
		{list, "replace|//g| <f><i/></f><h/> ", "<r>¶\t<d>¶\t\t<f>¶\t\t\t<i/>¶\t\t</f>¶\t\t<h/>¶\t</d>¶</r>"},
		{"<r>¶ <d><g/></d>¶</r>", "append|/r|<d><h/></d>", "<r>¶ <d><g/></d>¶ <d><h/></d>¶</r>"},
		{"<r>¶    <e/>¶    <f></f>¶</r>", "append|/r/*|<n/>", "<r>¶    <e>¶        <n/>¶    </e>¶    <f>¶        <n/>¶    </f>¶</r>"},
		{"<r>¶</r>", "append|/r|<n/>", "<r>¶  <n/>¶</r>"},
		{"<r>¶  <a/> <!-- of a -->¶  <b/>¶</r>", "after|//a|<n/>", "<r>¶  <a/> <!-- of a -->¶  <n/>¶  <b/>¶</r>"},
		{"<r>¶  <a/>¶<!-- <old/> -->¶¶</r>", "append|/r|<n/>", "<r>¶  <a/>¶<!-- <old/> -->¶  <n/>¶¶</r>"},
		{"<r>¶  <a/>¶  <a/>¶</r>", "after|//a|<n/>", "<r>¶  <a/>¶  <n/>¶  <a/>¶  <n/>¶</r>"},
		{"<r><a/><b/></r>", "append|/r|<n><m/></n>", "<r><a/><b/><n><m/></n></r>"},
		{"<r><a/> <b/></r>", "append|/r|<n/>", "<r><a/> <b/> <n/></r>"},
		{"<r>¶  <p>some <b>bold</b> <i>text</i>.</p>¶</r>", "append|//p|<n/>", "<r>¶  <p>some <b>bold</b> <i>text</i>.<n/></p>¶</r>"},
		{"<r>¶  <p>some <b>bold</b></p>¶</r>", "append|//p|<n/>", "<r>¶  <p>some <b>bold</b><n/></p>¶</r>"},
		{"<p>some <b>a</b> <i>b</i></p>", "after|//i|<n/>", "<p>some <b>a</b> <i>b</i><n/></p>"},
		{list, "after|//g|<p><b>a</b> <i>b</i></p>", "<r>¶\t<d>¶\t\t<g>1</g>¶\t\t<p><b>a</b> <i>b</i></p>¶\t</d>¶</r>"},
		{list, "replace|//g|<f> <b/> <i/> </f>", "<r>¶\t<d>¶\t\t<f>¶\t\t\t<b/>¶\t\t\t<i/>¶\t\t</f>¶\t</d>¶</r>"},
		{"<r xml:space='preserve'>¶  <a/>¶</r>", "append|/r|<n/>", "<r xml:space='preserve'>¶  <a/>¶<n/></r>"},
		{"<?xml version='1.0'?>¶<r/>¶", "before|/r|<!--c-->", "<?xml version='1.0'?>¶<!--c-->¶<r/>¶"},
		{"<r a='1'¶   b='2'>¶</r>", "attr|/r|c|3", "<r a='1'¶   b='2'¶   c='3'>¶</r>"},
	})
}

func TestTidyDeletion(t *testing.T) {
	const three, apart = "<r>¶  <a/>¶  <b/>¶  <c/>¶</r>", "<r>¶  <a/>¶¶  <b/>¶¶  <c/>¶</r>"
	checkEdits(t, true, [][3]string{
		{three, "delete|//a", "<r>¶  <b/>¶  <c/>¶</r>"},
		{three, "delete|//b", "<r>¶  <a/>¶  <c/>¶</r>"},
		{three, "delete|/r/*[position() > 1]", "<r>¶  <a/>¶</r>"},
		{three, "delete|/r/*", "<r>¶</r>"},
		{apart, "delete|//a", "<r>¶  <b/>¶¶  <c/>¶</r>"},
		{apart, "delete|//b", "<r>¶  <a/>¶¶  <c/>¶</r>"},
		{apart, "delete|//c", "<r>¶  <a/>¶¶  <b/>¶</r>"},
		{"<r>¶  <a/>¶¶  <b/>¶  <c/>¶</r>", "delete|//b", "<r>¶  <a/>¶¶  <c/>¶</r>"},
		{"<r>¶  <a/> <b/>¶  <c/>¶</r>", "delete|//a", "<r>¶  <b/>¶  <c/>¶</r>"},
		{"<r>¶  <a/> <b/>¶  <c/>¶</r>", "delete|//b", "<r>¶  <a/>¶  <c/>¶</r>"},
		{"<r>¶  <a/> <b/>¶  <c/>¶</r>", "delete|/r/*[position() < 3]", "<r>¶  <c/>¶</r>"},
		{"<r>¶  <a/>¶  <b/></r>", "delete|//b", "<r>¶  <a/></r>"},
		{"<p><b>a</b> <i>b</i><b>c</b></p>", "delete|//i", "<p><b>a</b> <b>c</b></p>"},
		{"<p>a <b/> <i/></p>", "delete|//i", "<p>a <b/> </p>"},
		{three, "replace|//b|", "<r>¶  <a/>¶  <c/>¶</r>"},
		{"<p>a <b/> c</p>", "delete|//b", "<p>a  c</p>"},
		{"<?xml version='1.0'?>¶<!-- licence -->¶<r/>¶<!-- end -->¶", "delete|/comment()", "<?xml version='1.0'?>¶<r/>¶"},
	})
}

func TestTidyTextStaysCDATA(t *testing.T) {
	checkEdits(t, true, [][3]string{
		{"<r><![CDATA[a]]></r>", "set|/r|<b>&", "<r><![CDATA[<b>&]]></r>"},
		{"<r><![CDATA[a]]></r>", "set|/r/text()|]]>", "<r><![CDATA[]]]]><![CDATA[>]]></r>"},
		{"<r>¶ <![CDATA[a]]>¶</r>", "set|/r|b¶c", "<r><![CDATA[b¶c]]></r>"},
		{"<r k='1'><![CDATA[]]></r>", "set|/r|<", "<r k='1'><![CDATA[<]]></r>"},
		{"<r>a<![CDATA[b]]></r>", "set|/r|<", "<r>&lt;</r>"},
	})
	checkEdits(t, false, [][3]string{{"<r><![CDATA[a]]></r>", "set|/r|<", "<r>&lt;</r>"}})
}

func TestMove(t *testing.T) {
	checkEdits(t, false, [][3]string{
		{"<r><a  k='1'>&#65;<![CDATA[<]]></a >x<t/></r>", "move|//a|append|//t", "<r>x<t><a  k='1'>&#65;<![CDATA[<]]></a ></t></r>"},
		{"<r>1<a/>2<b/></r>", "move|//a|after|//b", "<r>12<b/><a/></r>"},
		{"<r><a>x&amp;</a><t>y</t></r>", "move|//a/text()|append|//t", "<r><a></a><t>yx&amp;</t></r>"},
		{"<r><s xmlns:p='urn:p'><p:a t='p:x'/></s><t/></r>", "move|//*:a|append|//t", `<r><s xmlns:p='urn:p'></s><t><p:a t='p:x' xmlns:p="urn:p"/></t></r>`},
		{"<r><a/><t xmlns='urn:t'/></r>", "move|//a|append|//*:t", `<r><t xmlns='urn:t'><a xmlns=""/></t></r>`},
		{"<r xmlns='urn:r'><a/><t/></r>", "move|//*:a|prepend|//*:t", `<r xmlns='urn:r'><t><a/></t></r>`},
		{"<r><a k='1'/><t/></r>", "move|//@k|append|//t", `<r><a/><t k="1"/></r>`},
	})
	checkEdits(t, true, [][3]string{
		{"<r>¶  <a>¶    <b><c/></b>¶  </a>¶  <t/>¶</r>", "move|//a|append|//t", "<r>¶  <t>¶    <a>¶      <b><c/></b>¶    </a>¶  </t>¶</r>"},
		{"<r>¶  <a/>¶  <b/>¶</r>", "move|//a|append|/r", "<r>¶  <b/>¶  <a/>¶</r>"},
		{"<r>¶  <a/>¶  <b/>¶</r>", "move|//b|before|//a", "<r>¶  <b/>¶  <a/>¶</r>"},
	})
	doc := must.Load(t, "<r k='1'><a k='2'><b/></a></r>")
	for action, want := range map[string]xtwig.EditCode{
		"move|//a|append|//b": xtwig.EditWrongKind, "move|//a|after|//a": xtwig.EditWrongKind, "move|//b|after|/r": xtwig.EditSecondRoot,
		"move|//a/@k|append|/r": xtwig.EditRepeatedAttribute, "move|//a/@k|before|//b": xtwig.EditWrongKind,
	} {
		_, err := act(t, doc, false, action)
		if fault, ok := errors.AsType[*xtwig.EditError](err); !ok || fault.Code != want {
			t.Errorf("%s: %v, want code %d", action, err, want)
		}
	}
}

func TestBoundPrefixes(t *testing.T) {
	checkEdits(t, false, [][3]string{
		{"<r xmlns='urn:b'/>", "append|/*|<b:e k='1'><b:f>x</b:f></b:e>", "<r xmlns='urn:b'><e k='1'><f>x</f></e></r>"},
		{"<r xmlns:q='urn:b'/>", "append|/*|<b:e b:k='1'/>", "<r xmlns:q='urn:b'><q:e q:k='1'/></r>"},
		{"<r/>", "append|/*|<e><b:f/><b:g/></e>", `<r><e xmlns:b="urn:b"><b:f/><b:g/></e></r>`},
		{"<r xmlns:b='urn:other'/>", "append|/*|<b:e/>", `<r xmlns:b='urn:other'><b1:e xmlns:b1="urn:b"/></r>`},
		{"<r/>", "append|/*|<b:e xmlns:b='urn:own'/>", `<r><b:e xmlns:b='urn:own'/></r>`},
		{"<r xmlns='urn:b'/>", "attr|/*|b:k|1", `<r xmlns='urn:b' xmlns:b="urn:b" b:k="1"/>`},
		{"<r xmlns:q='urn:b' q:k='0'/>", "attr|/*|b:k|1", `<r xmlns:q='urn:b' q:k='1'/>`},
		{"<r xmlns:q='urn:b' q:k='0'/>", "unattr|/*|b:k", `<r xmlns:q='urn:b'/>`},
		{"<r xmlns='urn:b'><e/></r>", "rename|/*/*|b:f", `<r xmlns='urn:b'><f/></r>`},
		{"<r><e/></r>", "rename|/*/*|b:f", `<r><b:f xmlns:b="urn:b"/></r>`},
	})
}

// Whatever tidying does to white space, the rest is as after the plain edit, and what is written is what is held.
func TestTidyEditsChangeOnlyWhiteSpace(t *testing.T) {
	withoutSpace := func(doc *xtwig.Document) string {
		return strings.Join(strings.Fields(strings.ReplaceAll(must.Write(t, doc), "'", `"`)), "")
	}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 15))
		var indented strings.Builder
		if err := must.Load(t, reference.RandomDocument(r, 30)).Root().Write(&indented, xtwig.Indent(" ")); err != nil {
			t.Fatal(err)
		}
		doc, nodes := must.Load(t, indented.String()), []string{"//a", "//b", "/*/*", "//comment()", "//c[1]"}[r.IntN(5)]
		action := []string{"delete|§", "before|§|<n><m/></n>", "after|§|<n/><!--c-->", "append|§|<b:n/>", "prepend|§|<n/>", "replace|§|<n><m/></n>", "move|§|append|/*"}[r.IntN(7)]
		action = strings.Replace(action, "§", nodes+"[not(ancestor::*[2])]", 1)
		plain, refusal := act(t, doc, false, action)
		tidied, err := act(t, doc, true, action)
		if (err != nil) != (refusal != nil) {
			t.Fatalf("%s in %s: %v, and untidily %v", action, &indented, err, refusal)
		}
		if err == nil && (withoutSpace(plain) != withoutSpace(tidied) || described(t, tidied) != described(t, must.Load(t, must.Write(t, tidied)))) {
			t.Fatalf("%s in %s gives\n%s\nand untidily\n%s", action, &indented, must.Write(t, tidied), must.Write(t, plain))
		}
	}
}

func TestFragmentsKeepTextAsText(t *testing.T) {
	doc, other := must.Load(t, "<r>x</r>"), must.Load(t, `<o xmlns:p="urn:p" k="v"><p:c/></o>`)
	const hostile = "<&]]>\"'\r\n\t"
	fragment := xtwig.NewElement("e", xtwig.NewAttr("a", hostile), hostile, nil, []any{1.5e21, true, new(7)},
		xtwig.NewElement("t", time.Date(2024, 1, 2, 3, 4, 5, 0, time.UTC)), must.Select(t, other.Root(), "/o/@k | //*:c"))
	var placed xtwig.Placed
	edited, err := doc.Edit(func(e *xtwig.Editor) (err error) {
		placed, err = e.Add(doc.Element(), xtwig.FirstChild, fragment, xtwig.NewElement("last"))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	nodes := placed.In(edited)
	if len(nodes) != 2 || nodes[1].Path() != "/r/last" || len(placed.In(doc)) != 0 {
		t.Fatalf("the added nodes are %v", nodes)
	}
	want := "( e " + hostile + "1500000000000000000000true72024-01-02T03:04:05Z)( a " + hostile + ")( k v)"
	if got := described(t, must.Load(t, must.Write(t, edited))); !strings.Contains(got, want) || !strings.Contains(got, "(urn:p p:c )") {
		t.Errorf("got %q, want in it %q", got, want)
	}

	cycle := []any{nil}
	cycle[0] = cycle
	for code, fragments := range map[xtwig.EditCode][]xtwig.Fragment{
		xtwig.EditIllegalName: {xtwig.NewElement("a><b"), xtwig.NewElement(""), xtwig.NewElement("a", xtwig.NewAttr(`k="" j`, 1))},
		xtwig.EditIllegalText: {xtwig.NewText("\x00"), xtwig.NewElement("a", xtwig.NewElement("b", "\xff")), xtwig.NewElement("a", struct{}{})},
		xtwig.EditWrongKind:   {xtwig.NewAttr("k", 1)},
		xtwig.EditPastLimit:   {xtwig.NewElement("a", cycle)},
	} {
		for i, f := range fragments {
			_, err := doc.Edit(func(e *xtwig.Editor) error {
				_, err := e.Add(doc.Element(), xtwig.LastChild, f)
				return err
			})
			if fault, ok := errors.AsType[*xtwig.EditError](err); !ok || fault.Code != code {
				t.Errorf("fragment %d of code %d: %v", i, code, err)
			}
		}
	}
}

func TestCopiedAttributesKeepTheirNamespace(t *testing.T) {
	doc, other := must.Load(t, `<r xmlns:z="urn:r"/>`), must.Load(t, `<o xmlns:z="urn:o" z:j="1" z:k="2" xml:lang="en"/>`)
	edited, err := doc.Edit(func(e *xtwig.Editor) error {
		_, err := e.Add(doc.Element(), xtwig.LastChild, xtwig.NewElement("e", must.Select(t, other.Root(), "//@*"), xtwig.NewAttr("absent", (*string)(nil))))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := must.Write(t, edited), `<r xmlns:z="urn:r"><e xmlns:z="urn:o" z:j="1" z:k="2" xml:lang="en"/></r>`; got != want {
		t.Errorf("got %s", got)
	}
}

package tree

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

func recovering(repairs *[]string) scan.Options {
	return scan.Options{Undeclared: map[string]string{}, RepairEncoding: true, Repaired: func(e *scan.Error) { *repairs = append(*repairs, e.Error()) }}
}

func TestRepairs(t *testing.T) {
	for _, c := range []struct{ src, want, report string }{
		{"<a>\nx&y=1 &z;</a>", "<a>\nx&amp;y=1 &amp;z;</a>", "line 2, column 2: '&' must begin a reference that ends in ';'; kept it as text"},
		{"<a k='&nbsp;&'>&#;</a>", "<a k=\"\u00A0&amp;\">&amp;#;</a>", "&nbsp; is not declared; read it as HTML's"},
		{"<a k='\x1b'>\x00&#1;<![CDATA[\x02]]><!--\x03--><?p \x04?></a>", "<a k=\"\uFFFD\">\uFFFD\uFFFD\uFFFD<!--\uFFFD--><?p \uFFFD?></a>", "U+001B is not allowed in XML; replaced it"},
		{"<a k='&#55357;&#56832;'>&#xD83D;&#xDE00;&#xD83D;</a>", "<a k=\"😀\">😀\uFFFD</a>", "is a surrogate pair; read it as U+1F600"},
		{"<a>caf\xe9 é</a>", "<a>café é</a>", "byte 0xE9 is not valid UTF-8; read it as windows-1252's"},
		{"<?xml version='1.0' encoding='Shift_JIS'?><a>\x93\xfa\xff&</a>", "<a>日\uFFFD&amp;</a>", "not valid in the document's encoding"},
		{"<?xml encoding='koi8-r' version='1.0'><a>\xc4\xc1</a>", "<a>да</a>", "replaced the XML declaration"},
		{"<a>1 < 2, <me@example.org> ]]></a>", "<a>1 &lt; 2, &lt;me@example.org&gt; ]]&gt;</a>", "'<' begins no tag here"},
		{`<a b=1 c d="x"e="say "hi" now" f="1<2" b="3"/>`, `<a b="1" c="" d="x" e="say &quot;hi&quot; now" f="1&lt;2"/>`, "mended the tag"},
		{`<a><b k="1>x</b><c k="2"/></a>`, `<a><b k="1">x</b><c k="2"/></a>`, "mended the tag"},
		{`<a xmlns:p="" k="1"><b:c:d/></a>`, `<a k="1"><b_c_d/></a>`, "dropped the attribute"},
		{"<a><b><i>x</b></i><c/></a>", "<a><b><i>x</i></b><c/></a>", "expected </i>, found </b>; closed the elements inside <b>"},
		{"<a><title>x</titel><B>y</b><c>1</br>2</c></a>", "<a><title>x</title><B>y</B><c>12</c></a>", "took it for a slip, and closed <title>"},
		{"<a>]]</x>></a>", "<a>]]&gt;</a>", ""},
		{"<a><b>x</b><c>y", "<a><b>x</b><c>y</c></a>", "the input ends before <c> is closed; closed all that was open"},
		{"<a><b/><c k='", "<a><b/></a>", "the input ends inside a tag"},
		{"<a><![CDATA[<b>", "<a>&lt;b&gt;</a>", "never closed"},
		{"<a><!-- a -- b --></a>", "<a><!-- a - - b --></a>", "put a space between"},
		{"<br />\n<b>Warning</b>: x<?xml version='1.0'?><a/>", "<a/>", "markup comes before the XML declaration"},
		{"HTTP/1.1 200 OK\n\n<?xml version='1.0' encoding='ISO-8859-2'?><a>\xb1</a>", "<a>ą</a>", "outside the root element"},
		{"junk<a/>junk", "<a/>", "outside the root element; dropped it"},
		{"<a>1</a><?xml version='1.0'?><a>2</a>", "<recovered><a>1</a><a>2</a></recovered>", ""},
		{"<a>1</a><b/></a><c/>", "<a>1<b/><c/></a>", "put all the rest inside the first"},
		{"<!DOCTYPE a [<!ATTLIST a k CDATA #IMPLIED\n<!ENTITY e '<b/>'><!junk>]><a>&e;</a>", "<a><b/></a>", "line 2, column 1: in the DTD: "},
		{"<!DOCTYPE a [<!ENTITY e 'x'>\n<a>&e;</a>", "<a>x</a>", "kept only the DTD's sound declarations"},
		{"<!DOCTYPE a [<!ENTITY e '&e;'><!ENTITY f '<b>'>]><a>&e;&f;</a>", "<a>&amp;e;&amp;f;</a>", "refers to itself"},
	} {
		var repairs []string
		tree, err := Parse([]byte(c.src), recovering(&repairs))
		if err != nil {
			t.Errorf("%q: %v", c.src, err)
		} else if got := printed(t, tree, 0, ""); got != c.want || !strings.Contains(repairs[0], c.report) && !strings.Contains(repairs[len(repairs)-1], c.report) {
			t.Errorf("%q gives %q and %q, want %q and %q", c.src, got, repairs, c.want, c.report)
		}
	}
}

func TestRepairKeepsLinesAndLimits(t *testing.T) {
	var repairs []string
	tree, err := Parse([]byte("\n<?xml version='1.0'\n?>junk\n<!DOCTYPE\n[\n<!x\n>]><a\nk\nk\n=\n1></x\n><b/></a>"), recovering(&repairs))
	if err != nil {
		t.Fatal(err)
	}
	if line, _ := tree.Position(find(t, tree, "b")); line != 12 {
		t.Errorf("b is on line %d", line)
	}
	if _, err := Parse([]byte("&"+strings.Repeat("<a>", scan.MaxDepth+1)), recovering(&repairs)); err == nil || scan.IsDamage(err) {
		t.Errorf("past the depth limit: %v", err)
	}
}

// At its long size, each shape would take many minutes if some search were quadratic.
func TestRecoveryOfAwkwardShapes(t *testing.T) {
	many := 20_000
	if testenv.IsLong() {
		many = 500_000
	}
	for _, c := range [][2]string{
		{"<r>", "&"}, {"<r>", "<"}, {"<r>", "<a k=\"/>"}, {"<r>", "<?p "}, {"<r>", "<!-- --"}, {"<r>", "</x>"}, {"<r>", "</"},
		{"<r><a", " k"}, {"<r><a", " xmlns:xml='x'"}, {"<r><a k='", "'x"}, {"<r/>", "<r/></recovered>"},
		{strings.Repeat("<a>", scan.MaxDepth-1) + "<b/>", "</x>"}, {"<!DOCTYPE r [", "<!ENTITY e '"}, {"<!DOCTYPE r [", "]"},
	} {
		repairs := 0
		o := scan.Options{Repaired: func(*scan.Error) { repairs++ }}
		if _, err := Parse([]byte(c[0]+strings.Repeat(c[1], many)+"><r/>"), o); err != nil || repairs == 0 {
			t.Errorf("%.20q and many of %q: %d repairs, %v", c[0], c[1], repairs, err)
		}
	}
}

// checkRecovery wants a document that the exact scanner accepts, and the same records however the input arrives.
func checkRecovery(t *testing.T, src []byte) {
	var repairs []string
	o := recovering(&repairs)
	isHopeless := func(err error) bool {
		e, _ := errors.AsType[*scan.Error](err)
		return e.Code == scan.Limit || strings.Contains(e.Message, "no root element") || strings.Contains(e.Message, "encoding") && e.Line == 1 && e.Column == 1
	}
	tree, err := Parse(src, o)
	if err != nil {
		if !isHopeless(err) {
			t.Fatalf("%q: %v", src, err)
		}
		return
	}
	if _, exactErr := Parse(src, scan.Options{Undeclared: o.Undeclared, RepairEncoding: true}); (exactErr != nil) != (len(repairs) > 0) {
		t.Fatalf("%q has the fault %v, and the repairs %q", src, exactErr, repairs)
	}
	var written bytes.Buffer
	if _, err := tree.WriteTo(&written); err != nil {
		t.Fatal(err)
	}
	if again, err := Parse(written.Bytes(), scan.Options{Undeclared: o.Undeclared, RepairEncoding: true}); err != nil || again.Len() != tree.Len() {
		t.Fatalf("%q is written as %q: %v", src, &written, err)
	}
	for _, err := range Records(bytes.NewReader(src), o, named("a"), asItIs) {
		if err != nil && !isHopeless(err) {
			t.Fatalf("%q, streamed: %v", src, err)
		}
	}
	if whole, slow := dumpRecords(t, bytes.NewReader(src), o), dumpRecords(t, iotest.OneByteReader(bytes.NewReader(src)), o); whole != slow {
		t.Fatalf("%q gives the records\n%s\nor, byte by byte,\n%s", src, whole, slow)
	}
}

func TestRecoveryOfRandomDamage(t *testing.T) {
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 13))
		src := randomDocument(r, 12)
		for range 1 + r.IntN(6) {
			src = damage(r, src)
		}
		checkRecovery(t, src[:len(src)-r.IntN(2)*r.IntN(len(src))])
	}
}

func FuzzRecovery(f *testing.F) {
	f.Add([]byte(awkwardDTD + awkwardBody))
	f.Add([]byte(`<?xml version="1.1"?><!DOCTYPE a [<!ATTLIST a <!ENTITY e "<a>">]><a k=1 k="&#xD83D;"x"><b>&e;&</a><a/><?xml version='1.0'?><a><!--`))
	f.Add([]byte("<?xml version='1.0' encoding='sjis'?><a xmlns:p=''>\x93<p:b></c>]]></a>x<b/>"))
	f.Fuzz(checkRecovery)
}

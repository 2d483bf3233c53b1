package tree

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// dump writes out all that is stored of a tree, and checks its summary against its nodes.
func dump(tb testing.TB, t *Tree, err error) string {
	if err != nil {
		return err.Error() + "\n"
	}
	var text strings.Builder
	paths, pathOf := t.Summary(), make([]summary.Path, t.Len())
	listed := 0
	for p := range summary.Path(len(paths.Loaded())) {
		nodes := paths.AppendNodes(nil, p)
		for i, n := range nodes {
			if pathOf[n] = p; i > 0 && nodes[i-1] >= n || paths.First(p) != nodes[0] || paths.Count(p) != len(nodes) {
				tb.Fatalf("path %d has the nodes %v", p, nodes)
			}
		}
		listed += len(nodes)
	}
	for n := range int32(t.Len()) {
		if want := (summary.Entry{Parent: pathOf[max(t.parent[n], 0)], Name: t.name[n]}); paths.Entries()[pathOf[n]] != want || listed != t.Len() {
			tb.Fatalf("node %d is not on its path; %d of %d nodes are on one", n, listed, t.Len())
		}
		var start, end scan.Pos
		if t.doc.verbatim || t.flags[n]&inEntity == 0 { // a record keeps no places in entities
			start, end = t.doc.offsets(n)
		}
		line, column := t.Position(n)
		fmt.Fprintln(&text, t.flags[n], t.parent[n], t.last[n], t.level[n], start, end, line, column, *t.nameOf(n))
		if t.kind(n) > Element {
			fmt.Fprintf(&text, "%q\n", t.value(n))
		}
		if t.kind(n) == Element {
			for _, id := range t.Namespaces(n) {
				fmt.Fprint(&text, t.Namespace(id))
			}
		}
		for _, d := range t.declared(n) {
			fmt.Fprintln(&text, t.Namespace(d.binding))
		}
		if t.IsID(n) && !t.doc.names.isID[t.name[n]] {
			tb.Fatalf("the name of node %d is not marked as an ID's", n)
		}
	}
	return text.String()
}

// A trickle is a reader of unknown size, whose reads are short.
type trickle struct {
	r    io.Reader
	most int
}

func (t trickle) Read(p []byte) (int, error) { return t.r.Read(p[:min(len(p), t.most)]) }

// An eagerTrickle says that it never waits, so that reading overlaps the parts.
type eagerTrickle struct{ trickle }

func (eagerTrickle) Buffered() int { return 1 }

func dumpRecords(tb testing.TB, r io.Reader, o scan.Options) string {
	var text strings.Builder
	for record, err := range Records(r, o, named("a"), asItIs) {
		text.WriteString(dump(tb, record, err))
	}
	return text.String()
}

// checkParts compares every way of loading in parts with the exact scanner alone.
func checkParts(tb testing.TB, src []byte, o scan.Options, sizes ...int) {
	tb.Helper()
	o.PartSize = -1
	exact, err := Parse(src, o)
	want, wantRecords := dump(tb, exact, err), dumpRecords(tb, bytes.NewReader(src), o)
	for _, o.PartSize = range sizes {
		agree := func(way, got, want string) {
			tb.Helper()
			if got != want {
				at := 0
				for at < min(len(got), len(want)) && got[at] == want[at] {
					at++
				}
				at = max(at-200, 0)
				tb.Fatalf("%s in parts of %d:\n…%.500s\nwant\n…%.500s\nfor %.3000q", way, o.PartSize, got[at:], want[at:], src)
			}
		}
		slowly := func() trickle { return trickle{bytes.NewReader(src), max(o.PartSize, len(src)/20) + 7} }
		parsed, err := Parse(src, o)
		agree("parsed", dump(tb, parsed, err), want)
		read, err := Read(slowly(), o)
		agree("read", dump(tb, read, err), want)
		agree("streamed", dumpRecords(tb, eagerTrickle{slowly()}, o), wantRecords)
		agree("streamed live", dumpRecords(tb, slowly(), o), wantRecords)
	}
}

const partsDTD = `<!DOCTYPE r [<!ENTITY plain "p	q"><!ENTITY none ""><!ENTITY nested "&plain;&#38;#60;"><!ENTITY marked "<a>in</a>x<a/>">
<!ATTLIST a id ID #IMPLIED><!ATTLIST d k CDATA "given" xmlns:q CDATA "urn:d"><!ATTLIST b k NMTOKENS #IMPLIED>]>`

// randomDocument repeats a few names, so that the inner loop gets to know them, with
// everything in between that it must leave to the exact scanner.
func randomDocument(r *rand.Rand, nodes int) []byte {
	var text bytes.Buffer
	oddness := 2 + r.IntN(30)
	pick := func(usual, odd string) string {
		if r.IntN(oddness) == 0 {
			usual = odd
		}
		choices := strings.Split(usual, "|")
		return choices[r.IntN(len(choices))]
	}
	var content func(depth int)
	content = func(depth int) {
		for ; nodes > 0 && (depth == 0 || r.IntN(4) > 0); nodes-- {
			for range r.IntN(4) {
				text.WriteString(pick("t|some longer text|\n  ", "é😀|&amp;|&quot;&lt;|&#x41;|\r\n|x]>|a > b|-->|&plain;|&none;|&nested;|&marked;|<![CDATA[<a><b/>]]>|<![CDATA[]]>|<!--<a>\r-->|<?p <a/>?>"))
			}
			name := pick("a|b|p:a", "d|q:b|é|eight888|sixteen-sixteen6|a-name-of-more-than-sixteen|a-name-of-more-than-SIXTEEN|a-name-of-more-THAN-sixteen")
			text.WriteString("<" + name)
			seen := map[string]bool{}
			for range r.IntN(3) {
				attr := pick("k|id|p:k", "q:j|xml:id|xml:lang|a|an-attribute-of-more-than-sixteen|xmlns|xmlns:p|xmlns:q")
				value := pick(`"v"|'w'|"a longer value, é"`, `""|" "|"it's"|'"'|"a>b"|"]>"|"&lt;"|"x&plain;y"|" a  b "|"&nested;"|"a`+"\t"+`b"|"`+"\r\n"+`"`)
				if strings.HasPrefix(attr, "xmlns") {
					value = pick(`"urn:1"|"urn:2"`, `"urn:&#49;"`)
				}
				if attr == "xmlns" && r.IntN(3) == 0 {
					value = `""`
				}
				if !seen[attr] {
					seen[attr] = true
					text.WriteString(pick(" ", "\n\t|\r\n") + attr + pick("=", " = ") + value)
				}
			}
			if text.WriteString(pick("", " |\r")); depth > 4 || r.IntN(3) == 0 {
				text.WriteString("/>")
				continue
			}
			text.WriteString(">")
			content(depth + 1)
			text.WriteString(pick("|t", "&gt;") + "</" + name + pick(">", " >"))
		}
	}
	text.WriteString(partsDTD + `<r xmlns:p="urn:1" xmlns:q="urn:q">`)
	content(0)
	text.WriteString("</r>" + pick("\n", "<!--<a>--><?p?>"))
	return text.Bytes()
}

// damage makes one small change, which is most often a fault.
func damage(r *rand.Rand, src []byte) []byte {
	pieces := strings.Split("|||<|>|/|&|'|\"|=| |x|:|\x00|\xff|\uFFFE|]]>|</a>|</r>|<a>|<u:a/>| k='1'| q:k='1' xmlns:q='urn:1'| u:k=''|&unknown;|<!--|<![CDATA[|<!DOCTYPE r>", "|")
	at := len(partsDTD) + r.IntN(len(src)-len(partsDTD))
	return fmt.Appendf(nil, "%s%s%s", src[:at], pieces[r.IntN(len(pieces))], src[at+r.IntN(2):])
}

func TestPartsGiveWhatTheExactScannerDoes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	seeds := uint64(75)
	if testenv.IsLong() {
		seeds = 1200
	}
	for seed := range seeds {
		runtime.GOMAXPROCS([]int{1, 2, 8}[seed%3])
		r := rand.New(rand.NewPCG(seed, 1))
		src := randomDocument(r, 1+r.IntN(200))
		if _, err := Parse(src, scan.Options{PartSize: -1}); err != nil {
			t.Fatalf("seed %d: %v in %s", seed, err, src)
		}
		checkParts(t, src, scan.Options{}, 1+r.IntN(40), 40+r.IntN(400), 2000)
		for range 6 {
			checkParts(t, damage(r, src), scan.Options{}, 20+r.IntN(3000))
		}
	}
}

func TestPartsAtTheirLimits(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("<b>", depth) + "t" + strings.Repeat("</b>", depth) }
	expanding := func(count int) string {
		return "<!DOCTYPE r [<!ENTITY k '" + strings.Repeat("x", 1024) + "'>]><r>" + strings.Repeat("<b>&k;&k;&k;&k;</b>", count) + "</r>"
	}
	for name, src := range map[string]string{
		"as deep as may be":    nested(scan.MaxDepth),
		"too deep":             nested(scan.MaxDepth + 1),
		"as much as may be":    expanding(2048),
		"too much expansion":   expanding(2049),
		"more nodes than fit":  `<!DOCTYPE r [<!ATTLIST b k CDATA "" l CDATA "">]><r>` + strings.Repeat("<b/>", 23_000) + "</r>",
		"a long name":          "<r>" + strings.Repeat("<"+strings.Repeat("n", 40_000)+">t</"+strings.Repeat("n", 40_000)+">", 3) + "</r>",
		"a long text":          "<r>" + strings.Repeat("<b>t</b>", 3000) + strings.Repeat("x", 3<<20) + strings.Repeat("<a>t</a>", 3000) + "</r>",
		"ever new names":       "<r>" + numbered("<a><n%d/></a>", 15_000) + "</r>",
		"attributes that meet": "<r xmlns:p='u' xmlns:q='u'>" + strings.Repeat("<b p:k=''/><b q:k=''/>", 2000) + "<b p:k='' q:k=''/><b/><b/><b/><b/><b/><b/><b/></r>",
		"a scope that ends":    "<r><s xmlns:p='u'>" + strings.Repeat("<p:a/>", 4000) + "</s>" + strings.Repeat("<p:a/>", 4000) + "</r>",
		"a repeated attribute": "<r>" + strings.Repeat("<b k='' l=''/>", 2000) + "<b k='' l='' k=''/><b/><b/><b/><b/><b/><b/><b/></r>",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkParts(t, []byte(src), scan.Options{}, 0)
		})
	}
}

func FuzzParts(f *testing.F) {
	for seed := range uint64(8) {
		f.Add(randomDocument(rand.New(rand.NewPCG(seed, 2)), 20), uint8(seed*30))
	}
	f.Add([]byte(awkwardDTD+awkwardBody), uint8(9))
	f.Fuzz(func(t *testing.T, src []byte, size uint8) {
		checkParts(t, src, scan.Options{HTMLEntities: true}, int(size)+1)
	})
}

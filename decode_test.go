package xtwig_test

import (
	"errors"
	"fmt"
	"log"
	"net/netip"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
)

const rss = `<rss xmlns:m="urn:media"><channel>
<title>News</title>
<item><m:title>A picture</m:title><title>First</title><pubDate>Tue, 2 Jan 2024 10:00:00 EST</pubDate></item>
<item><title>Second</title><m:content size="12"/><category>a</category><category>b</category></item>
</channel></rss>`

func ExampleDocument_Decode() {
	var feed struct {
		Title string `xpath:"channel/title"`
		Items []struct {
			Title string     `xpath:"title"`
			Date  *time.Time `xpath:"pubDate"`
			Size  int        `xpath:"m:content/@size"`
			Tags  []string   `xpath:"category"`
		} `xpath:"//item"`
	}
	doc, err := xtwig.LoadString(rss)
	if err == nil {
		err = doc.Decode(&feed)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(feed.Title, feed.Items[0].Title, feed.Items[0].Date.UTC(), feed.Items[1])
	// Output: News First 2024-01-02 15:00:00 +0000 UTC {Second <nil> 12 [a b]}
}

func ExampleCompiler() {
	doc, err := xtwig.LoadString(rss)
	if err != nil {
		log.Fatal(err)
	}
	paths := xtwig.NewCompiler(xtwig.WithNamespace("media", "urn:media"))
	item, _, _ := paths.First(doc.Root(), "//item")
	own, _ := paths.Eval(item, "title")
	other, _ := paths.Eval(item, "media:title")
	fmt.Println(own.String(), "/", other.String())
	// Output: First / A picture
}

type (
	named struct {
		Name string `xpath:"@name"`
	}
	folder struct {
		named
		Folders []*folder `xpath:"folder"`
	}
	everyType struct {
		Text      string          `xpath:"s"`
		Bytes     []byte          `xpath:"s"`
		Small     int8            `xpath:"n"`
		Unsigned  []uint          `xpath:"n"`
		Float     *float64        `xpath:"f"`
		Empty     int             `xpath:"e"`
		Yes       bool            `xpath:"@ok"`
		Computed  bool            `xpath:"n < 6"`
		Count     *int            `xpath:"count(n)"`
		Times     []time.Time     `xpath:"t"`
		Laid      time.Time       `xpath:"l" layout:"02/01/2006"`
		Spans     []time.Duration `xpath:"d"`
		Address   netip.Addr      `xpath:"ip"`
		Missing   *named          `xpath:"none"`
		Kept      string          `xpath:"none"`
		Folder    folder          `xpath:"folder"`
		Untagged  string
		Skipped   string `xpath:"-"`
		OtherName string `xpath:"p:s"`
	}
)

func TestDecode(t *testing.T) {
	doc := must.Load(t, `<r xmlns="urn:r" xmlns:p="urn:p" ok="1"><p:s>p</p:s><s> a<i>b</i></s><n> -0 </n><n>+7</n><f>1.5e3</f><e/><ip>::1</ip><l>02/03/2024</l>
		<t>2024-01-02</t><t>2024-01-02T03:04:05.5Z</t><t>2 Jan 24 03:04 GMT</t><d>-P1DT1H0.5S</d><d>90s</d>
		<folder name="a"><folder name="b"><folder name="c"/></folder></folder></r>`)
	doc, _ = doc.Edit(func(e *xtwig.Editor) error { return e.SetText(must.Select(t, doc.Root(), "//*:n")[0], " 0 ") })
	day := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	got, want := everyType{Empty: 9, Kept: "kept", Untagged: "u", Skipped: "s"}, everyType{
		Text: " ab", Bytes: []byte(" ab"), Unsigned: []uint{0, 7}, Float: new(1500.0), Yes: true, Computed: true, Count: new(2),
		Times: []time.Time{day, day.Add(3*time.Hour + 4*time.Minute + 5500*time.Millisecond), day.Add(3*time.Hour + 4*time.Minute)},
		Laid:  day.AddDate(0, 2, 0), Spans: []time.Duration{-25*time.Hour - time.Second/2, 90 * time.Second}, Address: netip.IPv6Loopback(),
		Kept: "kept", Untagged: "u", Skipped: "s", OtherName: "p", Folder: folder{named{"a"}, []*folder{{named{"b"}, []*folder{{named: named{"c"}}}}}},
	}
	if err := doc.Decode(&got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("error %v\n got %+v\nwant %+v", err, got, want)
	}

	var raw struct {
		Node  xtwig.Node  `xpath:"q:s"`
		Value xtwig.Value `xpath:"n"`
	}
	err := xtwig.NewCompiler(xtwig.WithNamespace("q", "urn:p")).Decode(doc.Element(), &raw)
	if err != nil || raw.Node.Name() != "p:s" || raw.Value.Len() != 2 {
		t.Errorf("got %+v (error %v)", raw, err)
	}
}

func TestDecodePrefersTheParentsNamespace(t *testing.T) {
	type channel struct {
		Link  string      `xpath:"link"`
		Deep  string      `xpath:".//link"`
		Links []string    `xpath:"link"`
		ID    string      `xpath:"id"`
		All   []string    `xpath:"*"`
		Times []time.Time `xpath:"@*"`
	}
	doc := must.Load(t, `<channel a="2020-01-02T03:04Z" b="2020-01-02T03:04:00+0000"><link xmlns="urn:atom">hub</link><link>own</link><id xmlns="urn:atom">7</id></channel>`)
	var got channel
	if err := doc.Decode(&got); err != nil || fmt.Sprint(got) != "{own own [own] 7 [hub own 7] [2020-01-02 03:04:00 +0000 UTC 2020-01-02 03:04:00 +0000 UTC]}" {
		t.Errorf("got %v (error %v)", got, err)
	}
}

func TestDecodeRecords(t *testing.T) {
	var got []string
	for record, err := range xtwig.Records(strings.NewReader("<all id='7'>\n<r n='1'/>\n<r n='x'/></all>"), "r", xtwig.WithRecordAncestors()) {
		var row struct {
			N   int `xpath:"@n"`
			All int `xpath:"../@id"`
		}
		if err == nil {
			err = record.Decode(&row)
		}
		got = append(got, fmt.Sprint(row, err))
	}
	if want := `{1 7} <nil>|{0 0} xtwig: cannot decode N from line 3: "x" is no int: invalid syntax`; strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

type (
	order struct {
		Lines []struct {
			Count uint8 `xpath:"count"`
		} `xpath:"line"`
	}
	endless struct {
		Self *endless `xpath:"."`
	}
)

func TestDecodeErrorsNameTheFieldAndTheLine(t *testing.T) {
	doc := must.Load(t, "<order>\n<line/>\n<line>\n<count>300</count></line></order>")
	err := doc.Decode(new(order))
	if fault, ok := errors.AsType[*xtwig.DecodeError](err); !ok || fault.Field != "order.Lines[1].Count" || fault.Line != 4 || !errors.Is(err, strconv.ErrRange) {
		t.Errorf("got %v", err)
	}
	for want, target := range map[string]any{
		"needs a pointer to a struct, and not xtwig_test.order": order{},
		"not *xtwig_test.order or a nil one":                    (*order)(nil),
		"into itself without end":                               new(endless),
		"decode A: xpath: offset 2": new(struct {
			A int `xpath:"a["`
		}),
		"decode U: url.URL has neither xpath tags nor an UnmarshalText method": new(struct {
			U *url.URL `xpath:"a"`
		}),
		"decode M: a node cannot become a map[string]int": new(struct {
			M map[string]int `xpath:"a"`
		}),
		"decode L from line 1: it needs nodes, and the expression gives a number": new(struct {
			L []int `xpath:"1"`
		}),
		"decode T from line 4: \"300\" is no date or time": new(struct {
			T time.Time `xpath:".//count"`
		}),
	} {
		if err := doc.Decode(target); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDecodeRecordsOnAllCores(t *testing.T) {
	const count, bad = 20_000, 15_000 // enough for many parts
	var xml strings.Builder
	for i := range count {
		id := strconv.Itoa(i)
		if i == bad {
			id = "none"
		}
		fmt.Fprintf(&xml, "<p id='%s'><n>a &amp; %d</n>%s</p>\n", id, i, strings.Repeat("<k/>", i%5))
	}
	source := "<r>" + xml.String() + "</r>"
	type copied struct {
		ID   int    `xpath:"@id"`
		Name string `xpath:"n"`
		Kids int    `xpath:"count(.//k[position() > 0])"`
	}
	var all []copied
	for p, err := range xtwig.DecodeRecords[copied](strings.NewReader(source), "p") {
		fault, _ := errors.AsType[*xtwig.DecodeError](err)
		if isBad := len(all) == bad; isBad != (err != nil) || isBad && (fault.Line != bad+1 || fault.Field != "copied.ID") {
			t.Fatalf("record %d: %v", len(all), err)
		}
		all = append(all, p)
	}
	type kept struct {
		Inner struct {
			Name xtwig.Node `xpath:"n"`
		} `xpath:"."`
	}
	var nodes []xtwig.Node
	for p, err := range xtwig.DecodeRecords[kept](strings.NewReader(source), "p") {
		if nodes = append(nodes, p.Inner.Name); err != nil {
			t.Fatal(err)
		}
	}
	if len(all) != count || len(nodes) != count {
		t.Fatalf("got %d and %d records", len(all), len(nodes))
	}
	for i, p := range all {
		if want := (copied{i, fmt.Sprint("a & ", i), i % 5}); i != bad && p != want || nodes[i].Text() != want.Name {
			t.Fatalf("got %v and %q, want %v", p, nodes[i].Text(), want)
		}
	}

	var faults []string
	for _, err := range xtwig.DecodeRecords[int](strings.NewReader(source), "p") {
		faults = append(faults, fmt.Sprint(err))
	}
	for _, err := range xtwig.DecodeRecords[copied](strings.NewReader("<r><p/><p></r>"), "p") {
		faults = append(faults, fmt.Sprint(err))
	}
	if len(faults) != 3 || !strings.Contains(faults[0], "needs a struct") || faults[1] != "<nil>" || !strings.Contains(faults[2], "expected </p>") {
		t.Errorf("got %q", faults)
	}
}

package bench

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
)

type (
	feed struct {
		Title   string  `xml:"title" xpath:"title"`
		Entries []entry `xml:"entry" xpath:"entry"`
	}
	entry struct {
		ID      string    `xml:"id" xpath:"id"`
		Title   string    `xml:"title" xpath:"title"`
		Updated time.Time `xml:"updated" xpath:"updated"`
		Author  string    `xml:"author>name" xpath:"author/name"`
		Links   []struct {
			Href string `xml:"href,attr" xpath:"@href"`
			Rel  string `xml:"rel,attr" xpath:"@rel"`
		} `xml:"link" xpath:"link"`
		Summary string `xml:"summary" xpath:"summary"`
	}
	book struct {
		ID     string  `xml:"id,attr" xpath:"@id"`
		Title  string  `xml:"title" xpath:"title"`
		Price  float64 `xml:"price" xpath:"price"`
		Author struct {
			First string `xml:"first" xpath:"first"`
			Last  string `xml:"last" xpath:"last"`
		} `xml:"author" xpath:"author"`
	}
)

func atomFeed(entries int) []byte {
	source := []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<feed xmlns="http://www.w3.org/2005/Atom"><title>Twigs</title>` + "\n")
	for i := range entries {
		source = fmt.Appendf(source, `  <entry>
    <id>tag:example.org,2024:%d</id>
    <title>Trees &amp; twigs, part %[1]d</title>
    <updated>2024-03-01T10:%02d:00Z</updated>
    <author><name>Ada Writer</name></author>
    <link rel="alternate" href="https://example.org/posts/%[1]d"/>
    <link rel="replies" href="https://example.org/posts/%[1]d#replies"/>
    <summary type="html">&lt;p&gt;A label says where a node is, so that two labels can tell whether one node holds the other.&lt;/p&gt;</summary>
  </entry>
`, i, i%60)
	}
	return append(source, "</feed>\n"...)
}

// BenchmarkDecode fills the same structs from the same bytes as encoding/xml does, the load included.
func BenchmarkDecode(b *testing.B) {
	b.Run("feed", func(b *testing.B) {
		source := atomFeed(50)
		raceDecoders(b, func() (f feed) {
			check(b, load(b, source).Decode(&f))
			return f
		}, func() (f feed) {
			check(b, xml.Unmarshal(source, &f))
			return f
		})
	})
	b.Run("records", func(b *testing.B) {
		const bytesPerBook = 199
		records := sized(100_000, 1000)
		source := catalogue(records * bytesPerBook)
		room := func() []book { return make([]book, 0, records*11/10) } // growing it would be no part of decoding
		raceDecoders(b, func() []book {
			books := room()
			for one, err := range xtwig.DecodeRecords[book](bytes.NewReader(source), "book") {
				check(b, err)
				books = append(books, one)
			}
			b.ReportMetric(float64(len(books)), "records")
			return books
		}, func() []book {
			books, d := room(), xml.NewDecoder(bytes.NewReader(source))
			for token, _ := d.Token(); token != nil; token, _ = d.Token() {
				if start, ok := token.(xml.StartElement); ok && start.Name.Local == "book" {
					books = append(books, book{})
					check(b, d.DecodeElement(&books[len(books)-1], &start))
				}
			}
			return books
		})
	})
}

func raceDecoders[T any](b *testing.B, ours, theirs func() T) {
	var got, want T
	ourTime, theirTime := race(b, func() { got = ours() }, func() { want = theirs() })
	if b.ReportMetric(theirTime/ourTime, "speedup"); !reflect.DeepEqual(got, want) || reflect.ValueOf(got).IsZero() {
		b.Fatal("the values differ")
	}
}

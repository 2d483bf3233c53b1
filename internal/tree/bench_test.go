package tree

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// catalogue returns a document of about size bytes, with count records.
func catalogue(size int) (src []byte, count int) {
	var text strings.Builder
	text.WriteString("<?xml version=\"1.0\"?>\n<catalogue>\n")
	for ; text.Len() < size; count++ {
		fmt.Fprintf(&text, "  <book id=\"b%d\" lang=\"en\">\n    <title>Salt &amp; pepper, volume %[1]d</title>\n"+
			"    <author>Zoë Writer</author>\n    <price>%[1]d.50</price>\n  </book>\n", count)
	}
	return []byte(text.String() + "</catalogue>\n"), count
}

func benchmarkParse(b *testing.B, src []byte) {
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse(src, scan.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkParse also loads the file that XTWIG_BENCH_FILE names.
func BenchmarkParse(b *testing.B) {
	for _, size := range []int{2 << 10, 100 << 10, 10 << 20} {
		src, _ := catalogue(size)
		b.Run(fmt.Sprintf("%dKB", size>>10), func(b *testing.B) { benchmarkParse(b, src) })
	}
	if name := os.Getenv("XTWIG_BENCH_FILE"); name != "" {
		src, err := os.ReadFile(name)
		if err != nil {
			b.Fatal(err)
		}
		b.Run("file", func(b *testing.B) { benchmarkParse(b, src) })
	}
}

func BenchmarkRecords(b *testing.B) {
	src, want := catalogue(10 << 20)
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		count := 0
		for _, err := range Records(bytes.NewReader(src), scan.Options{}, named("book"), asItIs) {
			if err != nil {
				b.Fatal(err)
			}
			count++
		}
		if count != want {
			b.Fatalf("%d records, want %d", count, want)
		}
	}
}

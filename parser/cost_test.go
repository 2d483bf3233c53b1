package parser

import (
	"runtime"
	"strings"
	"testing"

	"github.com/antchfx/xpath"

	"github.com/xtwig/xtwig/internal/testing/testenv"
)

func allocatedBytes(run func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

// workload gives the benchmark queries that antchfx/xpath can compile too.
func workload(tb testing.TB) (queries []string) {
	_, rows, _ := strings.Cut(string(testenv.ReadShared(tb, "peers/workload.tsv")), "\n")
	for row := range strings.Lines(rows) {
		query := strings.Split(row, "\t")[1]
		if _, err := xpath.Compile(query); err == nil {
			queries = append(queries, query)
		}
	}
	return queries
}

func parseAll[T any](tb testing.TB, parse func(string) (T, error), queries []string) {
	for _, query := range queries {
		if _, err := parse(query); err != nil {
			tb.Fatal(err)
		}
	}
}

// Allocation is most of what participle costs, so this guards the grammar's shape.
// A rule for each production takes about 16 times a hand-written parser's
// allocations, and would take 28 times if no rule were embedded.
func TestAllocationsStayNearAHandWrittenParser(t *testing.T) {
	queries := workload(t)
	ours := testing.AllocsPerRun(3, func() { parseAll(t, Parse, queries) })
	theirs := testing.AllocsPerRun(3, func() { parseAll(t, xpath.Compile, queries) })
	if ours > 17*theirs {
		t.Errorf("%.0f allocations, against antchfx/xpath's %.0f", ours, theirs)
	}
}

func BenchmarkParse(b *testing.B) {
	queries := workload(b)
	b.Run("xtwig", func(b *testing.B) {
		for b.Loop() {
			parseAll(b, Parse, queries)
		}
	})
	b.Run("antchfx", func(b *testing.B) {
		for b.Loop() {
			parseAll(b, xpath.Compile, queries)
		}
	})
}

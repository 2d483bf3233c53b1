package bench

import (
	"testing"

	"github.com/xtwig/xtwig"
)

// BenchmarkWorkload runs each query of the peer workload on XMark 1, for
// profiling. Each has a freshly loaded document, so "first-ns" includes every
// index that it needs; ns/op is for the runs after that.
func BenchmarkWorkload(b *testing.B) {
	for _, q := range readWorkload(b) {
		b.Run(q.id, func(b *testing.B) {
			root := load(b, xmarkSource(b, largeFactor())).Root()
			compiled := xtwig.MustCompile(q.expr)
			run := func() { q.verify(b, largeFactor(), consume(eval(b, compiled, root))) }
			first := timed(run)
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(first.Nanoseconds()), "first-ns")
		})
	}
}

// BenchmarkLoad loads XMark 1 from memory, for profiling.
func BenchmarkLoad(b *testing.B) {
	source := string(xmarkSource(b, largeFactor()))
	b.SetBytes(int64(len(source)))
	b.ReportAllocs()
	for b.Loop() {
		_, err := xtwig.LoadString(source)
		check(b, err)
	}
}

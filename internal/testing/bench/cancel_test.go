package bench

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
)

// BenchmarkCancel cancels evaluations on a freshly loaded XMark 1 at several
// moments, while they build indexes, join, and read text. "worst-ms" is the
// longest that Eval took to return.
func BenchmarkCancel(b *testing.B) {
	source := string(xmarkSource(b, largeFactor()))
	for _, c := range []struct{ name, scheme, expr string }{
		{"quadratic", "span", "//item[count(following::*[. != @id]) = position()]"},
		{"joins", "span", "//node()/following-sibling::node()/ancestor::*//text()[. = 'x' or . > 1]"},
		{"slow scheme", "fiblss", "//node()/preceding-sibling::node()/ancestor::*//text()"},
		{"pattern", "span", `matches(/, '(\w+\s+){12}never')`},
		{"text", "span", "translate(normalize-space(upper-case(concat(/, /))), 'A', 'B')"},
	} {
		b.Run(c.name, func(b *testing.B) {
			q := xtwig.MustCompile(c.expr)
			var worst time.Duration
			for b.Loop() {
				for _, after := range []time.Duration{1, 10, 40, 120, 400, 800} {
					doc, err := xtwig.LoadString(source, xtwig.WithScheme(c.scheme))
					check(b, err)
					deadline := time.Now().Add(after * time.Millisecond)
					ctx, cancel := context.WithDeadline(b.Context(), deadline)
					if _, err := q.Eval(ctx, doc.Root()); errors.Is(err, context.DeadlineExceeded) {
						worst = max(worst, time.Since(deadline))
					} else {
						check(b, err)
					}
					cancel()
				}
			}
			b.ReportMetric(worst.Seconds()*1e3, "worst-ms")
			b.ReportMetric(0, "ns/op")
		})
	}
}

package bench

import (
	"flag"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/dom"
)

var peerLimit = flag.Duration("limit", 2*time.Second, "how long xmlquery may take for one query")

// BenchmarkDOM runs the peer workload on one xmlquery tree of XMark 0.1, through
// package dom and through xmlquery. Both give a slice of xmlquery's nodes.
//
// A query that xmlquery refuses or answers wrongly is left out. One that it does
// not finish counts as -limit, which favours it. The log names both kinds.
// "speedup" is the geometric mean over the queries, and "least" the worst.
// "index-ms" is the time of dom.FromXML, and "first-ms" that of all the first
// runs, which build the indexes.
func BenchmarkDOM(b *testing.B) {
	const factor = "0.1"
	limit := sized(*peerLimit, 20*time.Millisecond)
	root := loadPeer(b, xmarkSource(b, factor))
	for b.Loop() {
		start := time.Now()
		tree, err := dom.FromXML(root)
		check(b, err)
		b.ReportMetric(1e3*time.Since(start).Seconds(), "index-ms")

		var speedups []float64
		var leftOut, capped []string
		var first time.Duration
		for _, q := range readWorkload(b) {
			theirs, right := peerTime(root, q, factor, limit)
			if !right {
				leftOut = append(leftOut, q.id)
				continue
			}
			if theirs == limit.Seconds() {
				capped = append(capped, q.id)
			}
			scalar := isScalar(b, q.expr)
			ours := func() { q.verify(b, factor, domAnswer(b, tree, root, q.expr, scalar)) }
			first += timed(ours)
			speedups = append(speedups, theirs/median(ours))
		}
		b.Logf("left out: %v; capped at %v: %v", leftOut, limit, capped)
		b.ReportMetric(1e3*first.Seconds(), "first-ms")
		b.ReportMetric(geometricMean(speedups), "speedup")
		b.ReportMetric(slices.Min(speedups), "least")
		b.ReportMetric(float64(len(speedups)), "queries")
	}
	b.ReportMetric(0, "ns/op")
}

func domAnswer(b *testing.B, tree *dom.Tree[*xmlquery.Node], root *xmlquery.Node, expr string, scalar bool) float64 {
	if scalar {
		v, err := tree.Eval(root, expr)
		check(b, err)
		return v.Number()
	}
	nodes, err := tree.QueryAll(root, expr)
	check(b, err)
	return float64(len(nodes))
}

func isScalar(b *testing.B, expr string) bool {
	return eval(b, xtwig.MustCompile(expr), load(b, []byte("<a/>")).Root()).Kind() != xtwig.NodeSetValue
}

// peerTime returns xmlquery's seconds for a query, or false if it fails.
func peerTime(root *xmlquery.Node, q query, factor string, limit time.Duration) (seconds float64, right bool) {
	expr, err := xpath.Compile(q.expr)
	if err != nil {
		return 0, false
	}
	// The trial goes through a wrapper, so it gets more time than the limit.
	var late atomic.Bool
	defer time.AfterFunc(2*limit, func() { late.Store(true) }).Stop()
	defer func() {
		if cause := recover(); cause != nil {
			_, right = cause.(outOfTime)
			seconds = limit.Seconds()
		}
	}()
	var answer float64
	run := func() { xmlquery.QuerySelectorAll(root, expr) }
	switch v := expr.Evaluate(&stoppable{*xmlquery.CreateXPathNavigator(root), &late}).(type) {
	case *xpath.NodeIterator:
		for v.MoveNext() {
			answer++
		}
	case float64:
		answer, run = v, func() { expr.Evaluate(xmlquery.CreateXPathNavigator(root)) }
	}
	if !q.accepts(factor, answer) {
		return 0, false
	}
	return min(median(run), limit.Seconds()), true
}

// A stoppable navigator ends a query by a panic, since xmlquery has no other way.
type stoppable struct {
	xmlquery.NodeNavigator
	late *atomic.Bool
}

type outOfTime struct{}

func (s *stoppable) NodeType() xpath.NodeType {
	if s.late.Load() {
		panic(outOfTime{})
	}
	return s.NodeNavigator.NodeType()
}

func (s *stoppable) Copy() xpath.NodeNavigator { return new(*s) }

func (s *stoppable) MoveTo(other xpath.NodeNavigator) bool {
	*s = *other.(*stoppable)
	return true
}

package bench

import (
	"bytes"
	"context"
	"flag"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/antchfx/xmlquery"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/testenv"
)

var quick = flag.Bool("quick", false, "use small sizes, whose figures mean nothing")

// sized chooses between a benchmark's true size and its size under -quick.
func sized[T any](full, small T) T {
	if *quick {
		return small
	}
	return full
}

// largeFactor is the XMark factor that most claims are about.
func largeFactor() string { return sized("1", "0.1") }

// Unpacking takes far longer than loading, so each document is unpacked once.
var unpacked = map[string][]byte{}

// xmarkSource returns an XMark document, with the ID attributes declared that
// the workload's calls of id() need.
func xmarkSource(b *testing.B, factor string) []byte {
	b.Helper()
	if unpacked[factor] == nil {
		start := "<!DOCTYPE site ["
		for _, element := range []string{"category", "item", "person", "open_auction"} {
			start += "<!ATTLIST " + element + " id ID #REQUIRED>"
		}
		source := testenv.ReadShared(b, "data/xmark-"+factor+".xml.xz")
		unpacked[factor] = bytes.Replace(source, []byte("<site>"), []byte(start+"]>\n<site>"), 1)
	}
	return unpacked[factor]
}

func load(b *testing.B, source []byte) *xtwig.Document {
	b.Helper()
	doc, err := xtwig.LoadBytes(source)
	check(b, err)
	return doc
}

func loadPeer(b *testing.B, source []byte) *xmlquery.Node {
	b.Helper()
	doc, err := xmlquery.Parse(bytes.NewReader(source))
	check(b, err)
	return doc
}

// check marks itself as a helper only on failure, since that is slow.
func check(b *testing.B, err error) {
	if err != nil {
		b.Helper()
		b.Fatal(err)
	}
}

func eval(b *testing.B, q *xtwig.Query, at xtwig.Node, vars ...xtwig.EvalOption) xtwig.Value {
	v, err := q.Eval(context.Background(), at, vars...)
	check(b, err)
	return v
}

func selectAll(b *testing.B, doc *xtwig.Document, expr string) []xtwig.Node {
	return slices.Collect(eval(b, xtwig.MustCompile(expr), doc.Root()).Nodes())
}

// consume visits each node, and returns their number, or else the scalar.
func consume(v xtwig.Value) float64 {
	if v.Kind() != xtwig.NodeSetValue {
		return v.Number()
	}
	count := 0
	for range v.Nodes() {
		count++
	}
	return float64(count)
}

// A query is a line of the peer workload.
type query struct {
	id, expr string
	answers  map[string]float64 // by XMark factor: the number of nodes, or the scalar
}

func (q query) accepts(factor string, got float64) bool {
	want := q.answers[factor]
	return math.Abs(got-want) <= 1e-9*want || math.IsNaN(got) && math.IsNaN(want)
}

func (q query) verify(b *testing.B, factor string, got float64) {
	if !q.accepts(factor, got) {
		b.Fatalf("%s = %v, want %v", q.id, got, q.answers[factor])
	}
}

func readWorkload(b *testing.B) (queries []query) {
	b.Helper()
	lines := strings.Split(strings.TrimSpace(string(testenv.ReadShared(b, "peers/workload.tsv"))), "\n")
	factors := strings.Split(lines[0], "\t")[2:]
	for _, line := range lines[1:] {
		fields := strings.Split(line, "\t")
		q := query{fields[0], fields[1], map[string]float64{}}
		for i, factor := range factors {
			answer, err := strconv.ParseFloat(fields[2+i], 64)
			check(b, err)
			q.answers[factor] = answer
		}
		queries = append(queries, q)
	}
	return queries
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

// mean returns the seconds that a call of f takes, garbage collection included.
// It runs long enough for a busy machine's pauses to even out.
func mean(f func()) float64 {
	runtime.GC() // so that f does not pay for the other side's garbage
	calls, start := 0, time.Now()
	for least := sized(200*time.Millisecond, 0); calls == 0 || time.Since(start) < least; calls++ {
		f()
	}
	return time.Since(start).Seconds() / float64(calls)
}

// median returns the seconds of the middle call of f, in about 100 ms of calls.
func median(f func()) float64 {
	const mostCalls = 1000
	var times []time.Duration
	least := sized(100*time.Millisecond, 0)
	for start := time.Now(); len(times) == 0 || time.Since(start) < least && len(times) < mostCalls; {
		times = append(times, timed(f))
	}
	slices.Sort(times)
	return times[(len(times)-1)/2].Seconds()
}

// race times two functions by turns, and returns the seconds that a call of each takes.
func race(b *testing.B, first, second func()) (firstTime, secondTime float64) {
	for b.Loop() {
		firstTime += mean(first)
		secondTime += mean(second)
	}
	b.ReportMetric(0, "ns/op") // it would be the sum of both sides
	return firstTime / float64(b.N), secondTime / float64(b.N)
}

// raceXMLQuery reports both times for one of the items that a call handles, and
// returns how many times faster xtwig is.
func raceXMLQuery(b *testing.B, items int, ours, theirs func()) float64 {
	ourTime, theirTime := race(b, ours, theirs)
	b.ReportMetric(1e9*ourTime/float64(items), "xtwig-ns")
	b.ReportMetric(1e9*theirTime/float64(items), "xmlquery-ns")
	return theirTime / ourTime
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

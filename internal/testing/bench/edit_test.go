package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/xtwig/xtwig"
)

const newPerson = `<person id="added"><name>Ada Added</name><nickname>Ada</nickname></person>`

// indexed runs the workload, so that edits have every kind of index to keep up.
func indexed(b *testing.B, doc *xtwig.Document) *xtwig.Document {
	for _, q := range readWorkload(b) {
		eval(b, xtwig.MustCompile(q.expr), doc.Root())
	}
	return doc
}

// edit makes one change at a node of any snapshot. It reports false if that node
// has been deleted.
func edit(b *testing.B, doc *xtwig.Document, at xtwig.Node, change func(*xtwig.Editor, xtwig.Node) error) (*xtwig.Document, bool) {
	at, found := doc.Find(at)
	if !found {
		return doc, false
	}
	doc, err := doc.Edit(func(e *xtwig.Editor) error { return change(e, at) })
	check(b, err)
	if doc.Relabelled() != 0 {
		b.Fatalf("an edit changed %d labels", doc.Relabelled())
	}
	return doc, true
}

func insert(where xtwig.Position, xml string) func(*xtwig.Editor, xtwig.Node) error {
	return func(e *xtwig.Editor, at xtwig.Node) error { return e.Insert(at, where, xml) }
}

// BenchmarkEditBySize makes one small edit, and finds the new node by a query.
// "cost" is the time at factor 1 over the time at factor 0.02.
func BenchmarkEditBySize(b *testing.B) {
	large := indexed(b, load(b, xmarkSource(b, largeFactor())))
	small := indexed(b, load(b, xmarkSource(b, "0.02")))
	for _, c := range []struct{ name, expr string }{
		{"name", "//person/nickname"},
		{"value", "/site/people/person[@id = 'added']/name"},
		{"text", "//person[name = 'Ada Added']"},
		{"id", "id('added')"},
	} {
		b.Run(c.name, func(b *testing.B) {
			q := xtwig.MustCompile(c.expr)
			editAndFind := func(doc *xtwig.Document) func() {
				persons, random := selectAll(b, doc, "//person"), rand.New(rand.NewPCG(1, 1))
				eval(b, q, doc.Root())
				return func() {
					edited, _ := edit(b, doc, persons[random.IntN(len(persons))], insert(xtwig.After, newPerson))
					if found := consume(eval(b, q, edited.Root())); found != 1 {
						b.Fatalf("found %v new nodes", found)
					}
				}
			}
			largeTime, smallTime := race(b, editAndFind(large), editAndFind(small))
			b.ReportMetric(1e9*largeTime, "large-ns")
			b.ReportMetric(1e9*smallTime, "small-ns")
			b.ReportMetric(largeTime/smallTime, "cost")
		})
	}
}

// BenchmarkEditOnePlace makes 60,000 insertions beside one node, each in its own
// edit. "cost" is the time of the last thousand over that of the first. It fails
// if the label of any person changes, loaded or inserted in the first thousand.
func BenchmarkEditOnePlace(b *testing.B) {
	const turns = 5
	batches, batch := sized(60, 3), sized(1000, 100)
	loaded := indexed(b, load(b, xmarkSource(b, largeFactor())))
	place := selectAll(b, loaded, "//person[100]")[0]
	for where, name := range []string{xtwig.Before: "before", xtwig.After: "after"} {
		b.Run(name, func(b *testing.B) {
			var first, last float64
			for b.Loop() {
				afterBatch := func(doc *xtwig.Document) *xtwig.Document {
					for range batch {
						doc, _ = edit(b, doc, place, insert(xtwig.Position(where), newPerson))
					}
					return doc
				}
				early := afterBatch(loaded)
				late, doc := early, early
				for range batches - 1 {
					late, doc = doc, afterBatch(doc)
				}
				// Both are made again from their snapshots, by turns, so that noise falls on each alike.
				for range turns {
					runtime.GC()
					first += float64(timed(func() { afterBatch(loaded) }))
					runtime.GC()
					last += float64(timed(func() { afterBatch(late) }))
				}
				for _, was := range selectAll(b, early, "//person") {
					if is, _ := doc.Find(was); is.Label() != was.Label() {
						b.Fatalf("the label %s became %s", was.Label(), is.Label())
					}
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(first/float64(b.N*turns*batch), "first-ns")
			b.ReportMetric(last/float64(b.N*turns*batch), "last-ns")
			b.ReportMetric(last/first, "cost")
		})
	}
}

// scatter returns a function that makes one edit of a random kind, at a random
// element of the auction's records.
func scatter(b *testing.B, loaded *xtwig.Document) func(*xtwig.Document) *xtwig.Document {
	elements, random := selectAll(b, loaded, "/site/*/*/*/descendant-or-self::*"), rand.New(rand.NewPCG(1, 1))
	changes := []func(*xtwig.Editor, xtwig.Node) error{
		insert(xtwig.After, "<keyword>added</keyword>"),
		insert(xtwig.FirstChild, "<text>some <bold>added</bold> words</text>"),
		(*xtwig.Editor).Delete,
		func(e *xtwig.Editor, n xtwig.Node) error { return e.SetText(n, fmt.Sprint(random.IntN(1000))) },
		func(e *xtwig.Editor, n xtwig.Node) error { return e.SetAttr(n, "checked", "yes") },
		func(e *xtwig.Editor, n xtwig.Node) error { return e.Rename(n, "emph") },
	}
	return func(doc *xtwig.Document) *xtwig.Document {
		for done := false; !done; {
			doc, done = edit(b, doc, elements[random.IntN(len(elements))], changes[random.IntN(len(changes))])
		}
		return doc
	}
}

// BenchmarkEditScattered runs the peer workload after 10,000 scattered edits, and
// on the same document written out and loaded again. "cost" is the ratio of their
// total times; "mean-cost" and "worst-cost" are over the queries.
func BenchmarkEditScattered(b *testing.B) {
	edited := indexed(b, load(b, xmarkSource(b, largeFactor())))
	editOnce := scatter(b, edited)
	for range sized(10_000, 300) {
		edited = editOnce(edited)
	}
	var written bytes.Buffer
	_, err := edited.WriteTo(&written)
	check(b, err)
	fresh, queries := indexed(b, load(b, written.Bytes())), readWorkload(b)
	for b.Loop() {
		var editedTotal, freshTotal float64
		var costs []float64
		for _, q := range queries {
			compiled := xtwig.MustCompile(q.expr)
			var got float64
			editedTime := median(func() { got = consume(eval(b, compiled, edited.Root())) })
			freshTime := median(func() { q.answers["edited"] = consume(eval(b, compiled, fresh.Root())) })
			q.verify(b, "edited", got)
			editedTotal, freshTotal = editedTotal+editedTime, freshTotal+freshTime
			costs = append(costs, editedTime/freshTime)
		}
		worst := slices.Max(costs)
		b.Logf("the worst query is %s", queries[slices.Index(costs, worst)].id)
		b.ReportMetric(editedTotal/freshTotal, "cost")
		b.ReportMetric(geometricMean(costs), "mean-cost")
		b.ReportMetric(worst, "worst-cost")
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkEditSnapshots holds 1,000 snapshots, each one scattered edit from the
// last. "cost" is the memory that they add, over that of XMark 1 as just loaded.
func BenchmarkEditSnapshots(b *testing.B) {
	source := xmarkSource(b, largeFactor())
	for b.Loop() {
		before := liveBytes()
		snapshots := []*xtwig.Document{load(b, source)}
		document := liveBytes() - before

		editOnce := scatter(b, indexed(b, snapshots[0]))
		before = liveBytes()
		for i := range sized(1000, 100) {
			snapshots = append(snapshots, editOnce(snapshots[i]))
		}
		added := liveBytes() - before
		runtime.KeepAlive(snapshots)
		runtime.KeepAlive(editOnce)

		b.ReportMetric(document/1e6, "document-MB")
		b.ReportMetric(added/1e6, "snapshots-MB")
		b.ReportMetric(added/document, "cost")
	}
	b.ReportMetric(0, "ns/op")
}

func liveBytes() float64 {
	runtime.GC()
	runtime.GC() // a sync.Pool's content survives one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/store"
)

// A workshop is a folder with the command in it.
type workshop struct {
	*testing.B
	folder string
}

func newWorkshop(b *testing.B) workshop {
	w := workshop{b, b.TempDir()}
	if output, err := exec.Command("go", "build", "-o", w.path("xtwig"), "../../../cmd/xtwig").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return w
}

func (w workshop) path(name string) string { return filepath.Join(w.folder, name) }

func (w workshop) run(want string, args ...string) {
	cmd := exec.Command(w.path("xtwig"), args...)
	cmd.Dir = w.folder
	if output, err := cmd.CombinedOutput(); err != nil || string(output) != want {
		w.Fatalf("xtwig %q: %v, and %q for %q", args, err, output, want)
	}
}

// index makes the store FACTOR.xtw of an XMark document.
func (w workshop) index(factor string) string {
	check(w.B, os.WriteFile(w.path(factor+".xml"), xmarkSource(w.B, factor), 0o600))
	w.run("", "index", "-o", factor+".xtw", factor+".xml")
	return factor + ".xtw"
}

// byTurns reports the median times of two things, and the first's over the second's.
func (w workshop) byTurns(name string, turns int, first, second func()) {
	var times [2][]time.Duration
	for range sized(turns, 1) {
		times[0], times[1] = append(times[0], timed(first)), append(times[1], timed(second))
	}
	var medians [2]float64
	for i := range times {
		slices.Sort(times[i])
		medians[i] = times[i][len(times[i])/2].Seconds()
	}
	w.Logf("%s: %.2f ms over %.2f ms", name, 1e3*medians[0], 1e3*medians[1])
	w.ReportMetric(medians[0]/medians[1], name)
	w.ReportMetric(0, "ns/op")
}

const pointQuery = "count(//person[@id = 'person77']/name)"

// BenchmarkStoreScale sets whole processes on a large store against those on one of XMark 0.02.
func BenchmarkStoreScale(b *testing.B) {
	w := newWorkshop(b)
	large, small := w.index(largeFactor()), w.index("0.02")
	info, err := os.Stat(w.path(large))
	check(b, err)
	b.ReportMetric(float64(info.Size())/float64(len(xmarkSource(b, largeFactor()))), "size")
	ask := func(name string) func() { return func() { w.run("1\n", pointQuery, name) } }
	edit := func(name string) func() {
		return func() { w.run("", "edit", "-i", name, "append", "//person[@id = 'person77']", "<note>seen</note>") }
	}
	for b.Loop() {
		w.byTurns("query", 41, ask(large), ask(small))
		w.byTurns("edit", 41, edit(large), edit(small))
	}
}

// BenchmarkStoreLog sets a store after 10,000 commits against a fresh one.
func BenchmarkStoreLog(b *testing.B) {
	w := newWorkshop(b)
	fresh, r := w.index(largeFactor()), rand.New(rand.NewPCG(1, 1))
	nodes := map[string][]xtwig.Node{}
	var doc *xtwig.Document
	nth := func(path string, i int) xtwig.Node {
		if nodes[path] == nil {
			nodes[path] = selectAll(b, doc, path)
		}
		n, _ := doc.Find(nodes[path][i%len(nodes[path])])
		return n
	}
	set := func(e *xtwig.Editor, i int) error {
		return e.SetText(nth("//person/name", r.Int()), "Name "+strconv.Itoa(i))
	}
	for _, c := range []struct {
		name string
		edit func(e *xtwig.Editor, i int) error
	}{
		{"set", set},
		{"append", func(e *xtwig.Editor, i int) error {
			return e.Insert(nth("/site/people", 0), xtwig.LastChild, fmt.Sprintf(`<person id="new%d"><name>Name %[1]d</name></person>`, i))
		}},
		{"mixed", func(e *xtwig.Editor, i int) error { // at random places
			switch i % 6 {
			case 0:
				return set(e, i)
			case 1:
				return e.SetAttr(nth("//person", r.Int()), "seen", strconv.Itoa(i))
			case 2:
				return e.Delete(nth("//item/payment", i))
			}
			return e.Insert(nth("//person", r.Int()), xtwig.LastChild, fmt.Sprintf(`<note n="%d">seen %[1]d</note>`, i))
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			w, edited := workshop{b, w.folder}, c.name+".xtw"
			w.run("", "index", "-o", edited, largeFactor()+".xml")
			s, err := store.Open(w.path(edited))
			check(b, err)
			defer s.Close()
			clear(nodes)
			for i := range sized(10_000, 100) {
				_, err := s.Edit(b.Context(), largeFactor()+".xml", func(latest *xtwig.Document, e *xtwig.Editor) error {
					doc = latest
					return c.edit(e, i)
				})
				check(b, err)
			}
			w.raceOpening(edited, fresh)
		})
	}
}

func (w workshop) raceOpening(edited, fresh string) {
	b, name := w.B, largeFactor()+".xml"
	inProcess := func(path string) func() {
		return func() {
			s, err := store.Open(w.path(path))
			check(b, err)
			defer s.Close()
			doc, err := s.Document(name)
			check(b, err)
			if v, err := doc.Root().Eval(pointQuery); err != nil || v.Number() != 1 {
				b.Fatal(v, err)
			}
		}
	}
	for b.Loop() {
		w.byTurns("process", 101, func() { w.run("1\n", pointQuery, edited) }, func() { w.run("1\n", pointQuery, fresh) })
		w.byTurns("library", 21, inProcess(edited), inProcess(fresh))
	}
}

// BenchmarkStoreCollection sets a point query on 100,000 files of about 1 kB against the same on their store.
func BenchmarkStoreCollection(b *testing.B) {
	w, r := newWorkshop(b), rand.New(rand.NewPCG(1, 2))
	for i := range sized(100_000, 1000) {
		var xml bytes.Buffer
		fmt.Fprintf(&xml, "<order id=\"o%d\">\n  <customer>Customer %d</customer>\n  <total>%d</total>\n", i, r.IntN(5000), i)
		for range 5 + r.IntN(10) {
			fmt.Fprintf(&xml, "  <line sku=\"s%d\"><quantity>%d</quantity><price>%d.%02d</price></line>\n", r.IntN(9999), r.IntN(9), r.IntN(99), r.IntN(99))
		}
		folder := w.path(fmt.Sprint("orders/", i/1000))
		check(b, os.MkdirAll(folder, 0o700))
		check(b, os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".xml")), append(xml.Bytes(), "</order>\n"...), 0o600))
	}
	b.Log("indexing took", timed(func() { w.run("", "index", "-o", "orders.xtw", "orders") }),
		"and again", timed(func() { w.run("", "index", "-o", "orders.xtw", "orders") }))
	ask := func(args ...string) func() { return func() { w.run("777\n", args...) } }
	const each, all = "/order[@id = 'o777']/total/text()", "sum(collection()/order[@id = 'o777']/total)"
	for b.Loop() {
		w.byTurns("speedup", 5, ask("-h", each, "orders"), ask("-h", each, "orders.xtw"))
		w.byTurns("slurp-speedup", 5, ask("--slurp", all, "orders"), ask("--slurp", all, "orders.xtw"))
	}
}

// Package memory tests what documents keep alive. The heap is shared, so these
// tests have a process to themselves.
package memory

import (
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
)

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// A step is one Edit, of the first node that an expression selects.
type step struct {
	expr string
	edit func(e *xtwig.Editor, n xtwig.Node, text string) error
}

func replacing(expr, xml string) step {
	return step{expr, func(e *xtwig.Editor, n xtwig.Node, text string) error {
		return e.Replace(n, strings.ReplaceAll(xml, "%", text))
	}}
}

func inserting(expr string, where xtwig.Position, xml string) step {
	return step{expr, func(e *xtwig.Editor, n xtwig.Node, text string) error {
		return e.Insert(n, where, strings.ReplaceAll(xml, "%", text))
	}}
}

func deleting(expr string) step {
	return step{expr, func(e *xtwig.Editor, n xtwig.Node, _ string) error { return e.Delete(n) }}
}

func setting(expr string) step { return step{expr, (*xtwig.Editor).SetText} }

// keptByChain returns how much the heap grows over some rounds of steps, after
// a few to warm up. Each step gets a new text of 2 KB.
func keptByChain(t *testing.T, scheme string, rounds int, steps ...step) int64 {
	const warming = 20
	doc, err := xtwig.LoadString("<r><a k='1'>a</a><z/></r>", xtwig.WithScheme(scheme))
	var before int64
	for round := range warming + rounds {
		if round == warming {
			before = liveHeap()
		}
		for _, s := range steps {
			var v xtwig.Value
			if err == nil {
				v, err = doc.Root().Eval(s.expr)
			}
			if err != nil {
				t.Fatal(err)
			}
			n, _ := v.First()
			doc, err = doc.Edit(func(e *xtwig.Editor) error { return s.edit(e, n, strings.Repeat("x", 2000)+strconv.Itoa(round)) })
		}
	}
	defer runtime.KeepAlive(doc)
	return liveHeap() - before
}

func TestEditsFreeWhatTheyRemove(t *testing.T) {
	// The limit allows each round 16 bytes, which is less than any record or label.
	const rounds, most = 2000, 32_000
	setAttr := step{"/r/a", func(e *xtwig.Editor, n xtwig.Node, text string) error { return e.SetAttr(n, "m", text) }}
	for name, steps := range map[string][]step{
		"replace":           {replacing("/r/a", "<a>%</a>")},
		"replace many":      {replacing("/r/a", "<a xmlns:p='u'>"+strings.Repeat("<b k='1'/>", 10)+"%</a>")},
		"delete":            {inserting("/r/z", xtwig.Before, "<b>%</b><!--c-->"), deleting("/r/b"), deleting("/r/comment()")},
		"set text":          {inserting("/r/a", xtwig.LastChild, "<b>%</b>"), setting("/r/a")},
		"set an attribute":  {setAttr, setAttr, deleting("/r/a/@m")},
		"append text":       {inserting("/r/a", xtwig.LastChild, "y<b>%</b>"), deleting("/r/a/b")},
		"prepend text":      {inserting("/r/a", xtwig.FirstChild, "<b>%</b>y"), deleting("/r/a/b")},
		"replace long text": {inserting("/r/a", xtwig.LastChild, "%"), replacing("/r/a/text()", "%")},
	} {
		if kept := keptByChain(t, "span", rounds, steps...); kept > most {
			t.Errorf("%s: %d rounds keep %d bytes", name, rounds, kept)
		}
	}
}

func TestEverySchemeFreesDeletedNodes(t *testing.T) {
	const rounds, most = 1000, 32_000
	for _, scheme := range xtwig.Schemes() {
		if kept := keptByChain(t, scheme, rounds, replacing("/r/a", "<a><b k='1'/>%</a>")); kept > most {
			t.Errorf("%s: %d rounds keep %d bytes", scheme, rounds, kept)
		}
	}
}

// What one edit removes is free at once, and does not wait for the next edit.
func TestOneEditFreesWhatItRemoves(t *testing.T) {
	const size, most = 4 << 20, 100_000
	declare := step{"/r", func(e *xtwig.Editor, n xtwig.Node, _ string) error { return e.SetAttr(n, "xmlns:p", "u") }}
	shorten := func(expr string) step {
		return step{expr, func(e *xtwig.Editor, n xtwig.Node, _ string) error { return e.SetText(n, "short") }}
	}
	for name, steps := range map[string][]step{
		"an inserted element":   {inserting("/r", xtwig.LastChild, "<b>%</b>"), deleting("/r/b")},
		"an inserted text":      {inserting("/r", xtwig.LastChild, "%"), shorten("/r/text()")},
		"an inserted comment":   {inserting("/r", xtwig.LastChild, "<!--%-->"), shorten("/r/comment()")},
		"a loaded node's value": {setting("/r/a/@k"), deleting("/r/a")},
		"after a declaration":   {inserting("/r", xtwig.LastChild, "<b>%</b>"), declare, deleting("/r/b")},
	} {
		before := liveHeap()
		doc, err := xtwig.LoadString("<r><a k='1'/></r>")
		for i := 0; i < len(steps) && err == nil; i++ {
			v, _ := doc.Root().Eval(steps[i].expr)
			n, _ := v.First()
			doc, err = doc.Edit(func(e *xtwig.Editor) error { return steps[i].edit(e, n, strings.Repeat("x", size)) })
		}
		if kept := liveHeap() - before; err != nil || kept > most {
			t.Errorf("%s: %d bytes are kept, with the error %v", name, kept, err)
		}
		runtime.KeepAlive(doc)
	}
}

package tree

import (
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// This file writes a loaded tree for a store, and takes it back. Its fields are part of the format: see docs/format.md.

// stored is what a document from a store has besides.
type stored struct {
	memory          *mapped.Memory
	names, bindings int32 // how many have the same ids whenever it is taken
}

// Memory returns the guard of a tree that lies in a mapped file, or nil.
func (t *Tree) Memory() *mapped.Memory {
	if t.doc.stored == nil {
		return nil
	}
	return t.doc.stored.memory
}

// SettingOf returns what Put leaves out, since documents can share it.
func SettingOf(t *Tree) scan.Setting {
	return scan.Setting{Options: t.doc.options, DTD: t.doc.source.DTD}
}

// Alone returns a loaded tree with no names but its own. A record has those of its whole stream.
func Alone(t *Tree) *Tree {
	old := t.doc
	if old.lines.origin.Line == 0 {
		return t
	}
	doc := &document{store: old.store, names: newNameTable(), bindings: &bindingTable{}, options: old.options, holder: old.holder}
	doc.lines.origin, doc.lines.given = old.lines.origin, old.lines.given
	doc.name, doc.declarations = make([]int32, t.Len()), slices.Clone(old.declarations)
	for n, id := range old.name {
		if doc.name[n] = doc.names.intern(*t.Name(id)); old.flags[n]&isID != 0 {
			doc.names.markID(doc.name[n])
		}
	}
	// Namespace nodes are in the order of their bindings' ids.
	byBinding := func(a, b declaration) int { return int(a.binding - b.binding) }
	for _, d := range slices.SortedFunc(slices.Values(old.declarations), byBinding) {
		doc.bindings.intern(t.Namespace(d.binding))
	}
	for i, d := range doc.declarations {
		doc.declarations[i].binding = doc.bindings.intern(t.Namespace(d.binding))
	}
	return doc.publish()
}

// Put writes a loaded tree.
func Put(w *wire.Writer, t *Tree) {
	doc, source := t.doc, &t.doc.source
	_, isCorrected := source.Encoding.Uncorrected()
	isRaw := doc.verbatim && unsafe.StringData(t.text) == unsafe.SliceData(source.Raw[source.Encoding.Mark():])
	w.Flags(doc.verbatim, isRaw, isCorrected, doc.page != nil)

	names, bindings := doc.names.list.all()[len(unnamed):], doc.bindings.list.all()
	w.Count(len(names))
	for _, name := range names {
		putName(w, name)
	}
	w.Count(len(bindings))
	for _, b := range bindings {
		w.Text(b.Prefix, b.URI)
	}
	w.Count(len(source.Assumed))
	for _, b := range source.Assumed {
		w.Text(b.Prefix, b.URI)
	}
	wire.PutArray(w, t.IDNames())

	if wire.PutArray(w, source.Raw); !isRaw {
		wire.PutText(w, t.text)
	}
	doc.put(w)
	wire.PutArray(w, t.name)
	wire.PutArray(w, recast[int32](doc.declarations))

	w.Count(int(doc.holder))
	w.Count(doc.lines.origin.Line)
	w.Count(doc.lines.origin.Column)
	wire.PutArray(w, recast[uint32](doc.lines.given))
	wire.PutArray(w, storedCheckpoints(t.text))
	if doc.page != nil {
		doc.page.Put(w, t)
	}
}

// Take reads what Put wrote. A nil memory says that the reader's is Go's own.
func Take(r *wire.Reader, setting scan.Setting, memory *mapped.Memory, takePage func(*wire.Reader, *Tree) Page) *Tree {
	doc := &document{names: newNameTable(), bindings: &bindingTable{}, options: setting.Options}
	source := &doc.source
	var isRaw, isCorrected, isPage bool
	r.Flags(&doc.verbatim, &isRaw, &isCorrected, &isPage)

	for range r.Count() {
		doc.names.intern(takeName(r))
	}
	for range r.Count() {
		doc.bindings.intern(Binding{r.Text(), r.Text()})
	}
	for range r.Count() {
		source.Assumed = append(source.Assumed, scan.Binding{Prefix: r.Text(), URI: r.Text()})
	}
	for _, name := range wire.TakeArray[int32](r) {
		wire.Require(uint(name) < uint(len(doc.names.list.all())))
		doc.names.markID(name)
	}
	doc.stored = &stored{memory, int32(len(doc.names.list.all())), int32(len(doc.bindings.list.all()) + 1)}

	if source.Raw, source.DTD = wire.TakeArray[byte](r), setting.DTD; doc.verbatim {
		source.Encoding = scan.EncodingOf(source.Raw, *doc.options, isCorrected)
	}
	if text := source.Raw[source.Encoding.Mark():]; isRaw {
		doc.text = unsafe.String(unsafe.SliceData(text), len(text))
	} else {
		doc.text = wire.TakeText(r)
	}
	doc.take(r)
	doc.name, doc.declarations = wire.TakeArray[int32](r), recast[declaration](wire.TakeArray[int32](r))
	wire.Require(len(doc.name) == len(doc.flags))

	doc.holder = int32(r.Below(len(doc.flags)))
	doc.lines.origin = scan.Place{Line: int(r.Uint()), Column: int(r.Uint())}
	doc.lines.given, doc.lines.stored = recast[place](wire.TakeArray[uint32](r)), wire.TakeArray[uint64](r)
	t := doc.publish()
	if isPage {
		doc.page = takePage(r, t)
	}
	return t
}

// TakeSummary reads the path summary of a tree that has just been taken.
func TakeSummary(r *wire.Reader, t *Tree) {
	t.doc.summarised.Do(func() { t.doc.summary = summary.Take(r, t.Len(), t.NameCount()) })
}

// recast gives pairs of 32-bit numbers as those numbers, or the reverse.
func recast[To, From int32 | uint32 | declaration | place](items []From) []To {
	size := uintptr(len(items)) * unsafe.Sizeof(*new(From)) / unsafe.Sizeof(*new(To))
	if size == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&items[0])), size)
}

func putName(w *wire.Writer, name *Name) {
	w.Count(int(name.Kind))
	w.Text(name.Qualified, name.URI)
	w.Count(len(name.Prefix))
}

func takeName(r *wire.Reader) Name {
	name := Name{Kind: Kind(r.Below(int(Namespace))), Qualified: r.Text(), URI: r.Text()}
	name.Local = name.Qualified
	if prefix := r.Below(len(name.Qualified)); prefix > 0 {
		name.Prefix, name.Local = name.Qualified[:prefix], name.Qualified[prefix+1:]
	}
	return name
}

func storedCheckpoints(text string) (checkpoints []uint64) {
	at := scan.Place{Line: 1, Column: 1}
	for from := 0; from <= len(text) && len(text) >= storedGap; from += storedGap {
		checkpoints = append(checkpoints, uint64(at.Line), uint64(at.Column))
		at = at.Advance(text, from, min(from+storedGap, len(text)))
	}
	return checkpoints
}

// put writes what a document and a fragment have alike. That is all but their text, and what has ids of names or bindings.
func (s *store) put(w *wire.Writer) {
	wire.PutArray(w, s.decoded)
	wire.PutArray(w, s.flags)
	wire.PutArray(w, s.level)
	wire.PutArray(w, s.parent)
	wire.PutArray(w, s.last)
	wire.PutArray(w, s.start)
	wire.PutArray(w, s.end)
	if w.Flags(s.wide != nil); s.wide != nil {
		for _, changes := range []highBits{s.wide.start, s.wide.decoded} {
			w.Count(len(changes))
			for _, c := range changes {
				w.Count(int(c.node))
				w.Uint(uint64(c.high))
			}
		}
	}
	w.Count(len(s.entitySpans))
	for _, span := range s.entitySpans {
		w.Count(int(span.node))
		w.Uint(uint64(span.start))
		w.Uint(uint64(span.end))
	}
	w.Count(len(s.source.Expansions))
	texts := map[string]int{}
	for _, e := range s.source.Expansions {
		w.Uint(uint64(e.Start))
		w.Uint(uint64(e.End))
		w.Count(e.Anchor)
		if number, ok := texts[e.Text]; ok {
			w.Count(number)
		} else {
			w.Count(len(texts))
			w.Text(e.Text)
			texts[e.Text] = len(texts)
		}
	}
}

func (s *store) take(r *wire.Reader) {
	s.source.Text, s.decoded = s.text, wire.TakeArray[byte](r)
	s.flags, s.level = wire.TakeArray[flags](r), wire.TakeArray[uint16](r)
	s.parent, s.last = wire.TakeArray[int32](r), wire.TakeArray[int32](r)
	s.start, s.end = wire.TakeArray[uint32](r), wire.TakeArray[uint32](r)
	for _, size := range [...]int{len(s.level), len(s.parent), len(s.last), len(s.start), len(s.end)} {
		wire.Require(size == len(s.flags) && size > 0 && size <= maxNodes)
	}
	var isWide bool
	if r.Flags(&isWide); isWide {
		s.wide = new(wide)
		for _, changes := range []*highBits{&s.wide.start, &s.wide.decoded} {
			for range r.Count() {
				*changes = append(*changes, highChange{int32(r.Uint()), uint32(r.Uint())})
			}
		}
	}
	for range r.Count() {
		s.entitySpans = append(s.entitySpans, entitySpan{int32(r.Uint()), scan.Pos(r.Uint()), scan.Pos(r.Uint())})
	}
	var texts []string
	for range r.Count() {
		e := scan.Expansion{Start: scan.Pos(r.Uint()), End: scan.Pos(r.Uint()), Anchor: int(r.Uint())}
		wire.Require(int(max(e.Start.Expansion(), e.End.Expansion())) <= len(s.source.Expansions))
		number := r.Below(len(texts) + 1)
		if number == len(texts) {
			texts = append(texts, r.Text())
		}
		e.Text = texts[number]
		s.source.Expansions = append(s.source.Expansions, e)
	}
}

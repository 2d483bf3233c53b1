package disk

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/disk/values"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/html"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/fileuri"
	"github.com/xtwig/xtwig/labels"
)

// A Prepared is a document that is ready to be put. Any goroutine can make one, with no transaction.
type Prepared struct {
	DTDFiles map[string]string // as [Entry.DTDFiles] will give them

	scheme  string
	size    int64
	setting []byte
	filter  skip.Filter
	write   func(body io.Writer) (head []byte, err error)
}

// Prepare folds in a document's edits. The spill must last until it has been put.
func (s *Store) Prepare(doc *xdm.Document, spill *Spill) (_ *Prepared, err error) {
	t, memory := doc.Tree(), doc.Tree().Memory()
	if err := memory.Verify(); err != nil {
		return nil, err
	}
	defer memory.Guard().Catch(&err)
	if t != t.Loaded() {
		if t, err = t.ReloadInto(spill); err != nil {
			return nil, err
		}
	}
	t = tree.Alone(t)
	var setting wire.Writer
	scan.PutSetting(&setting, tree.SettingOf(t))
	p := &Prepared{
		DTDFiles: scan.FilesOf(tree.SettingOf(t).DTD),
		scheme:   doc.Snapshot().Order.Scheme().Info().Name, size: int64(t.SourceSize()),
		setting: setting.Head, filter: skip.NewFilter(t, t.Len() <= s.Sizes.Filtered),
	}
	p.write = func(body io.Writer) (_ []byte, err error) {
		defer memory.Guard().Catch(&err)
		w := &wire.Writer{Body: body}
		err = s.putDocument(w, t, spill)
		return w.Head, err
	}
	const small = 256 << 10 // and so is written out now, on this core
	if p.size < small {
		body := bytes.NewBuffer(make([]byte, 0, int(p.size)+24*t.Len()+64))
		head, err := p.write(body)
		p.write = func(w io.Writer) ([]byte, error) {
			_, _ = w.Write(body.Bytes()) // it keeps its error
			return head, err
		}
	}
	return p, nil
}

func (s *Store) putDocument(w *wire.Writer, t *tree.Tree, spill *Spill) (err error) {
	tree.Put(w, t)
	isIndexed := t.Len() >= s.Sizes.Indexed
	if w.Flags(isIndexed); !isIndexed {
		return nil
	}
	paths, most := t.Summary(), 0
	for p := range paths.Loaded() {
		most = max(most, paths.Count(summary.Path(p)))
	}
	// The longest path decides: its nodes, and either those packed or a table of them.
	room, err := spill.Room(14*most + 16)
	if err != nil {
		return err
	}
	nodes := func(p summary.Path) []int32 { return paths.AppendNodes(numbers[int32](room, 0, most)[:0], p) }
	summary.Put(w, paths, func(size int) []byte { return room[4*most:][:size] }, nodes)
	values.Put(w, t, s.Sizes.Tabled, values.Room{
		Nodes:  nodes,
		Keys:   func(count int) []uint32 { return numbers[uint32](room, most, count) },
		Sorted: func(count int) []int32 { return numbers[int32](room, 2*most, count) },
		Starts: func(count int) []uint32 { return numbers[uint32](room, 3*most, count) },
	})
	return nil
}

// numbers returns a part of some memory, counting in numbers.
func numbers[T int32 | uint32](memory []byte, from, count int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/4)[from:][:count:count]
}

// Open returns the document with its edits. A nil scheme is its own.
func (e *Entry) Open(scheme *labels.Scheme) (doc *xdm.Document, err error) {
	f := e.batch.file
	if scheme = cmp.Or(scheme, f.scheme(e.Scheme)); scheme == nil {
		return nil, fmt.Errorf("it is labelled by the scheme %q, which this program does not have", e.Scheme)
	}
	setting, err := f.setting(e.setting)
	if err != nil {
		return nil, err
	}
	r, memory, err := e.content()
	if err != nil {
		return nil, err
	}
	if scheme != span {
		if err := memory.Verify(); err != nil { // since it reads every node anyway
			return nil, err
		}
	}
	failure := decoding("its content", func() {
		t, isIndexed := tree.Take(r, setting, memory, html.TakePage), false
		if doc, err = xdm.NewDocument(t, scheme, *f.Tuning); err != nil {
			return
		}
		doc.Origin = e.origin(t)
		if r.Flags(&isIndexed); isIndexed {
			tree.TakeSummary(r, t)
			doc.Snapshot().UseTables(values.Take(r, t.Summary()))
		}
		if e.edits != nil {
			doc, err = replay(doc, f, e.edits)
		}
	})
	if err = cmp.Or(failure, err); err != nil {
		return nil, err
	}
	return doc, nil
}

// origin names the document as its file was named.
func (e *Entry) origin(t *tree.Tree) *xdm.Origin {
	path := cmp.Or(e.Origin.Path, e.Name)
	if e.Origin.Member != "" && e.Origin.Path != "" {
		path += "!" + e.Origin.Member
	}
	o := &xdm.Origin{File: e.Name, BaseURI: fileuri.Of(path), IsStored: true}
	if !t.IsRecord() {
		o.URI = o.BaseURI
	}
	return o
}

var span = labels.All()[0]

func (f *file) scheme(name string) *labels.Scheme {
	if i := slices.IndexFunc(f.Schemes, func(s *labels.Scheme) bool { return s != nil && s.Info().Name == name }); i >= 0 {
		return f.Schemes[i]
	}
	scheme, _ := labels.Lookup(name)
	return scheme
}

// content maps the body, or else reads and verifies it.
func (e *Entry) content() (*wire.Reader, *mapped.Memory, error) {
	f, body := e.batch.file, e.body
	if m := f.mapped(body); m != nil {
		head, err := f.read(e.head, "its content")
		what := "the content of " + e.FullName()
		return &wire.Reader{Head: textbuf.View(head), Body: m.of(body)}, mapped.New(func() error { return m.verify(body, what) }), err
	}
	both := &window{file: f}
	_, err := both.readAt(body.at, body.size+e.head.size)
	if err != nil {
		return nil, nil, err
	}
	data, err := both.read(body, "its content")
	head, headErr := both.read(e.head, "its content")
	return &wire.Reader{Head: textbuf.View(head), Body: data}, nil, cmp.Or(err, headErr)
}

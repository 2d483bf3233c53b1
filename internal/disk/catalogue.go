package disk

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/disk/values"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A batch is the catalogue of some documents that one commit has added. Its table has a row
// for each: where its entry ends, where its filter ends, and its rank.
type batch struct {
	batchPlace
	file  *file
	first int    // the number of its first document
	rows  []byte // once it is loaded
}

// A second copy of the table follows the first.
type batchPlace struct{ table, entries, filters extent }

const rowSize = 16

// These bound what a writer holds, and keep a row's places within 32 bits.
const mostInBatch, mostBatchBytes = 1 << 16, 32 << 20

func (b batchPlace) count() int { return int(b.table.size / rowSize) }

func (b *batch) load() (err error) {
	for i := int64(0); i < 2 && b.rows == nil && (err == nil || errors.Is(err, ErrDamaged)); i++ {
		b.rows, err = b.file.read(extent{b.table.at + i*b.table.size, b.table.size, b.table.sum}, "its list of documents")
	}
	return err
}

// part returns where in the entries, or at field 4 the filters, those of a document lie.
func (b *batch) part(i, field int) (from, to int64) {
	if i > 0 {
		from = int64(order.Uint32(b.rows[(i-1)*rowSize+field:]))
	}
	return from, int64(order.Uint32(b.rows[i*rowSize+field:]))
}

// filter tells of each document whether it may meet a need.
func (b *batch) filter(need *skip.Need, tell func(i int, meets bool)) (err error) {
	var filters []byte
	if m := b.file.mapped(b.filters); m != nil && need != nil {
		defer runtime.KeepAlive(m)
		filters = m.of(b.filters)
	} else if need != nil {
		if filters, err = b.file.readAt(b.filters.at, b.filters.size); err != nil {
			return err
		}
	}
	return decoding("its list of documents", func() {
		for i := range b.count() {
			from, to := b.part(i, 4)
			tell(i, need == nil || skip.Filter(filters[from:to]).Meets(need))
		}
	})
}

// A Ref is one version of a document. It costs little until its Entry is read.
type Ref struct {
	batch *batch
	edits []extent
	index int32
	// IsSkipped says that it cannot meet the need that it was marked by.
	IsSkipped bool
}

func (r Ref) number() int { return r.batch.first + int(r.index) }

// Rank places the document among the others. Those of one rank are in the order in which they were added.
func (r Ref) Rank() uint64 { return order.Uint64(r.batch.rows[int(r.index)*rowSize+8:]) }

// RankGap leaves room to put documents between two others.
const RankGap = 1 << 30

// readPart reads the document's entry, or at field 4 its filter.
func (r Ref) readPart(all extent, field int) (data []byte, at int64, err error) {
	from, to := r.batch.part(int(r.index), field)
	if from > to || to > all.size {
		return nil, 0, damaged("its list of documents cannot be read")
	}
	part := extent{at: all.at + from, size: to - from}
	if m := r.batch.file.mapped(all); m != nil {
		defer runtime.KeepAlive(m)
		err = decoding("its list of documents", func() { data = slices.Clone(m.of(part)) })
		return data, from, err
	}
	data, err = r.batch.file.readAt(part.at, part.size)
	return data, from, err
}

// A Description is what the catalogue says of a document.
type Description struct {
	Name   string
	Record int // its place among the records of its file, from 1; or 0 for a whole document
	// WasEdited says that it had been edited in the store before its last compaction.
	WasEdited bool
	Origin    Origin
}

// An Origin is the file that a document was made from. Only the command sets one.
type Origin struct {
	Path        string // absolute; of the archive, for a member
	Member      string
	DTD         string // the folder of its external DTD, absolute
	IsAmongMany bool   // it was found in a folder or an archive
	IsRepaired  bool   // and so the document's source is not the file's
	Stamp
	Reading string // how it was read, in the command's own words
}

// A Stamp tells whether a file has changed.
type Stamp struct {
	Size, Modified, Changed int64 // the times are in nanoseconds
	Hash                    uint64
}

// FullName is the name by which a document is found.
func (d *Description) FullName() string {
	if d.Record == 0 {
		return d.Name
	}
	return d.Name + "#" + strconv.Itoa(d.Record)
}

// An Entry is a Ref with what the catalogue says of it.
type Entry struct {
	Ref
	Description
	Scheme string
	Size   int64 // of its source, before any edits that are not folded in

	body, head, setting extent
}

// IsEdited reports whether the document has ever been edited in the store.
func (e *Entry) IsEdited() bool { return e.WasEdited || len(e.edits) > 0 }

// A Revision is the same for two entries only if they open as the same nodes, with the same ids.
type Revision struct {
	scheme string
	size   int64
	sums   uint64 // of its body, its head and its edits
}

// Revision returns the entry's.
func (e *Entry) Revision() Revision {
	v := Revision{scheme: e.Scheme}.after(e.body).after(e.head).after(e.setting)
	for _, delta := range e.edits {
		v = v.after(delta)
	}
	return v
}

func (v Revision) after(e extent) Revision {
	return Revision{v.scheme, v.size + e.size, values.Mix(v.sums ^ uint64(e.sum))}
}

// putPath writes a path, and how much of it is the store's folder.
func putPath(w *wire.Writer, path, folder string) {
	if path == "" || !strings.HasPrefix(path+string(filepath.Separator), folder) {
		folder = ""
	}
	w.Text(path)
	w.Count(len(folder))
}

// takePath follows a file that has moved along with the store.
func takePath(r *wire.Reader, folder string) string {
	path := r.Text()
	written := path + string(filepath.Separator)
	if old := written[:r.Below(len(written)+1)]; old != "" && old != folder {
		moved := filepath.Join(folder, written[len(old):])
		_, movedErr := os.Lstat(moved)
		if _, err := os.Lstat(path); movedErr == nil || err != nil {
			return moved
		}
	}
	return path
}

// DTDFiles returns the external files of the document's DTD as they were read, by their names in its folder.
func (e *Entry) DTDFiles() map[string]string {
	s, err := e.batch.file.setting(e.setting)
	if err != nil {
		return nil
	}
	return scan.FilesOf(s.DTD)
}

func (e *Entry) put(w *wire.Writer, folder string) {
	o := &e.Origin
	w.Flags(e.WasEdited, o.IsAmongMany, o.IsRepaired)
	w.Text(e.Name, e.Scheme, o.Member, o.Reading)
	putPath(w, o.Path, folder)
	putPath(w, o.DTD, folder)
	w.Count(e.Record)
	for _, n := range [...]int64{e.Size, o.Size, o.Modified, o.Changed} {
		w.Int(n)
	}
	w.Uint(o.Hash)
	e.body.put(w)
	e.head.put(w)
	e.setting.put(w)
}

// Entry reads the catalogue.
func (r Ref) Entry() (*Entry, error) {
	data, at, err := r.readPart(r.batch.entries, 0)
	if err != nil {
		return nil, err
	}
	if !isSealed(data, at) {
		return nil, wrongChecksum("the entry of a document")
	}
	e := &Entry{Ref: r}
	return e, decoding("the entry of a document", func() {
		in, o, limit := readerOf(data), &e.Origin, r.batch.entries.at
		in.Flags(&e.WasEdited, &o.IsAmongMany, &o.IsRepaired)
		e.Name, e.Scheme, o.Member, o.Reading = in.Text(), in.Text(), in.Text(), in.Text()
		o.Path, o.DTD = takePath(in, r.batch.file.folder), takePath(in, r.batch.file.folder)
		e.Record, e.Size, o.Size, o.Modified, o.Changed, o.Hash = int(in.Uint()), in.Int(), in.Int(), in.Int(), in.Int(), in.Uint()
		e.body, e.head, e.setting = takeExtent(in, limit), takeExtent(in, limit), takeExtent(in, limit)
		wire.Require(e.body.at%8 == 0 && e.head.at == e.body.end())
	})
}

// A batchWriter gathers a batch.
type batchWriter struct{ rows, entries, filters []byte }

func (b *batchWriter) add(e *Entry, filter skip.Filter, rank uint64, folder string) {
	var w wire.Writer
	e.put(&w, folder)
	b.entries, b.filters = append(b.entries, sealed(w.Head, int64(len(b.entries)))...), append(b.filters, filter...)
	b.rows = order.AppendUint64(order.AppendUint32(order.AppendUint32(b.rows, uint32(len(b.entries))), uint32(len(b.filters))), rank)
}

func (b *batchWriter) isFull() bool {
	return len(b.rows) == mostInBatch*rowSize || len(b.entries)+len(b.filters) >= mostBatchBytes
}

func (b *batchWriter) flush(out *output) batchPlace {
	place := batchPlace{entries: out.put(b.entries), table: out.put(b.rows)}
	out.put(b.rows)
	out.align(64)
	place.filters = out.put(b.filters)
	b.rows, b.entries, b.filters = b.rows[:0], b.entries[:0], b.filters[:0]
	return place
}

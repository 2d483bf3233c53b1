// Package disk is the store's file: a header, and then commits that are only ever appended.
// docs/format.md describes every byte.
//
// A commit is written and synced, and then the header is made to count it. So a reader needs no
// lock, and a crash leaves only bytes past the counted end, which the next writer drops.
package disk

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"runtime/debug"

	"github.com/xtwig/xtwig/internal/wire"
)

// magic starts with a byte that no text does, and has the line ends that a transfer as text would change.
const magic = "\x89xtwig\r\n\x1a\n\x00\x00"

// Version is that of the format.
const Version = 1

// The header is the magic, the version, and two copies of the end of the last commit, each with a checksum.
const (
	endsAt     = len(magic) + 4
	endSize    = 12
	headerSize = endsAt + 2*endSize
)

// IsStore reports whether a file's first bytes are those of a store. Four are enough, and of all twelve one may be damaged.
func IsStore(head []byte) bool {
	wrong := 0
	for i := range min(len(head), len(magic)) {
		if head[i] != magic[i] {
			wrong++
		}
	}
	return len(head) >= 4 && wrong == 0 || len(head) >= len(magic) && wrong == 1
}

// The errors that callers tell apart.
var (
	ErrDamaged  = errors.New("the store is damaged")
	ErrNotStore = errors.New("this is not a store")
	ErrClosed   = errors.New("the store is closed")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

var order = binary.LittleEndian

func checksum(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data)
}

// sealed appends a checksum to some fields. It starts from their place, so that they hold nowhere else.
func sealed(fields []byte, at int64) []byte {
	return order.AppendUint32(fields, checksum(uint32(at), fields))
}

func isSealed(data []byte, at int64) bool {
	end := len(data) - 4
	return end >= 0 && order.Uint32(data[end:]) == checksum(uint32(at), data[:end])
}

func twice(data []byte) []byte { return append(data, data...) }

func endsOf(end int64) []byte { return twice(sealed(order.AppendUint64(nil, uint64(end)), Version)) }

func newHeader() []byte {
	return append(order.AppendUint32([]byte(magic), Version), endsOf(int64(headerSize))...)
}

// parseHeader returns the end of the last commit, and how many copies of that are sound.
func parseHeader(header []byte) (end int64, copies int, err error) {
	switch {
	case !IsStore(header):
		return 0, 0, ErrNotStore
	case len(header) >= endsAt && order.Uint32(header[len(magic):]) > Version:
		return 0, 0, fmt.Errorf("this store has format version %d, and this xtwig reads only up to version %d", order.Uint32(header[len(magic):]), Version)
	case len(header) < headerSize:
		return 0, 0, damaged("it is cut off in its header")
	case string(header[:len(magic)]) != magic:
		return 0, 0, damaged("its first bytes are wrong")
	}
	for at := endsAt; at < headerSize && order.Uint32(header[len(magic):]) == Version; at += endSize {
		if counted := int64(order.Uint64(header[at:])); isSealed(header[at:at+endSize], Version) && counted >= int64(headerSize) {
			end, copies = max(end, counted), copies+1
		}
	}
	if copies == 0 {
		return 0, 0, damaged("its header cannot be read")
	}
	return end, copies, nil
}

// An extent is some bytes of the file, and their checksum.
type extent struct {
	at, size int64
	sum      uint32
}

func (e extent) end() int64 { return e.at + e.size }

func (e extent) put(w *wire.Writer) {
	w.Uint(uint64(e.at))
	w.Uint(uint64(e.size))
	w.Uint(uint64(e.sum))
}

// takeExtent reads one that ends by a limit.
func takeExtent(r *wire.Reader, limit int64) extent {
	at, size := r.Uint(), r.Uint()
	wire.Require(at <= uint64(limit) && size <= uint64(limit)-at)
	return extent{int64(at), int64(size), uint32(r.Uint())}
}

// A commit starts with two copies of its preface, and ends with two of its record. Between them is its body.
type preface struct {
	record  extent // the first copy
	bodySum uint32
}

const prefaceSize = 28

func (p preface) bytes(at int64) []byte {
	fields := order.AppendUint64(order.AppendUint64(nil, uint64(p.record.at)), uint64(p.record.size))
	return twice(sealed(order.AppendUint32(order.AppendUint32(fields, p.record.sum), p.bodySum), at))
}

// parsePreface reads one copy, of a commit that starts at a place and must end by a limit.
func parsePreface(data []byte, at, limit int64) (p preface, ok bool) {
	p = preface{extent{int64(order.Uint64(data)), int64(order.Uint64(data[8:])), order.Uint32(data[16:])}, order.Uint32(data[20:])}
	r := p.record
	return p, isSealed(data[:prefaceSize], at) && r.at >= at+2*prefaceSize && r.at <= limit && r.size >= 0 && r.size <= (limit-r.at)/2
}

func (p preface) end() int64 { return p.record.end() + p.record.size }

// A record says what a commit changes. Documents are numbered from 0, in the order in which they were added.
type record struct {
	batches []batchPlace
	removed []numberRange
	edits   []editPlace
	freed   int64 // the bytes that only the removed documents used
}

type numberRange struct{ first, count int }

type editPlace struct {
	number int
	delta  extent
}

func (c *record) isEmpty() bool { return len(c.batches)+len(c.removed)+len(c.edits) == 0 }

func (c *record) bytes() []byte {
	var w wire.Writer
	w.Count(len(c.batches))
	for _, b := range c.batches {
		b.table.put(&w)
		b.entries.put(&w)
		b.filters.put(&w)
	}
	w.Count(len(c.removed))
	for _, r := range c.removed {
		w.Count(r.first)
		w.Count(r.count)
	}
	w.Count(len(c.edits))
	for _, e := range c.edits {
		w.Count(e.number)
		e.delta.put(&w)
	}
	w.Uint(uint64(c.freed))
	return w.Head
}

// take reads the record of a commit whose body ends at a limit, and which follows so many documents.
func (c *record) take(data []byte, limit int64, documents int) {
	r := readerOf(data)
	c.batches, c.removed, c.edits = c.batches[:0], c.removed[:0], c.edits[:0]
	for range r.Count() {
		b := batchPlace{takeExtent(r, limit), takeExtent(r, limit), takeExtent(r, limit)}
		wire.Require(b.table.end() <= limit-b.table.size && b.count() <= mostInBatch)
		c.batches, documents = append(c.batches, b), documents+b.count()
	}
	for range r.Count() {
		first := r.Below(documents)
		c.removed = append(c.removed, numberRange{first, r.Below(documents - first + 1)})
	}
	for range r.Count() {
		c.edits = append(c.edits, editPlace{r.Below(documents), takeExtent(r, limit)})
	}
	c.freed = int64(r.Uint())
}

// decoding runs a decoder, which panics if its bytes are not as xtwig wrote them.
func decoding(what string, decode func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("%s cannot be read", what)
		}
	}()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	decode()
	return nil
}

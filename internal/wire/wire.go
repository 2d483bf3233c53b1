// Package wire writes and reads the fields of the store's format, alike on every platform.
//
// Small fields go into a head, as varints and strings. Arrays go into a body, little-endian and
// aligned to their elements, so that a reader can use them where they lie.
package wire

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/pages"
)

// A Scalar is the element of an array.
type Scalar interface {
	~uint8 | ~uint16 | ~int32 | ~uint32 | ~uint64
}

// A Writer gathers fields. With no Body, arrays go into the head too.
type Writer struct {
	Head []byte
	Body io.Writer // which keeps its own errors
	size int64     // of the body
}

// Uint writes a number that is not negative.
func (w *Writer) Uint(n uint64) { w.Head = binary.AppendUvarint(w.Head, n) }

// Count writes a size or a place.
func (w *Writer) Count(n int) { w.Uint(uint64(n)) }

// Int writes any number.
func (w *Writer) Int(n int64) { w.Head = binary.AppendVarint(w.Head, n) }

// Flags writes some booleans as one number, the first in its lowest bit.
func (w *Writer) Flags(flags ...bool) {
	var bits uint64
	for i, isSet := range flags {
		if isSet {
			bits |= 1 << i
		}
	}
	w.Uint(bits)
}

// Text writes strings, each after its length.
func (w *Writer) Text(texts ...string) {
	for _, text := range texts {
		w.Count(len(text))
		w.Head = append(w.Head, text...)
	}
}

// PutText writes a string as an array of bytes.
func PutText(w *Writer, text string) { PutArray(w, unsafe.Slice(unsafe.StringData(text), len(text))) }

// PutArray writes an array.
func PutArray[T Scalar](w *Writer, items []T) {
	w.Count(len(items))
	size := int(unsafe.Sizeof(T(0)))
	switch {
	case w.Body != nil:
		padding := int(-w.size & int64(size-1))
		_, _ = w.Body.Write(zeros[:padding])
		_, _ = w.Body.Write(littleEndian(pages.Bytes(items), size))
		w.size += int64(padding + size*len(items))
	case size == 1:
		w.Head = append(w.Head, pages.Bytes(items)...)
	default:
		for _, item := range items {
			w.Uint(uint64(item) << (64 - 8*size) >> (64 - 8*size))
		}
	}
}

var zeros [8]byte

// littleEndian converts elements of a size between this machine's order and the format's.
func littleEndian(data []byte, size int) []byte {
	if size == 1 || binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
		return data
	}
	swapped := Aligned(len(data))
	copy(swapped, data)
	for item := range slices.Chunk(swapped, size) {
		slices.Reverse(item)
	}
	return swapped
}

// Aligned returns memory in which a body can lie.
func Aligned(size int) []byte { return pages.Bytes(make([]uint64, (size+7)/8))[:size] }

// ErrMalformed is what a Reader panics with. Whoever begins to read must recover it.
var ErrMalformed = errors.New("its fields are malformed")

// Require panics with ErrMalformed unless what was read is as it must be.
func Require(ok bool) {
	if !ok {
		panic(ErrMalformed)
	}
}

// A Reader takes fields in the order in which they were written. Strings and arrays are parts of its input.
type Reader struct {
	Head string
	Body []byte // aligned to 8 bytes; nil if the arrays are in the head
	at   int
}

// Uint reads what Writer.Uint wrote.
func (r *Reader) Uint() (n uint64) {
	for i := range min(len(r.Head), binary.MaxVarintLen64) {
		b := r.Head[i]
		if n |= uint64(b&0x7F) << (7 * i); b < 0x80 {
			r.Head = r.Head[i+1:]
			return n
		}
	}
	panic(ErrMalformed)
}

// Below reads a number that must be less than a limit.
func (r *Reader) Below(limit int) int {
	n := r.Uint()
	Require(limit > 0 && n < uint64(limit))
	return int(n)
}

// Count reads how many fields follow, or groups of them.
func (r *Reader) Count() int { return r.Below(len(r.Head)) }

// Int reads what Writer.Int wrote.
func (r *Reader) Int() int64 {
	n := r.Uint()
	return int64(n>>1) ^ -int64(n&1)
}

// Flags reads what Writer.Flags wrote.
func (r *Reader) Flags(flags ...*bool) {
	bits := r.Uint()
	for i, flag := range flags {
		*flag = bits>>i&1 != 0
	}
}

// Text reads one string.
func (r *Reader) Text() string { return r.take(r.Count()) }

func (r *Reader) take(size int) (text string) {
	Require(size <= len(r.Head))
	text, r.Head = r.Head[:size], r.Head[size:]
	return text
}

// TakeText reads what PutText wrote.
func TakeText(r *Reader) string {
	text := TakeArray[byte](r)
	return unsafe.String(unsafe.SliceData(text), len(text))
}

// TakeArray reads an array, which the caller must not change.
func TakeArray[T Scalar](r *Reader) []T {
	size := int(unsafe.Sizeof(T(0)))
	if r.Body == nil {
		return takeInline[T](r, size)
	}
	r.at += -r.at & (size - 1)
	Require(r.at <= len(r.Body))
	count := r.Below((len(r.Body)-r.at)/size + 1)
	if count == 0 {
		return nil
	}
	data := littleEndian(r.Body[r.at:][:count*size], size)
	r.at += len(data)
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), count)
}

func takeInline[T Scalar](r *Reader, size int) []T {
	count := r.Count()
	if count == 0 {
		return nil
	} else if size == 1 {
		return unsafe.Slice((*T)(unsafe.Pointer(unsafe.StringData(r.take(count)))), count)
	}
	items := make([]T, count)
	for i := range items {
		items[i] = T(r.Uint())
	}
	return items
}

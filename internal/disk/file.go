package disk

import (
	"errors"
	"io"
	"math/bits"
	"os"
	"runtime"
	"sync"

	"github.com/edsrzf/mmap-go"

	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A file is a store's file, open for reading. Once a compaction has replaced it, it lasts as long as anything refers to it.
type file struct {
	File
	*Options
	folder    string // that it lies in, with a separator at the end
	isDurable bool   // its name is known to have been synced; only the writer whose turn it is may use this

	mu       sync.Mutex
	mapping  *mapping // the longest so far
	settings map[int64]scan.Setting
}

// A mapping is the start of a file. It is unmapped when it is unreachable, and so not under a reader.
type mapping struct{ bytes []byte }

// canMap is false where a store might not fit in the address space.
const canMap = bits.UintSize == 64 && runtime.GOARCH != "wasm"

// mapped returns a mapping that has an extent, or nil if that is to be read.
func (f *file) mapped(e extent) *mapping {
	system, ok := f.File.(*os.File)
	if !ok || !canMap || e.size < f.Sizes.Mapped {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.mapping == nil || int64(len(f.mapping.bytes)) < e.end() {
		info, err := system.Stat()
		if err != nil || info.Size() < e.end() {
			return nil
		}
		// Going further spares the next extents a mapping each. What a writer then drops of that is never touched,
		// but Windows would not let it.
		size := info.Size()
		if runtime.GOOS == "windows" {
			size = e.end()
		}
		region, err := mmap.MapRegion(system, int(size), mmap.RDONLY, 0, 0)
		if err != nil {
			return nil
		}
		f.mapping = &mapping{region}
		runtime.AddCleanup(f.mapping, func(region mmap.MMap) { _ = region.Unmap() }, region)
	}
	return f.mapping
}

func (m *mapping) of(e extent) []byte { return m.bytes[e.at:e.end():e.end()] }

// verify compares an extent's checksum.
func (m *mapping) verify(e extent, what string) error {
	defer runtime.KeepAlive(m)
	var sum uint32
	err := decoding(what, func() { sum = checksum(0, m.of(e)) })
	if err == nil && sum != e.sum {
		return wrongChecksum(what)
	}
	return err
}

func wrongChecksum(what string) error {
	return damaged("%s cannot be read: its checksum is wrong", what)
}

// readAt returns some bytes in memory of their own.
func (f *file) readAt(at, size int64) ([]byte, error) {
	if size > scan.MaxSize && !canMap {
		return nil, errors.New("a document of the store is too large for this machine")
	}
	return f.fill(wire.Aligned(int(size)), at)
}

func (f *file) fill(data []byte, at int64) ([]byte, error) {
	switch n, err := f.ReadAt(data, at); {
	case n == len(data):
		return data, nil
	case errors.Is(err, io.EOF):
		return nil, damaged("it is cut off")
	case errors.Is(err, os.ErrClosed):
		return nil, ErrClosed
	default:
		return nil, err
	}
}

// read returns an extent, verified.
func (f *file) read(e extent, what string) ([]byte, error) {
	return (&window{file: f}).read(e, what)
}

// A window saves system calls for small extents that are read in order.
type window struct {
	file   *file
	limit  int64 // how far it may read ahead
	at     int64
	data   []byte
	reuses bool // its memory, since the caller keeps nothing
}

const windowSize = 128 << 10

func (w *window) readAt(at, size int64) (_ []byte, err error) {
	if at < w.at || at+size > w.at+int64(len(w.data)) {
		// It grows while what it holds is used, and starts small again after a jump.
		ahead := int64(4 << 10)
		if at <= w.at+2*int64(len(w.data)) {
			ahead = min(max(2*int64(len(w.data)), ahead), windowSize)
		}
		if length := max(size, min(ahead, w.limit-at)); w.reuses && length <= int64(cap(w.data)) {
			w.data, err = w.file.fill(w.data[:length], at)
		} else {
			w.data, err = w.file.readAt(at, length)
		}
		if w.at = at; err != nil {
			return nil, err
		}
	}
	return w.data[at-w.at:][:size:size], nil
}

// readIfDense reads at once some extents, in the file's order, that fill a good part of their stretch of it.
// That saves the many fresh pages of small buffers.
func (w *window) readIfDense(places []extent) (err error) {
	const sparsest = 4
	at, wanted := places[0].at, int64(0)
	for _, e := range places {
		wanted += e.size
	}
	if size := w.limit - at; size >= pages.HugeSize/2 && size <= min(sparsest*wanted, scan.MaxSize/2) {
		w.at = at
		w.data, err = w.file.fill(pages.Slab[byte](int(size))[:size], at)
	}
	return err
}

func (w *window) read(e extent, what string) ([]byte, error) {
	data, err := w.readAt(e.at, e.size)
	if err == nil && checksum(0, data) != e.sum {
		return nil, wrongChecksum(what)
	}
	return data, err
}

// copyTo writes an extent of any size, and then reports whether it was sound.
func (f *file) copyTo(w io.Writer, e extent, what string) error {
	const pieceSize = 1 << 20
	piece, sum := make([]byte, min(e.size, pieceSize)), uint32(0)
	for at := e.at; at < e.end(); at += pieceSize {
		piece = piece[:min(pieceSize, e.end()-at)]
		if _, err := f.fill(piece, at); err != nil {
			return err
		}
		if _, err := w.Write(piece); err != nil {
			return err
		}
		sum = checksum(sum, piece)
	}
	if sum != e.sum {
		return wrongChecksum(what)
	}
	return nil
}

// mostSettings bounds the cache, for a store whose every document has a DTD of its own.
const mostSettings = 64

func (f *file) setting(e extent) (s scan.Setting, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if s, ok := f.settings[e.at]; ok {
		return s, nil
	}
	data, err := f.read(e, "its DTD")
	if err == nil {
		err = decoding("its DTD", func() { s = scan.TakeSetting(readerOf(data)) })
	}
	if f.settings == nil || len(f.settings) == mostSettings {
		f.settings = map[int64]scan.Setting{}
	}
	if err == nil {
		f.settings[e.at] = s
	}
	return s, err
}

// readerOf reads bytes that will never change.
func readerOf(head []byte) *wire.Reader { return &wire.Reader{Head: textbuf.View(head)} }

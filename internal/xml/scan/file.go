package scan

import (
	"io"
	"os"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/pages"
)

// A File is a regular file that is to be read from its present offset.
type File struct {
	*os.File
	// Progress, if set, is told of bytes as they are read, perhaps by several goroutines.
	Progress func(bytes int)
}

func (f *File) Read(p []byte) (int, error) { return f.tell(f.File.Read(p)) }

func (f *File) tell(n int, err error) (int, error) {
	if f.Progress != nil {
		f.Progress(n)
	}
	return n, err
}

// sizeOf returns how much r has left, or 0 if that is unknown. It also returns r as a
// File, if it is one. A type that only wraps a file may have its own Read, so is none.
func sizeOf(r io.Reader) (*File, int64) {
	var file *File
	switch r := r.(type) {
	case interface{ Len() int }:
		return nil, int64(r.Len())
	case *os.File:
		file = &File{File: r}
	case *File:
		file = r
	default:
		return nil, 0
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		if offset, err := file.Seek(0, io.SeekCurrent); err == nil {
			return file, info.Size() - offset
		}
	}
	return nil, 0
}

// mostReaders are enough to use up the memory's bandwidth.
const mostReaders = 8

// readOnAllCores reads most of a large file. Reading is mostly the system's work to
// provide fresh memory, which cores can share. If a piece falls short, for whatever
// reason, plain reads go on from there and find the end or the error.
func (f *feed) readOnAllCores(file *File, size int) {
	const pieceSize = pages.HugeSize
	if size < 2*pieceSize {
		return
	}
	offset, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return
	}
	buffer := f.bytes[:size]
	// Pieces end where pages do, so that no two cores wait for the same one.
	skew := pages.Skew(buffer)
	got := make([]bool, (size+skew+pieceSize-1)/pieceSize)
	piece := func(i int) (from, to int) { return max(i*pieceSize-skew, 0), min((i+1)*pieceSize-skew, size) }
	var failed atomic.Bool
	cores.EachOn(mostReaders, len(got), func(i int) {
		if failed.Load() || f.options.cancelled() != nil {
			return
		}
		from, to := piece(i)
		f.advice.Fetch(buffer[from:to], 0)
		n, _ := file.tell(file.ReadAt(buffer[from:to], offset+int64(from)))
		if got[i] = n == to-from; !got[i] {
			failed.Store(true)
		}
	})
	for i := 0; i < len(got) && got[i]; i++ {
		_, to := piece(i)
		f.bytes = buffer[:to]
	}
	_, f.err = file.Seek(offset+int64(len(f.bytes)), io.SeekStart)
}

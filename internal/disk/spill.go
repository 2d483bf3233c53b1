package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/edsrzf/mmap-go"

	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A Spill is a [scan.Spill] in temporary files beside a store. The system pages them out, so they need
// not fit in memory. It serves one document, on one goroutine at a time.
type Spill struct {
	folder    string
	threshold int64
	regions   []mmap.MMap
	names     []string // of the files that could not be removed while they were open
	slab      []byte   // what is left of the latest region
}

// NewSpill returns one that has no files yet.
func (s *Store) NewSpill() *Spill {
	if !canMap {
		return &Spill{threshold: scan.MaxSize + 1}
	}
	return &Spill{folder: filepath.Dir(s.path), threshold: s.Sizes.Spilled}
}

// Threshold implements [scan.Spill].
func (s *Spill) Threshold() int64 { return s.threshold }

// Room is Make, or Go's own memory for a size under the threshold.
func (s *Spill) Room(size int) ([]byte, error) {
	if int64(size) < s.threshold {
		return wire.Aligned(size), nil
	}
	return s.Make(size)
}

// Make implements [scan.Spill]. It takes the disk's room at once, since a mapping has no way to report a full one.
func (s *Spill) Make(size int) (memory []byte, err error) {
	padded := (size + 7) &^ 7
	if padded > len(s.slab) {
		length := max(padded, int(s.threshold/4), 8)
		if s.slab, err = s.mapped(mmap.RDWR, func(file *os.File) (int64, error) { return int64(length), reserve(file, int64(length)) }); err != nil {
			s.slab = nil
			return nil, err
		}
	}
	memory, s.slab = s.slab[:size:size], s.slab[padded:]
	return memory, nil
}

// Keep implements [scan.Spill].
func (s *Spill) Keep(r io.Reader) ([]byte, error) {
	return s.mapped(mmap.RDONLY, func(file *os.File) (int64, error) {
		return io.CopyBuffer(struct{ io.Writer }{file}, struct{ io.Reader }{r}, make([]byte, 1<<20))
	})
}

// mapped maps what fill has written to a new file, even if it then failed.
func (s *Spill) mapped(access int, fill func(*os.File) (int64, error)) ([]byte, error) {
	if !canMap {
		return nil, errors.New("a document this large needs a 64-bit system")
	}
	file, err := os.CreateTemp(s.folder, ".xtwig-*")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if os.Remove(file.Name()) != nil {
		s.names = append(s.names, file.Name())
	}
	size, err := fill(file)
	if system, ok := err.(*fs.PathError); ok && system.Path == file.Name() { //nolint:errorlint // A wrapped one is the reader's.
		return nil, fmt.Errorf("a temporary file beside the store cannot be written: %w", system.Err)
	} else if size == 0 {
		return nil, err
	}
	region, mapErr := mmap.MapRegion(file, int(size), access, 0, 0)
	if mapErr != nil {
		return nil, fmt.Errorf("a temporary file beside the store cannot be mapped: %w", mapErr)
	}
	s.regions = append(s.regions, region)
	return region, err
}

// Release frees the files. Nothing may read their memory afterwards.
func (s *Spill) Release() {
	for _, region := range s.regions {
		_ = region.Unmap()
	}
	for _, name := range s.names {
		os.Remove(name)
	}
	s.regions, s.names, s.slab = nil, nil, nil
}

// writeZeros is reserve for any system.
func writeZeros(file *os.File, size int64) error {
	zeros := make([]byte, min(size, 1<<20))
	for ; size > 0; size -= int64(len(zeros)) {
		if _, err := file.Write(zeros[:min(size, int64(len(zeros)))]); err != nil {
			return err
		}
	}
	return nil
}

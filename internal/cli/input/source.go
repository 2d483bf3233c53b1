package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/klauspost/compress/zstd"
)

// A Source is an open file or standard input. It reads as the unpacked bytes.
type Source struct {
	// Reserve, if set, is told of the bytes that Load is taking into memory, and
	// may hold it up. A plain file's come all at once, beforehand.
	Reserve func(bytes int64)

	path     string
	options  Options
	file     *os.File // nil for standard input, which is not ours to close
	stored   storedBytes
	format   *format       // nil if it is not compressed
	unpacked io.ReadCloser // made by the first Read, since it may take much memory
}

// Open opens the file at path, or stdin for [Stdin], and finds how it is compressed.
func Open(path string, stdin io.Reader, o Options) (*Source, error) {
	s := &Source{path: path, options: o}
	r := stdin
	if path != Stdin {
		file, err := os.Open(path)
		if err != nil {
			return nil, Named(path, err)
		}
		s.file, r = file, file
	}
	if err := s.begin(r); err != nil {
		s.Close()
		return nil, Named(path, err)
	}
	return s, nil
}

func (s *Source) begin(r io.Reader) error {
	s.stored.progress = s.options.Progress
	if file, ok := r.(*os.File); ok {
		switch info, err := file.Stat(); {
		case err != nil:
			return err
		case info.IsDir():
			return errors.New("this is a folder, not a file")
		case info.Mode().IsRegular():
			s.stored.total = info.Size()
		}
	}
	head, err := readHead(r)
	s.format, s.stored.r = formatOf(head), io.MultiReader(bytes.NewReader(head), r)
	return err
}

// Len returns the size of a plain file, which lets it be read with one
// allocation. It is 0 if the size is unknown.
func (s *Source) Len() int {
	if s.format != nil {
		return 0
	}
	return int(min(s.stored.total, math.MaxInt))
}

// packedBuffer saves system calls, since unpackers ask for a few bytes at a time.
const packedBuffer = 64 << 10

func (s *Source) Read(p []byte) (int, error) {
	n, err := s.read(p)
	if s.Reserve != nil && s.Len() == 0 {
		s.Reserve(int64(n))
	}
	return n, err
}

func (s *Source) read(p []byte) (n int, err error) {
	if s.format == nil {
		return s.stored.Read(p)
	}
	if s.unpacked == nil {
		if s.unpacked, err = s.format.unpack(bufio.NewReaderSize(&s.stored, packedBuffer)); err != nil {
			s.unpacked = nil
			return 0, s.damaged(err)
		}
	}
	n, err = s.unpacked.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // Only the bare value is a clean end.
		err = s.damaged(err)
	}
	return n, err
}

func (s *Source) damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut off", s.format.name)
	}
	if errors.Is(err, errWindow) || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("the %s data %w; unpack it with %[1]s first", s.format.name, errWindow)
	}
	return fmt.Errorf("the %s data cannot be unpacked: %w", s.format.name, err)
}

// Close frees the file. Nothing was written, so it has nothing to report.
func (s *Source) Close() {
	if s.unpacked != nil {
		s.unpacked.Close()
	}
	if s.file != nil {
		s.file.Close()
	}
}

// storedBytes reads the bytes as they are in the file, and reports progress.
type storedBytes struct {
	r           io.Reader
	done, total int64
	progress    func(done, total int64)
}

// progressStep splits what would be one read of the whole file.
const progressStep = 4 << 20

func (b *storedBytes) Read(p []byte) (int, error) {
	if b.progress == nil {
		return b.r.Read(p)
	}
	n, err := b.r.Read(p[:min(len(p), progressStep)])
	b.done += int64(n)
	b.progress(b.done, b.total)
	return n, err
}

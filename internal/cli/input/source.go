package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A Source is an open file or standard input, which can be loaded or streamed once.
type Source struct {
	// Reserve, if set, is told of the bytes that are being taken into memory, and
	// may hold it up. A plain file's come all at once, beforehand.
	Reserve func(bytes int64)

	path    string
	options Options
	opened  *os.File   // nil for standard input, which is not ours to close
	file    *scan.File // nil unless it is a regular file
	size    int64      // of that
	stored  io.Reader  // the bytes as they are in the file
	format  *format    // nil if it is not compressed
	ahead   *readAhead
	head    []byte // the first bytes, as they are stored

	store   *Store      // that s is, once it is open
	inStore *storedFile // nil unless s is a member of one

	isMember, isStreamed bool
	done                 func() // if set, is called by Close

	progress, warning        sync.Mutex
	storedRead, unpackedRead atomic.Int64
}

// Open opens the file at path, stdin for [Stdin], or the member FILE!MEMBER of an archive.
// It finds how that is compressed.
func Open(path string, stdin io.Reader, o Options) (*Source, error) {
	s := &Source{path: path, options: o}
	r := stdin
	if path != Stdin {
		file, err := os.Open(path)
		if archive, member := SplitMember(path); err != nil && member != "" {
			return openMember(archive, member, o)
		} else if err != nil {
			return nil, Named(path, err)
		}
		s.opened, r = file, file
	}
	if err := s.begin(r); err != nil {
		s.Close()
		return nil, Named(path, err)
	}
	return s, nil
}

// Path returns what s is called. For a member of a store that is the name of its file.
func (s *Source) Path() string { return s.path }

func (s *Source) begin(r io.Reader) error {
	file, isFile := r.(*os.File)
	if isFile {
		switch info, err := file.Stat(); {
		case err != nil:
			return err
		case info.IsDir():
			return errors.New("this is a folder, not a file")
		case info.Mode().IsRegular():
			s.size = info.Size()
		}
	}
	head, err := readHead(r)
	if s.head, s.format = head, formatOf(head); err != nil {
		return err
	}
	if isFile && s.size > 0 {
		if _, err := file.Seek(-int64(len(head)), io.SeekCurrent); err == nil {
			s.file = &scan.File{File: file, Progress: s.count}
			s.stored = s.file
			return nil
		}
	}
	s.stored = counted{io.MultiReader(bytes.NewReader(head), r), s.count}
	return nil
}

func (s *Source) count(bytes int) {
	s.progress.Lock()
	defer s.progress.Unlock()
	if done := s.storedRead.Add(int64(bytes)); s.options.Progress != nil {
		s.options.Progress(done, s.size)
	}
}

type counted struct {
	r     io.Reader
	count func(bytes int)
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count(n)
	return n, err
}

func (s *Source) isPlainFile() bool { return s.file != nil && s.format == nil }

// whole returns the unpacked bytes, for a reader that will keep them all.
func (s *Source) whole() io.Reader {
	reserve := s.Reserve
	if reserve == nil {
		reserve = func(int64) {}
	}
	if s.isPlainFile() {
		reserve(s.size)
		return s.file
	}
	r := s.stored
	if s.format != nil {
		r = s.readAhead()
	}
	return estimating{counted{r, func(bytes int) { reserve(int64(bytes)) }}, s}
}

// An estimating reader is a [scan.Estimator]. Unless the file states its size, it guesses
// that the rest is packed a little more tightly than what has been unpacked.
type estimating struct {
	io.Reader
	source *Source
}

func (e estimating) EstimatedSize() int64 {
	s := e.source
	if s.format == nil {
		return s.size
	}
	unpacked := s.unpackedRead.Load()
	guess := int64(float64(s.size) * float64(unpacked) / float64(s.storedRead.Load()+1))
	if s.file != nil && s.format.name == "gzip" {
		// Its last bytes are the size of its last member, modulo 4 GiB.
		var last [4]byte
		_, err := s.file.ReadAt(last[:], s.size-int64(len(last)))
		if stated := int64(binary.LittleEndian.Uint32(last[:])); err == nil && stated >= max(unpacked, guess/4) {
			return stated
		}
	}
	return guess + guess/2
}

// packedBuffer saves system calls, since unpackers ask for a few bytes at a time.
const packedBuffer = 64 << 10

func (s *Source) readAhead() *readAhead {
	if s.ahead != nil {
		return s.ahead
	}
	s.ahead = newReadAhead(func() (io.ReadCloser, error) {
		if s.format == nil {
			return io.NopCloser(s.stored), nil
		}
		unpacked, err := s.format.unpack(bufio.NewReaderSize(s.stored, packedBuffer))
		if err != nil {
			return nil, s.damaged(err)
		}
		return unpacking{unpacked, s}, nil
	}, s.file == nil && !s.isMember)
	return s.ahead
}

// unpacking counts the unpacked bytes, and words the unpacker's errors.
type unpacking struct {
	io.ReadCloser
	source *Source
}

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.ReadCloser.Read(p)
	u.source.unpackedRead.Add(int64(n))
	if errors.Is(err, errTrailing) {
		u.source.warn(fmt.Errorf("what follows the %s data is ignored", u.source.format.name), false)
		return n, io.EOF
	}
	if err != nil && err != io.EOF { //nolint:errorlint // Only the bare value is a clean end.
		err = u.source.damaged(err)
	}
	return n, err
}

var errCutOff = errors.New("is cut off")

// recovering takes packed data that is cut off for a cut-off document, if that may be repaired.
func (s *Source) recovering(r io.Reader) io.Reader {
	if !s.options.Recover || s.isPlainFile() {
		return r
	}
	return recovering{r, s}
}

type recovering struct {
	io.Reader
	source *Source
}

func (r recovering) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if errors.Is(err, errCutOff) {
		r.source.warn(fmt.Errorf("%w; read it as far as it goes", err), true)
		return n, io.EOF
	}
	return n, err
}

func (s *Source) damaged(err error) error {
	if errors.Is(err, errCutOff) { // as the archive around it is
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data %w", s.format.name, errCutOff)
	}
	if errors.Is(err, errWindow) || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("the %s data %w; unpack it with %[1]s first", s.format.name, errWindow)
	}
	return fmt.Errorf("the %s data cannot be unpacked: %w", s.format.name, err)
}

// Close frees the file, and ends a stream of its records that another goroutine is reading.
// Nothing was written, so it has nothing to report.
func (s *Source) Close() {
	if s.ahead != nil {
		s.ahead.Close()
	}
	if s.opened != nil {
		s.opened.Close()
	}
	if s.store != nil {
		s.store.Close()
	}
	if s.done != nil {
		s.done()
	}
}

// Package bzip2 unpacks bzip2 on all cores, a block on each.
//
// It is our own because no library would do. With compress/bzip2 decoding the blocks, two
// cores were slower than the bzip2 command on one. github.com/cosnicolaou/pbzip2 has the same
// decoder, and adds 38 ms to the start of any program that links it.
package bzip2

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/bits"
	"runtime"
	"slices"
)

// mostAhead bounds what a block is unpacked to before its turn. Most blocks have
// 900 KB, but one of long runs can have 45 MB.
const mostAhead = 2 << 20

var (
	errStructure = errors.New("its blocks do not follow each other")
	errChecksum  = errors.New("a stream's checksum is wrong")
)

// A block is a segment on its way through the decoder.
type block struct {
	segment
	decoded chan struct{}
	content io.Reader
	spare   int // bits after it
	err     error
}

// decode unpacks a segment that starts with a block's magic number.
func (b *block) decode() {
	if b.isEnd() || b.size < magicBits+checksumBits {
		return
	}
	var rest io.Reader
	if rest, b.spare, b.err = decodeBlock(&b.segment); b.err != nil {
		return
	}
	head := bytes.NewBuffer(make([]byte, 0, min(32*len(b.bytes), mostBytes*9/8)))
	_, b.err = head.ReadFrom(io.LimitReader(rest, mostAhead))
	if b.content = head; head.Len() == mostAhead {
		b.content = io.MultiReader(head, rest)
	}
}

// A Reader reads the unpacked bytes of one stream or several. Like the bzip2 command, it
// ignores whatever follows a stream and does not start like another.
type Reader struct {
	// HasIgnored says, at the end, that something other than zeros followed the last stream.
	HasIgnored bool

	blocks   chan *block
	closed   chan struct{}
	content  io.Reader
	unended  error // follows content, if that block is whole but is the input's last segment
	started  bool
	checksum uint32 // of the stream so far
	err      error
}

// NewReader starts to read r, which must start with "BZh". It goes on until Close.
func NewReader(r io.Reader) *Reader {
	z := &Reader{blocks: make(chan *block, runtime.GOMAXPROCS(0)), closed: make(chan struct{})}
	go func() {
		defer close(z.blocks)
		for s := range segments(r) {
			b := &block{segment: s, decoded: make(chan struct{})}
			select {
			case z.blocks <- b:
			case <-z.closed:
				return
			}
			go func() {
				defer close(b.decoded)
				b.decode()
			}()
		}
	}()
	return z
}

// Close ends the work ahead, once any Read of the input has returned.
func (z *Reader) Close() error {
	close(z.closed)
	return nil
}

func (z *Reader) Read(p []byte) (n int, err error) {
	for n == 0 && z.err == nil && len(p) > 0 {
		if z.content == nil {
			z.err = z.advance()
		} else if n, z.err = z.content.Read(p); errors.Is(z.err, io.EOF) {
			z.content, z.err = nil, z.unended
		}
	}
	return n, z.err
}

func (z *Reader) next() *block {
	b := <-z.blocks
	<-b.decoded
	return b
}

// advance takes the next segment.
func (z *Reader) advance() error {
	b := z.next()
	if !z.started {
		z.started = true
		return b.headerAt(0, errStructure)
	}
	if b.isEnd() && b.size >= magicBits+checksumBits {
		return z.endStream(b)
	}
	// A magic number can also occur by chance, about once in 16 TB, and cut a block short.
	const mostChances = 3
	for first, joined := b.err, 0; b.err != nil || b.content == nil; joined++ {
		switch {
		case b.ending == io.EOF: //nolint:errorlint // Only the bare value is a clean end.
			if first != nil && joined > 0 {
				return first
			}
			return io.ErrUnexpectedEOF
		case b.ending != nil:
			return b.ending
		case joined == mostChances || b.isEnd():
			return cmp.Or(first, errStructure)
		}
		more := z.next()
		b.append(more.bytes, 0, more.size)
		b.decode()
		b.ending = more.ending
	}
	z.content, z.checksum = b.content, bits.RotateLeft32(z.checksum, 1)^b.checksum()
	if z.unended = b.ending; b.ending != nil && b.spare >= magicBits {
		z.unended = errStructure
	} else if errors.Is(b.ending, io.EOF) {
		z.unended = io.ErrUnexpectedEOF
	}
	return nil
}

func (z *Reader) endStream(b *block) error {
	if b.checksum() != z.checksum {
		return errChecksum
	}
	z.checksum = 0
	const end = magicBits + checksumBits
	next := end + int(-(b.start+end)&7)
	err := b.headerAt(next, io.EOF)
	if errors.Is(err, io.EOF) {
		var rest bitString
		rest.append(b.bytes, min(next, b.size), max(b.size-next, 0))
		z.HasIgnored = b.ending == nil || slices.ContainsFunc(rest.bytes[:rest.size/8], func(c byte) bool { return c != 0 })
	}
	return err
}

// startsHeader reports whether up to four bytes are the first of a stream's header.
func startsHeader(b []byte) bool {
	letters := min(len(b), 3)
	return string(b[:letters]) == "BZh"[:letters] && (len(b) == letters || '1' <= b[3] && b[3] <= '9')
}

// headerAt checks that the rest of a segment is a stream's header. If it does not even
// start like one, the result is otherwise.
func (s *segment) headerAt(at int, otherwise error) error {
	var rest bitString
	rest.append(s.bytes, min(at, s.size), min(max(s.size-at, 0), 32))
	switch {
	case rest.size == 0 && s.ending != nil:
		return s.ending
	case rest.size == 0 || !startsHeader(rest.bytes):
		return otherwise
	case s.ending == io.EOF: //nolint:errorlint // Only the bare value is a clean end.
		return io.ErrUnexpectedEOF
	case s.ending != nil:
		return s.ending
	case s.size != at+32:
		return errStructure
	}
	return nil
}

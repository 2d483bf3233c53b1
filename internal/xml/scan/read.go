package scan

import (
	"bytes"
	"errors"
	"io"

	"github.com/xtwig/xtwig/internal/pages"
)

// readStep is the most that one Read is asked for, so that other cores have parts to
// build meanwhile, and a context is heeded.
const readStep = 256 << 10

// An Estimator is a reader that can guess how many bytes it will have given in the end.
// Too many is better than too few.
type Estimator interface{ EstimatedSize() int64 }

// A feed reads a whole input into one buffer.
type feed struct {
	reader  io.Reader
	options Options
	bytes   []byte
	advice  pages.Advice
	err     error // why reading has ended
}

// newFeed refuses an input that is known to be too large before the memory is spent.
// It reads a file or a string whole, with one allocation.
func newFeed(r io.Reader, o Options) *feed {
	f := &feed{reader: r, options: o}
	file, size := sizeOf(r)
	switch {
	case size > o.maxSize():
		f.err = TooLarge(o)
	case size > 0:
		f.resize(size + 1) // the spare byte lets a read see the end
		if file != nil {
			f.readOnAllCores(file, int(size))
		}
		f.readUpTo(MaxSize + 1)
	}
	return f
}

func (f *feed) resize(size int64) {
	old := f.bytes
	f.bytes = pages.Make(int(min(size, f.options.maxSize()+1)))[:len(old)]
	f.advice.Give(f.bytes[:cap(f.bytes)])
	f.advice.Fetch(f.bytes, 0)
	copy(f.bytes, old)
}

// grow makes room for all the rest if the reader can guess that, and else doubles it.
func (f *feed) grow() {
	const least, mostTimes = 4 << 10, 1024 // an input's start may mislead
	size := int64(len(f.bytes))
	room := max(2*size, least)
	if r, ok := f.reader.(Estimator); ok && size > readStep {
		if estimate := r.EstimatedSize(); estimate > 0 {
			room = min(max(estimate+1, size+size/2), mostTimes*size)
		}
	}
	f.resize(room)
}

func (f *feed) read() {
	if f.err = f.options.cancelled(); f.err != nil {
		return
	}
	if len(f.bytes) == cap(f.bytes) {
		f.grow()
	}
	room := f.bytes[len(f.bytes):min(len(f.bytes)+readStep, cap(f.bytes))]
	var n int
	n, f.err = f.reader.Read(room)
	f.advice.Fetch(room[:n], readStep)
	if f.bytes = f.bytes[:len(f.bytes)+n]; int64(len(f.bytes)) > f.options.maxSize() {
		f.err = TooLarge(f.options)
	}
}

// readUpTo reads until there are so many bytes, or no more.
func (f *feed) readUpTo(size int64) {
	for f.err == nil && int64(len(f.bytes)) < size {
		f.read()
	}
}

// readAll returns the error that ended reading, unless it was the input's end.
func (f *feed) readAll() error {
	f.readUpTo(MaxSize + 1)
	if errors.Is(f.err, io.EOF) {
		return nil
	}
	return f.err
}

// ReadAll reads r to its end, within the size limit.
func ReadAll(r io.Reader, o Options) ([]byte, error) {
	f := newFeed(r, o)
	defer f.advice.Withdraw()
	if err := f.readAll(); err != nil {
		return nil, err
	}
	return f.bytes, nil
}

// Open is New for a reader. If that is long, of unknown size and UTF-8, most of it is
// left for Run to read while other cores scan. Errors are the same either way.
func Open(r io.Reader, o Options) (*Scanner, error) {
	f := newFeed(r, o)
	if f.readUpTo(o.headSize()); f.err == nil && bytes.IndexByte(f.bytes, '>') >= 0 {
		if encoding, bad := detect(f.bytes, o); bad == nil && encoding.IsUTF8() {
			if s, err := New(f.bytes, o); err == nil {
				s.feed = f
				return s, nil
			}
		}
	}
	defer f.advice.Withdraw()
	if err := f.readAll(); err != nil {
		return nil, err
	}
	return New(f.bytes, o)
}

// scanFeed scans and reads in turn. It returns when all is read, or at a fault.
func (s *Scanner) scanFeed(pos int) (int, *fault) {
	var f *fault
	for s.feed.err == nil && f == nil {
		pos, f = s.scan(pos, true, false)
		goal := int64(len(s.Raw)) + 1
		if f != nil && f.unclosed {
			// An unfinished token is lexed again from its start. Doubling keeps that linear.
			f, goal = nil, goal+int64(len(s.Text)-pos)
		}
		s.feed.readUpTo(goal)
		s.takeFeed()
	}
	return pos, f
}

func (s *Scanner) takeFeed() {
	s.Raw, s.inputSize = s.feed.bytes, int64(len(s.feed.bytes))
	s.Text = view(s.Raw[s.Encoding.Mark():])
}

// ExpectedSize returns the size that Text has, or is likely to have when all is read.
func (s *Scanner) ExpectedSize() int {
	if s.feed != nil && s.feed.err == nil {
		return cap(s.feed.bytes)
	}
	return len(s.Text)
}

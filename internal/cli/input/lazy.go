package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
)

// A lazyReader opens a member when it is first read, since an unpacker takes memory.
type lazyReader struct {
	open func() (io.Reader, error)

	mu  sync.Mutex // a reader that was given up on may still be at work
	r   io.Reader
	err error
}

func (l *lazyReader) Read(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.r == nil && l.err == nil {
		l.r, l.err = l.open()
	}
	if l.err != nil {
		return 0, l.err
	}
	n, err := l.r.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the archive %w", errCutOff)
	}
	if err != nil {
		l.end(err)
	}
	return n, err
}

// end frees the unpacker for another member.
func (l *lazyReader) end(err error) {
	if closer, ok := l.r.(io.Closer); ok && l.err == nil {
		closer.Close()
	}
	l.err = err
}

// peek returns the first bytes, and leaves them to be read.
func (l *lazyReader) peek() []byte {
	head := headOf(l)
	l.r, l.err = io.MultiReader(bytes.NewReader(head), &lazyReader{r: l.r, err: l.err}), nil
	return head
}

func (l *lazyReader) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.end(os.ErrClosed)
	return nil
}

package input

import (
	"io"
	"os"
	"slices"
)

const (
	// Blocks start small, so that a small file costs little. Each costs the waking of a core.
	firstBlock, largestBlock = 16 << 10, 1 << 20
	blocksAhead              = 4
)

// A readAhead reads on a goroutine of its own, so that unpacking overlaps parsing.
type readAhead struct {
	waiting func() // if set, is called before a Read waits
	blocks  chan block
	spare   chan []byte
	closed  chan struct{}
	current block
	used    int
}

type block struct {
	bytes []byte
	err   error
}

// newReadAhead calls open on its goroutine, and closes the result there. Unless the input
// is live, which means that a Read may wait for a writer, it passes on only full blocks.
func newReadAhead(open func() (io.ReadCloser, error), live bool) *readAhead {
	a := &readAhead{blocks: make(chan block, blocksAhead), spare: make(chan []byte, blocksAhead+2), closed: make(chan struct{})}
	go func() {
		r, err := open()
		if err != nil {
			a.blocks <- block{err: err}
			return
		}
		defer r.Close()
		for size := firstBlock; err == nil; size = min(2*size, largestBlock) {
			buffer, filled := a.buffer(size), 0
			for err == nil && filled < len(buffer) && (filled == 0 || !live) {
				var n int
				n, err = r.Read(buffer[filled:])
				filled += n
			}
			select {
			case a.blocks <- block{buffer[:filled], err}:
			case <-a.closed:
				return
			}
		}
	}()
	return a
}

func (a *readAhead) buffer(size int) []byte {
	select {
	case buffer := <-a.spare:
		if cap(buffer) >= size {
			return buffer[:size]
		}
	default:
	}
	return make([]byte, size)
}

// Buffered is not 0 if Read will return at once.
func (a *readAhead) Buffered() int { return len(a.current.bytes) - a.used + len(a.blocks) }

// peek returns the first bytes, as readHead does, and leaves them to be read.
func (a *readAhead) peek() []byte {
	for a.current.err == nil && wantsMore(a.current.bytes) {
		next := <-a.blocks
		if a.current.bytes != nil {
			next.bytes = slices.Concat(a.current.bytes, next.bytes)
		}
		a.current = next
	}
	return a.current.bytes
}

func (a *readAhead) Read(p []byte) (int, error) {
	if a.used == len(a.current.bytes) && a.current.err == nil {
		select {
		case a.spare <- a.current.bytes:
		default:
		}
		if len(a.blocks) == 0 && a.waiting != nil {
			a.waiting()
		}
		select {
		case a.current = <-a.blocks:
		case <-a.closed:
			a.current = block{err: os.ErrClosed}
		}
		a.used = 0
	}
	n := copy(p, a.current.bytes[a.used:])
	if a.used += n; a.used < len(a.current.bytes) {
		return n, nil
	}
	return n, a.current.err
}

// Close may be called during a Read, and ends it.
func (a *readAhead) Close() { close(a.closed) }

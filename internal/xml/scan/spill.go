package scan

import (
	"bytes"
	"io"
	"math"
)

// maxSpilled is far past what 32-bit node ids can number, and within any 64-bit address space.
const maxSpilled = min(1<<40, math.MaxInt-1<<20)

// A Spill gives memory that files back, for a document that may not fit in the machine's.
type Spill interface {
	// Threshold is the size of source up to which a document is sooner kept in memory.
	Threshold() int64
	// Make returns memory that is aligned for any number.
	Make(size int) ([]byte, error)
	// Keep returns all that r gives, and with an error what came before that.
	Keep(r io.Reader) ([]byte, error)
}

// ReadOrSpill is ReadAll under options that have a Spill. It returns them without that if the input is small.
func ReadOrSpill(r io.Reader, o Options) ([]byte, Options, error) {
	inMemory, threshold := o, o.Spill.Threshold()
	inMemory.Spill = nil
	switch _, size := sizeOf(r); {
	case size > o.maxSize():
		return nil, o, TooLarge(o)
	case size <= threshold:
		f := newFeed(r, inMemory)
		defer f.advice.Withdraw()
		if f.readUpTo(threshold); f.err != nil {
			err := f.readAll()
			return f.bytes, inMemory, err
		}
		r = io.MultiReader(bytes.NewReader(f.bytes), r)
	}
	src, err := o.Spill.Keep(io.LimitReader(cancellable{r, o}, o.maxSize()+1))
	return src, o, err
}

type cancellable struct {
	io.Reader
	options Options
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.options.cancelled(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p)
}

// Spill returns that of the options.
func (s *Scanner) Spill() Spill { return s.options.Spill }

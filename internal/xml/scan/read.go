package scan

import (
	"errors"
	"io"
	"slices"
)

// ReadAll reads r to its end, and refuses more than the size limit before the
// memory is spent. If sizeHint is the size of the input, it allocates once.
func ReadAll(r io.Reader, sizeHint int64, o Options) ([]byte, error) {
	const smallestBlock, largestBlock = 4 << 10, 4 << 20
	limit := o.maxSize()
	if sizeHint > limit {
		return nil, tooLarge("document", limit)
	}
	// Blocks joined once take twice the input's size; a growing slice takes more.
	var blocks [][]byte
	total, size := int64(0), int64(smallestBlock)
	if sizeHint > 0 {
		size = sizeHint + 1 // the spare byte lets the read see the end
	}
	for {
		block := make([]byte, min(size, limit+1-total))
		adviseHuge(block)
		n, err := fill(r, block)
		if total += int64(n); total > limit {
			return nil, tooLarge("document", limit)
		}
		switch atEnd := errors.Is(err, io.EOF); {
		case atEnd && blocks == nil:
			return block[:n], nil
		case atEnd:
			return slices.Concat(append(blocks, block[:n])...), nil
		case err != nil:
			return nil, err
		}
		blocks = append(blocks, block)
		size = min(max(total, smallestBlock), largestBlock)
	}
}

// fill is io.ReadFull, but keeps the end of the input apart from a reader's own
// io.ErrUnexpectedEOF, which is how a cut-off compressed file shows.
func fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n += got
	}
	return n, err
}

package disk

import (
	"context"
)

// An output appends the body of a commit. It keeps its first error, and writes nothing after that.
type output struct {
	ctx      context.Context //nolint:containedctx // It lives as long as the commit.
	file     File
	size     int    // writes end at its multiples
	at       int64  // of the next byte
	buffer   []byte // the last bytes before that
	err      error
	progress func(at int64) // may be nil

	bodySum, extentSum uint32
}

func (o *output) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0 && o.err == nil; {
		piece := rest[:min(len(rest), o.size-int(o.at%int64(o.size)))]
		o.bodySum, o.extentSum = checksum(o.bodySum, piece), checksum(o.extentSum, piece)
		if rest, o.at = rest[len(piece):], o.at+int64(len(piece)); len(piece) == o.size {
			o.writeAt(piece, o.at-int64(o.size))
		} else if o.buffer = append(o.buffer, piece...); o.at%int64(o.size) == 0 {
			o.flush()
		}
	}
	return len(p), o.err
}

func (o *output) writeAt(data []byte, at int64) {
	if o.err == nil {
		o.err = context.Cause(o.ctx)
	}
	if o.err == nil && len(data) > 0 {
		_, o.err = o.file.WriteAt(data, at)
	}
	if o.progress != nil {
		o.progress(o.at)
	}
}

func (o *output) flush() {
	o.writeAt(o.buffer, o.at-int64(len(o.buffer)))
	o.buffer = o.buffer[:0]
}

func (o *output) align(size int64) { _, _ = o.Write(make([]byte, -o.at&(size-1))) }

// gather returns the extent of what write writes to o.
func (o *output) gather(write func()) extent {
	start := o.at
	o.extentSum = 0
	write()
	return extent{start, o.at - start, o.extentSum}
}

func (o *output) put(data []byte) extent { return o.gather(func() { _, _ = o.Write(data) }) }

// end completes the commit that starts at a place.
func (o *output) end(start int64, c *record) {
	record, p := c.bytes(), preface{bodySum: o.bodySum}
	p.record = o.put(record)
	o.put(record)
	o.flush()
	o.writeAt(p.bytes(start), start)
}

func (o *output) sync() {
	if o.err == nil {
		o.err = o.file.Sync()
	}
}

package input

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/gzip"
)

// A gzipReader reads member after member. Like gzip, it accepts zeros after the last.
type gzipReader struct {
	*gzip.Reader
	packed *bufio.Reader
}

func unpackGzip(r io.Reader) (io.ReadCloser, error) {
	packed := bufio.NewReader(r)
	member, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipReader{member, packed}, nil
}

func (g gzipReader) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if err != io.EOF { //nolint:errorlint // Only the bare value is a clean end.
			return n, err
		} else if n > 0 {
			return n, nil // the next member may not have been written yet
		}
		if magic, _ := g.packed.Peek(2); string(magic) != "\x1f\x8b" && string(magic) != "\x1f" {
			return 0, skipPadding(g.packed)
		}
		if err := g.Reset(g.packed); err != nil {
			return 0, err
		}
		g.Multistream(false)
	}
}

// skipPadding returns io.EOF if only zeros remain.
func skipPadding(r *bufio.Reader) error {
	for {
		if b, err := r.ReadByte(); err != nil {
			return err
		} else if b != 0 {
			return errTrailing
		}
	}
}

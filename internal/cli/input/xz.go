package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

func unpackXZ(r io.Reader) (io.ReadCloser, error) {
	unpacked, err := xz.NewReader(&xzEnding{r: &xzGuard{r: bufio.NewReader(r)}})
	return io.NopCloser(unpacked), err
}

// An xzGuard refuses a block header that asks for more than maxWindow, which the
// library would allocate. It looks at every offset, since in a damaged file the
// library may find a block where the format has none. The header's checksum
// keeps packed data from being taken for one.
type xzGuard struct {
	r       *bufio.Reader
	cleared int // the bytes ahead at which no such header starts
}

const longestXZHeader = 1024

func (g *xzGuard) Read(p []byte) (int, error) {
	if g.cleared == 0 {
		ahead, err := g.r.Peek(2 * longestXZHeader)
		if err != nil && (err != io.EOF || len(ahead) == 0) {
			return 0, err
		}
		size := min(len(ahead), longestXZHeader)
		for i := range size {
			if xzDictionary(ahead[i:]) > maxWindow {
				return 0, errWindow
			}
		}
		g.cleared = size
	}
	n, err := g.r.Read(p[:min(len(p), g.cleared)])
	g.cleared -= n
	return n, err
}

// xzDictionary returns the dictionary size in the block header that data starts
// with, or 0 if it starts with none that the library reads (.xz format, 3.1).
func xzDictionary(data []byte) int64 {
	const hasSizes, lzma2 = 0xC0, 0x21
	end := 4 * int(data[0])
	if end == 0 || len(data) < end+crc32.Size || data[1]&^hasSizes != 0 {
		return 0
	}
	// The sizes that the flags announce come first, and then the filter's id.
	fields, filter := bytes.NewReader(data[2:end]), uint64(0)
	for range bits.OnesCount8(data[1]) + 1 {
		filter, _ = binary.ReadUvarint(fields)
	}
	properties := data[end-fields.Len() : end] // their length, and the dictionary
	if filter != lzma2 || len(properties) < 2 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return 0
	}
	size, _ := lzma.DecodeDictCap(properties[1])
	return size
}

// An xzEnding checks that a file ends as xz's footer does, in "YZ" and perhaps
// zeros. The library would accept one that is cut off between two blocks.
type xzEnding struct {
	r    io.Reader
	last [2]byte
}

func (e *xzEnding) Read(p []byte) (int, error) {
	n, err := e.r.Read(p)
	for _, b := range p[:n] {
		if b != 0 {
			e.last = [2]byte{e.last[1], b}
		}
	}
	if err == io.EOF && string(e.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/xtwig/xtwig/internal/cli/input/bzip2"
)

// A format is a kind of compression.
type format struct {
	name, extension string
	magic           string // no XML document starts with it
	unpack          func(io.Reader) (io.ReadCloser, error)
	pack            func(io.Writer) (io.WriteCloser, error) // nil if it cannot be written
}

var formats = []format{
	{
		name: "gzip", extension: ".gz", magic: "\x1f\x8b",
		unpack: unpackGzip,
		pack:   func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		name: "bzip2", extension: ".bz2", magic: "BZh",
		unpack: func(r io.Reader) (io.ReadCloser, error) { return bzip2Reader{bzip2.NewReader(r)}, nil },
	},
	{
		name: "xz", extension: ".xz", magic: "\xfd7zX",
		unpack: unpackXZ,
		pack:   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{name: "zstd", extension: ".zst", magic: "\x28\xb5\x2f\xfd", unpack: unpackZstd, pack: packZstd},
}

// errTrailing ends packed data that is whole, but is followed by something else.
var errTrailing = errors.New("trailing data")

type bzip2Reader struct{ *bzip2.Reader }

func (b bzip2Reader) Read(p []byte) (int, error) {
	n, err := b.Reader.Read(p)
	if b.HasIgnored {
		err = errTrailing
	}
	return n, err
}

// maxWindow bounds the history that a file's header may make an unpacker allocate.
// It is the zstd command's own limit, and twice what xz -9e needs.
const maxWindow = 128 << 20

var errWindow = fmt.Errorf("needs a window larger than the limit of %d MiB", maxWindow>>20)

func unpackZstd(r io.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func packZstd(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }

// readHead reads enough to tell the formats apart, or all of a shorter input.
func readHead(r io.Reader) ([]byte, error) {
	head := make([]byte, 0, tarBlock)
	for wantsMore(head) {
		room := head[len(head):cap(head)]
		if len(head) < longestMagic {
			room = head[len(head):longestMagic]
		}
		n, err := r.Read(room)
		if head = head[:len(head)+n]; errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return head, err
		}
	}
	return head, nil
}

const longestMagic = 4

// wantsMore reports whether more bytes might change what head shows. Only tar needs a whole
// block, which a document that is still being written must not wait for.
func wantsMore(head []byte) bool {
	const documentStarts = "< \t\r\n\x00\xef\xfe\xff"
	return len(head) < longestMagic || len(head) < tarBlock && strings.IndexByte(documentStarts, head[0]) < 0 && formatOf(head) == nil
}

// formatOf returns the format of a file that starts with head, or nil for a plain file.
func formatOf(head []byte) *format {
	if len(head) >= longestMagic && head[0]&0xF0 == 0x50 && string(head[1:longestMagic]) == "\x2a\x4d\x18" {
		return formatNamed(".zst") // one of the 16 skippable frames
	}
	return findFormat(func(f format) bool { return bytes.HasPrefix(head, []byte(f.magic)) })
}

// formatNamed returns the format that path's extension names, or nil.
func formatNamed(path string) *format {
	return findFormat(func(f format) bool { return strings.EqualFold(filepath.Ext(path), f.extension) })
}

func findFormat(match func(format) bool) *format {
	if i := slices.IndexFunc(formats, match); i >= 0 {
		return &formats[i]
	}
	return nil
}

// Extension returns path's extension in lower case, ignoring that of a
// compression: ".xml" for "dblp.XML.gz".
func Extension(path string) string { return strings.ToLower(filepath.Ext(Unpacked(path))) }

// Unpacked returns path without the extension of a compression.
func Unpacked(path string) string {
	if f := formatNamed(path); f != nil {
		return path[:len(path)-len(f.extension)]
	}
	return path
}

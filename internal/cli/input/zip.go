package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/klauspost/compress/zip"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

func (s *Source) isZip() bool {
	head := s.unpackedHead()
	hasLauncher := bytes.HasPrefix(head, []byte("#!")) && slices.Contains(archiveExtensions, Extension(s.path)) // as a jar may
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06")) || hasLauncher
}

// zipMembers takes a zip that is not a plain file into memory, since its directory comes last.
func (s *Source) zipMembers(r io.Reader) iter.Seq2[member, error] {
	return func(yield func(member, error) bool) {
		var whole io.ReaderAt = s.file
		size := s.size
		if !s.isPlainFile() {
			content, err := scan.ReadAll(r, scan.Options{})
			if err != nil {
				yield(member{}, err)
				return
			}
			whole, size = bytes.NewReader(content), int64(len(content))
		}
		archive, err := zip.NewReader(whole, size)
		if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
			yield(member{}, fmt.Errorf("the zip archive is damaged or cut off: %w", err))
			return
		}
		addMethods(archive)
		for _, f := range slices.SortedStableFunc(slices.Values(archive.File), func(a, b *zip.File) int { return cmp.Compare(a.Name, b.Name) }) {
			m := member{cleanName(f.Name), int64(min(f.UncompressedSize64, 1<<62)), func() (io.Reader, error) { return openZipped(f) }, true}
			if f.Mode().IsRegular() && !yield(m, nil) {
				return
			}
		}
	}
}

// addMethods adds those of the zip format's section 4.4.5 that are formats of ours.
func addMethods(archive *zip.Reader) {
	for method, extension := range map[uint16]string{12: ".bz2", 93: ".zst", 95: ".xz"} {
		archive.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser {
			return &lazyReader{open: func() (io.Reader, error) { return formatNamed(extension).unpack(bufio.NewReader(r)) }}
		})
	}
}

func openZipped(f *zip.File) (io.Reader, error) {
	const isEncrypted = 1
	if f.Flags&isEncrypted != 0 {
		return nil, errors.New("the member is encrypted")
	}
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		err = fmt.Errorf("the member is compressed by zip's method %d, which is not supported", f.Method)
	}
	return r, err
}

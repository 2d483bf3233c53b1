package input

import (
	"archive/tar"
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
)

const tarBlock = 512

// isTar checks the first header's checksum, since the oldest form of tar has no magic number.
func isTar(head []byte) bool {
	const from, to = 148, 156
	if len(head) < tarBlock {
		return false
	}
	stated, err := strconv.ParseUint(strings.Trim(string(head[from:to]), " \x00"), 8, 32)
	sum := uint64(' ' * (to - from))
	for i, b := range head[:tarBlock] {
		if i < from || i >= to {
			sum += uint64(b)
		}
	}
	return err == nil && stated == sum
}

func tarMembers(r io.Reader) iter.Seq2[member, error] {
	return func(yield func(member, error) bool) {
		buffered := bufio.NewReaderSize(r, packedBuffer)
		for archive := tar.NewReader(buffered); ; {
			header, err := archive.Next()
			switch {
			case errors.Is(err, io.EOF):
				// A checksum comes after the archive's end.
				if _, err := io.CopyN(io.Discard, buffered, packedBuffer); !errors.Is(err, io.EOF) && err != nil {
					yield(member{}, err)
				}
				return
			case errors.Is(err, io.ErrUnexpectedEOF):
				err = fmt.Errorf("the archive %w", errCutOff)
				fallthrough
			case err != nil && !errors.Is(err, tar.ErrInsecurePath):
				yield(member{}, err)
				return
			}
			isFile := header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeGNUSparse
			if isFile && !yield(member{name: cleanName(header.Name), size: header.Size, open: func() (io.Reader, error) { return archive, nil }}, nil) {
				return
			}
		}
	}
}

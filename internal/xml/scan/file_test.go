package scan

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
)

func TestAFileIsReadWholeWhateverSizeItHad(t *testing.T) {
	content := make([]byte, 3*leastPart+7)
	if _, err := rand.NewChaCha8([32]byte{}).Read(content); err != nil {
		t.Fatal(err)
	}
	size := int64(len(content))
	// It may grow or shrink after its size was taken.
	for _, hint := range []int64{size, size - 1, size + 1, 2 * leastPart, 2*size - 1, 5 * size} {
		got, err := ReadAll(&partsReader{file: bytes.NewReader(content)}, hint, Options{})
		if err != nil || !bytes.Equal(got, content) {
			t.Errorf("size %d: got %d bytes (error %v), want the file's %d", hint, len(got), err, size)
		}
	}
}

// badSector is an endless file of which one byte cannot be read.
type badSector int64

func (b badSector) ReadAt(p []byte, offset int64) (int, error) {
	if before := int64(b) - offset; before >= 0 && before < int64(len(p)) {
		return int(before), io.ErrNoProgress
	}
	return len(p), nil
}

func TestAFaultInAnyPartFailsTheRead(t *testing.T) {
	const size = 4 * leastPart
	for _, bad := range []badSector{0, size / 3, size - 1} {
		n, err := (&partsReader{file: bad}).Read(make([]byte, size))
		if n != int(bad) || !errors.Is(err, io.ErrNoProgress) {
			t.Errorf("byte %d: got %d bytes and error %v", bad, n, err)
		}
	}
}

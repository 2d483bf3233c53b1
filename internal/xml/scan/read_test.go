package scan

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xtwig/xtwig/internal/pages"
)

// A hinted reader claims to know its size.
type hinted struct {
	io.Reader
	size int
}

func (h hinted) Len() int { return h.size }

func TestReadAll(t *testing.T) {
	text := strings.Repeat("0123456789", 2000)
	size := len(text)
	for _, hint := range []int{-1, 0, 1, size - 1, size} {
		if got, err := ReadAll(hinted{iotest.HalfReader(strings.NewReader(text)), hint}, Options{MaxSize: int64(size)}); err != nil || string(got) != text {
			t.Errorf("hint %d: %d bytes and %v", hint, len(got), err)
		}
		r := strings.NewReader(text)
		_, err := ReadAll(hinted{r, hint}, Options{MaxSize: 100})
		if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Code != Limit || size-r.Len() > 101 {
			t.Errorf("hint %d: %v with %d bytes unread", hint, err, r.Len())
		}
	}
	cutOff := io.MultiReader(strings.NewReader("<r/>"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := ReadAll(cutOff, Options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a cut-off input gives %v", err)
	}
}

func TestAFileIsReadWholeWhateverSizeItHad(t *testing.T) {
	const skipped, size = 5, 3*pages.HugeSize + 7
	content, path := make([]byte, skipped+size), filepath.Join(t.TempDir(), "file")
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	// It may grow or shrink after its size was taken.
	for _, hint := range []int{size, size - 1, size + 1, 2 * pages.HugeSize, 2*size - 1, 5 * size} {
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		_, seekErr := file.Seek(skipped, io.SeekStart)
		f := &feed{reader: file}
		f.resize(int64(hint))
		f.readOnAllCores(&File{File: file}, hint)
		if err := errors.Join(seekErr, f.readAll()); err != nil || !bytes.Equal(f.bytes, content[skipped:]) {
			t.Errorf("size %d: got %d bytes (error %v), want the file's %d", hint, len(f.bytes), err, size)
		}
		f.advice.Withdraw()
	}
}

func TestAFaultAfterSomePiecesFailsTheRead(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "file"))
	if err != nil || file.Truncate(32*pages.HugeSize) != nil {
		t.Fatal(err)
	}
	if _, err := ReadAll(&File{file, func(int) { file.Close() }}, Options{}); !errors.Is(err, os.ErrClosed) {
		t.Errorf("got the error %v", err)
	}
}

// What is read meanwhile changes no error: it is the one that reading first would give.
func TestReadingWhileScanning(t *testing.T) {
	body := strings.Repeat("<a>text</a>", 100_000)
	expanding := "<!DOCTYPE r [<!ENTITY k '" + strings.Repeat("x", 1024) + "'>]><r>" + strings.Repeat("&k;", 10_000) + body + "</r>"
	for name, c := range map[string]struct {
		r    io.Reader
		want string
	}{
		"a fault, and then a failed read":   {io.MultiReader(strings.NewReader("<r></b>"+body), iotest.ErrReader(io.ErrNoProgress)), io.ErrNoProgress.Error()},
		"a fault, and then too much":        {io.MultiReader(strings.NewReader("<r></b>" + body + body + body)), "the document is larger than the size limit of 3000000 bytes"},
		"expansion that the whole pays for": {io.MultiReader(strings.NewReader(expanding)), ""},
	} {
		s, err := Open(c.r, Options{MaxSize: 3_000_000})
		if err != nil || s.feed == nil {
			t.Fatalf("%s: not left to Run, or %v", name, err)
		}
		got := ""
		if err := s.Run(&tally{}); err != nil {
			got = err.Error()
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

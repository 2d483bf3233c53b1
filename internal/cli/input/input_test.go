package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xtwig/xtwig"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func tempFile(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, data, 0o640))
	return path
}

func document(t *testing.T, xml string) *xtwig.Document {
	t.Helper()
	doc, err := xtwig.LoadString(xml)
	check(t, err)
	return doc
}

// The files in testdata were made by gzip, bzip2, xz and zstd themselves.
func TestUnpacksByContent(t *testing.T) {
	for _, f := range formats {
		packed := contents(t, "testdata/a.xml"+f.extension)
		doc, err := Load(Stdin, iotest.OneByteReader(bytes.NewReader(packed)), Options{})
		if check(t, err); doc.Root().Text() != "packed" {
			t.Errorf("%s: got %q", f.name, doc.Root().Text())
		}
		for size := len(f.magic) + 1; size < len(packed); size++ {
			if _, err := Load(Stdin, bytes.NewReader(packed[:size]), Options{}); err == nil {
				t.Errorf("%s: no error for the first %d of %d bytes", f.name, size, len(packed))
			}
		}
		_, err = Load(Stdin, bytes.NewReader(packed), Options{MaxSize: 5})
		if err == nil || !strings.Contains(err.Error(), "--max-size") {
			t.Errorf("%s: past the size limit, got %v", f.name, err)
		}
	}
}

func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// These files were made from a pipe, so that the tools kept the whole window.
func TestWindowLimit(t *testing.T) {
	for _, name := range []string{"9e.xz", "19.zst", "long.zst"} {
		doc, err := Load("testdata/window/"+name, nil, Options{})
		if check(t, err); doc.Root().Text() != "packed" {
			t.Errorf("%s: got %q", name, doc.Root().Text())
		}
	}
	window := func(name string) []byte { return contents(t, "testdata/window/"+name) }
	refused := map[string][]byte{
		"xz":              window("dict192.xz"),
		"xz with sizes":   window("dict192-threads.xz"),
		"zstd":            window("long28.zst"),
		"a later frame":   slices.Concat(contents(t, "testdata/a.xml.zst"), window("long28.zst")),
		"a 2 GiB segment": []byte("\x28\xb5\x2f\xfd\xa0\x00\x00\x00\x80\x21\x00\x00<a/>"),
	}
	// A header at each place around the end of what the guard has looked at.
	for padding := longestXZHeader - 128; padding < longestXZHeader; padding += 4 {
		refused[fmt.Sprint("a stream after padding ", padding)] = slices.Concat(contents(t, "testdata/a.xml.xz"), make([]byte, padding), window("dict192.xz"))
	}
	for name, packed := range refused {
		var err error
		spent := allocated(func() { _, err = Load(Stdin, bytes.NewReader(packed), Options{}) })
		if !errors.Is(err, errWindow) || spent > maxWindow/4 {
			t.Errorf("%s: error %v, after allocating %d bytes", name, err, spent)
		}
	}
}

func TestPlainFileCostsWhatLoadFileDoes(t *testing.T) {
	const size = 8 << 20
	path := tempFile(t, []byte("<a>"+strings.Repeat("x", size)+"</a>"))
	var done, total int64
	options := Options{Progress: func(d, t int64) { done, total = d, t }}
	var libraryErr, err error
	library := allocated(func() { _, libraryErr = xtwig.LoadFile(path) })
	ours := allocated(func() { _, err = Load(path, nil, options) })
	if check(t, errors.Join(libraryErr, err)); ours > library+size/4 {
		t.Errorf("allocated %d bytes, and LoadFile %d", ours, library)
	}
	if done != size+7 || total != size+7 {
		t.Errorf("progress ended at %d of %d", done, total)
	}
}

func TestSaveKeepsCompression(t *testing.T) {
	for _, f := range formats[:4] {
		old := contents(t, "testdata/a.xml"+f.extension)
		path := tempFile(t, old)
		_, err := Save(path, document(t, "<a>new</a>"), Saving{})
		if f.name == "bzip2" {
			if err == nil || !bytes.Equal(contents(t, path), old) {
				t.Errorf("bzip2 was not refused: %v", err)
			}
			continue
		}
		check(t, err)
		doc, err := Load(path, nil, Options{})
		if check(t, err); doc.Root().Text() != "new" || !bytes.HasPrefix(contents(t, path), []byte(f.magic)) {
			t.Errorf("%s: saved as %q", f.name, contents(t, path))
		}
	}
}

func TestSaveFollowsALinkAndKeepsTheMode(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no modes, and links need a privilege")
	}
	path, link := tempFile(t, []byte("<old/>")), filepath.Join(t.TempDir(), "link")
	check(t, os.Chmod(path, 0o751))
	check(t, os.Symlink(path, link))
	_, failed := Save(link, document(t, "<new/>"), Saving{})
	check(t, failed)
	info, err := os.Stat(path)
	if check(t, err); info.Mode() != 0o751 || string(contents(t, path)) != "<new/>" {
		t.Errorf("mode %v, and %q", info.Mode(), contents(t, path))
	}
	if _, err := os.Readlink(link); err != nil {
		t.Error("the link was replaced:", err)
	}
}

func TestFailedSaveLeavesOnlyTheOldFile(t *testing.T) {
	path, full := tempFile(t, []byte("<old/>")), errors.New("the disk is full")
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, full)
	})
	entries, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, full) || len(entries) != 1 || string(contents(t, path)) != "<old/>" {
		t.Errorf("error %v, and the folder has %v", err, entries)
	}
}

func TestFaultsAreXMLErrors(t *testing.T) {
	for _, o := range []Options{{}, {MaxSize: 2}, {MaxSize: 2, HTML: true}} {
		_, err := Load(Stdin, strings.NewReader("<r></a>"), o)
		if _, ok := errors.AsType[*xtwig.XMLError](err); !ok {
			t.Errorf("with %+v, got %#v", o, err)
		}
	}
}

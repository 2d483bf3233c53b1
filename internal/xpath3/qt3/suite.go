// Package qt3 runs suites of XPath 3.1 cases: the W3C's QT3 cases as JSON lines, and our own
// in the same format, which docs/conformance.md describes.
package qt3

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xtwig/xtwig/internal/suite"
)

// BuiltinName is the name of our own suite.
const BuiltinName = "xpath31"

const (
	plainList  = "cases.jsonl"
	packedList = plainList + ".xz"
)

//go:embed xpath31
var embedded embed.FS

// A Suite is a list of cases, and the folder of their files. Goroutines can share one.
type Suite struct {
	name   string
	folder fs.FS
	cases  []testCase
}

// Builtin gives our own suite.
func Builtin() *Suite {
	folder, _ := fs.Sub(embedded, BuiltinName) // the name is a valid path
	s, err := load(BuiltinName, folder)
	if err != nil {
		panic(err) // the files are compiled in, and the tests read them
	}
	return s
}

// Find returns the folder of a suite in this format, which is dir or the qt3 in it, if there is one.
func Find(dir string) (string, bool) {
	for _, dir := range []string{dir, filepath.Join(dir, "qt3")} {
		if list, err := fs.ReadFile(confined(dir), plainList); err == nil {
			// XPath 1.0's suites have the same file, but their answers have no kind.
			var first struct{ Expect struct{ Kind string } }
			err := json.NewDecoder(bytes.NewReader(list)).Decode(&first)
			return dir, err == nil && first.Expect.Kind != ""
		}
		if _, err := os.Stat(filepath.Join(dir, packedList)); err == nil {
			return dir, true
		}
	}
	return "", false
}

// LoadDir reads the cases of the suite in a folder. They can reach no file outside it.
func LoadDir(dir string) (*Suite, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	return load(filepath.Base(dir), confined(dir))
}

func load(name string, folder fs.FS) (*Suite, error) {
	file := plainList
	if _, err := fs.Stat(folder, file); errors.Is(err, fs.ErrNotExist) {
		file = packedList
	}
	list, err := suite.ReadFile(folder, ".", file)
	if err != nil {
		return nil, err
	}
	cases, err := parseCases(list)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return &Suite{name, folder, cases}, nil
}

// confined is a folder that not even a symbolic link can leave.
type confined string

func (dir confined) Open(name string) (fs.File, error) {
	return os.OpenInRoot(string(dir), filepath.FromSlash(name))
}

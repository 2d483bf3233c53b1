// Package suite reads the cases of a conformance suite and compares answers, in
// the format of docs/conformance.md. It knows no engine.
package suite

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/ulikunitz/xz"
)

// maxUnpacked keeps a small .xz file from filling the memory. Suites' documents
// are a hundredth of it.
const maxUnpacked = 1 << 30

// A Case is one line of a suite's cases.jsonl.
type Case struct {
	ID      string            `json:"id"`
	Doc     string            `json:"doc"` // a path from the suite's folder
	XML     *string           `json:"xml"` // instead of Doc, the document itself
	Expr    string            `json:"expr"`
	Context string            `json:"context"` // an address
	NS      map[string]string `json:"ns"`
	Vars    map[string]any    `json:"vars"` // each a string, float64 or bool
	Needs   []string          `json:"needs"`
	Note    string            `json:"note"`
	Expect  Answer            `json:"expect"`
}

// Read gives the cases of the suite in the folder dir.
func Read(fsys fs.FS, dir string) ([]Case, error) {
	content, err := fs.ReadFile(fsys, path.Join(dir, "cases.jsonl"))
	if err != nil {
		return nil, err
	}
	var cases []Case
	seen := map[string]bool{}
	for i, line := range bytes.Split(content, []byte("\n")) {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		c := Case{Context: "/"}
		if err = json.Unmarshal(line, &c); err == nil {
			err = c.check(seen)
		}
		if err != nil {
			return nil, fmt.Errorf("cases.jsonl, line %d: %w", i+1, err)
		}
		cases, seen[c.ID] = append(cases, c), true
	}
	if len(cases) == 0 {
		return nil, errors.New("cases.jsonl has no cases")
	}
	return cases, nil
}

func (c *Case) check(seen map[string]bool) error {
	switch {
	case c.ID == "":
		return errors.New(`a case needs an "id"`)
	case seen[c.ID]:
		return fmt.Errorf("the id %q is used twice", c.ID)
	case (c.Doc == "") == (c.XML == nil):
		return errors.New(`a case needs either "doc" or "xml"`)
	case c.Expect.Kind == 0:
		return errors.New(`a case needs an "expect"`)
	}
	for name, value := range c.Vars {
		switch value.(type) {
		case string, float64, bool:
		default:
			return fmt.Errorf("the variable %q is not a string, number or boolean", name)
		}
	}
	return nil
}

// Source gives the bytes of the case's document, for a suite in the folder dir.
func (c *Case) Source(fsys fs.FS, dir string) ([]byte, error) {
	if c.XML != nil {
		return []byte(*c.XML), nil
	}
	return ReadFile(fsys, dir, c.Doc)
}

// ReadFile gives the bytes of a file of the suite in the folder dir, unpacked if it ends in .xz.
func ReadFile(fsys fs.FS, dir, name string) ([]byte, error) {
	content, err := fs.ReadFile(fsys, path.Join(dir, name))
	if err != nil || !strings.HasSuffix(name, ".xz") {
		return content, err
	}
	r, err := xz.NewReader(bytes.NewReader(content))
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(r, maxUnpacked+1))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(content) > maxUnpacked {
		return nil, fmt.Errorf("%s unpacks to more than the limit of %d bytes", name, maxUnpacked)
	}
	return content, nil
}

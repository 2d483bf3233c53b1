package qt3

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// A testCase is one line of a suite's list.
type testCase struct {
	ID, Set, Note, Expr string
	Env                 environment
	Needs               []string
	Expect              assertion
}

// An environment is a case's static and dynamic context. The collations that it lists are
// left out, since all are built in.
type environment struct {
	BaseURI          string `json:"base_uri"`
	Context          *document
	Vars             map[string]variable
	Namespaces       map[string]string
	Resources        map[string]resource          // by URI
	Collections      map[string][]document        // by URI
	DecimalFormats   map[string]map[string]string `json:"decimal_formats"`
	DefaultCollation string                       `json:"default_collation"`
}

// A document is a file of the suite, and the URI that a case knows it by.
type document struct{ File, URI string }

// A variable is a document, or else the value of an expression, which may have a declared type.
type variable struct {
	document
	Select, As string
}

type resource struct {
	File, Encoding string
	MediaType      string `json:"media_type"`
}

func (c *testCase) group() string {
	group, _, _ := strings.Cut(c.Set, "-")
	return group
}

func parseCases(list []byte) ([]testCase, error) {
	var cases []testCase
	seen := map[string]bool{}
	for i, line := range bytes.Split(list, []byte("\n")) {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var c testCase
		err := json.Unmarshal(line, &c)
		if err == nil {
			err = c.check(seen)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		cases, seen[c.ID] = append(cases, c), true
	}
	if len(cases) == 0 {
		return nil, errors.New("there are no cases")
	}
	return cases, nil
}

func (c *testCase) check(seen map[string]bool) error {
	switch {
	case c.ID == "", c.Set == "":
		return errors.New(`a case needs an "id" and a "set"`)
	case seen[c.ID]:
		return fmt.Errorf("the id %q is used twice", c.ID)
	case c.Expect.Kind == "":
		return errors.New(`a case needs an "expect" that has a "kind"`)
	}
	return nil
}

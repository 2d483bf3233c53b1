package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Matcher returns the test for an element that has one of the names, as it is written.
// The prefix * stands for any or none.
func Matcher(names []string) (func(prefix, local, uri string) bool, error) {
	wanted := make([]scan.Name, len(names))
	for i, name := range names {
		rest, anyPrefix := strings.CutPrefix(name, "*:")
		prefix, local, ok := scan.SplitName(rest)
		if !ok {
			return nil, fmt.Errorf("a record is chosen by its element's name, and %q is not one", name)
		}
		if anyPrefix {
			prefix, local = "*", rest
		}
		wanted[i] = scan.Name{Prefix: prefix, Local: local}
	}
	return func(prefix, local, _ string) bool {
		return slices.ContainsFunc(wanted, func(w scan.Name) bool { return w.Local == local && (w.Prefix == prefix || w.Prefix == "*") })
	}, nil
}

package qt3

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// isSameXML compares two fragments. Unlike fn:deep-equal, it minds comments, processing
// instructions and, unless told to ignore them, prefixes and the namespaces in scope.
func isSameXML(a, b string, ignorePrefixes bool) (bool, error) {
	var forms [2]string
	for i, fragment := range []string{a, b} {
		t, err := tree.Parse([]byte("<fragment>"+fragment+"</fragment>"), scan.Options{})
		if err != nil {
			return false, err
		}
		forms[i] = canonical(t, t.FirstContent(0), ignorePrefixes)
	}
	return forms[0] == forms[1], nil
}

// canonical returns a text that is the same for nodes that are the same XML.
func canonical(t *tree.Tree, n int32, ignorePrefixes bool) string {
	name := t.Name(t.NameID(n))
	form := fmt.Sprintf("%d %q %q", t.Kind(n), name.URI, name.Local)
	if !ignorePrefixes {
		form += name.Prefix
	}
	if t.Kind(n) != tree.Element {
		return fmt.Sprintf("(%s %q)", form, t.Text(n))
	}
	var unordered, content []string
	for child := t.FirstChild(n); child != tree.None; child = t.NextSibling(child) {
		if part := canonical(t, child, ignorePrefixes); t.Kind(child) == tree.Attribute {
			unordered = append(unordered, part)
		} else {
			content = append(content, part)
		}
	}
	if !ignorePrefixes {
		for _, id := range t.Namespaces(n) {
			unordered = append(unordered, fmt.Sprintf("(%s=%q)", t.Namespace(id).Prefix, t.Namespace(id).URI))
		}
	}
	slices.Sort(unordered)
	return "(" + form + strings.Join(append(unordered, content...), "") + ")"
}

package tree

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

func parse(tb testing.TB, src string) *Tree {
	tb.Helper()
	tree, err := Parse([]byte(src), scan.Options{})
	if err != nil {
		tb.Fatalf("%.200q: %v", src, err)
	}
	return tree
}

// model prints the data model of n's subtree, a node a line.
func model(t *Tree, top int32, withIDs bool) string {
	var out strings.Builder
	var visit func(n int32, depth int)
	visit = func(n int32, depth int) {
		name := t.nameOf(n)
		fmt.Fprintf(&out, "%d %d %s {%s}%s", depth, t.Kind(n), name.Qualified, name.URI, name.Local)
		switch t.Kind(n) {
		case Element:
			var scope []string
			for _, id := range t.Namespaces(n) {
				scope = append(scope, fmt.Sprint(t.Namespace(id)))
			}
			slices.Sort(scope)
			fmt.Fprint(&out, scope)
		case Root:
		default:
			fmt.Fprintf(&out, " %q %t", t.Text(n), withIDs && t.IsID(n))
		}
		out.WriteByte('\n')
		for child := t.FirstChild(n); child != None; child = t.NextSibling(child) {
			visit(child, depth+1)
		}
	}
	visit(top, 0)
	return out.String()
}

func written(tb testing.TB, t *Tree) string {
	tb.Helper()
	var out bytes.Buffer
	if n, err := t.WriteTo(&out); err != nil || n != int64(out.Len()) {
		tb.Fatalf("WriteTo gave %d, %v, and wrote %d bytes", n, err, out.Len())
	}
	return out.String()
}

func printed(tb testing.TB, t *Tree, n int32, indent string) string {
	tb.Helper()
	var out strings.Builder
	if err := t.Write(&out, n, Layout{Indent: indent}); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

// find returns the first node called name, or with the value after a '='.
func find(tb testing.TB, t *Tree, name string) int32 {
	tb.Helper()
	for n := range t.subtree(0) {
		if t.nameOf(n).Qualified == name || t.Kind(n) > Element && "="+t.Text(n) == name {
			return n
		}
	}
	tb.Fatalf("no node %s", name)
	return None
}

// checkStructure checks that the ways of walking a tree and reading its text agree.
func checkStructure(tb testing.TB, t *Tree) {
	tb.Helper()
	var order []int32
	var visit func(n int32) string
	visit = func(n int32) string {
		order = append(order, n)
		begin, text, prev, content := len(order)-1, "", None, []int32{}
		for child := t.FirstChild(n); child != None; prev, child = child, t.NextSibling(child) {
			kind := t.Kind(child)
			if !t.Has(child) || t.Parent(child) != n || t.PrevSibling(child) != prev || kind != t.nameOf(child).Kind {
				tb.Fatalf("node %d is badly linked", child)
			}
			if kind == Text && (t.isText(prev) || t.Text(child) == "") || kind == Attribute && len(content) > 0 {
				tb.Fatalf("node %d breaks the data model", child)
			}
			if t.IsID(child) && !slices.Contains(t.IDNames(), t.NameID(child)) {
				tb.Fatalf("IDNames lacks the name of node %d", child)
			}
			if below := visit(child); kind == Text || kind == Element {
				text += below
			}
			if kind != Attribute {
				content = append(content, child)
			}
		}
		if t.LastChild(n) != prev || t.FirstContent(n) != append(content, None)[0] {
			tb.Fatalf("node %d has the wrong first or last child", n)
		}
		if t.Untouched(n) {
			if last, _ := t.Extent(n); int(last-n) != len(order)-1-begin || order[len(order)-1] != last {
				tb.Fatalf("node %d is not untouched", n)
			}
		}
		if t.Kind(n) > Element {
			text = t.leafValue(n)
		}
		simple, ok := t.SimpleText(n)
		if ok != (len(content) == 0 || len(content) == 1 && t.isText(content[0])) || ok && simple != text ||
			t.Text(n) != text || string(t.AppendText(nil, n)) != text {
			tb.Fatalf("node %d has the text %q, want %q", n, t.Text(n), text)
		}
		return text
	}
	visit(0)
	if !slices.Equal(order, slices.Collect(t.subtree(0))) || t.Count() != len(order) {
		tb.Fatalf("Count is %d, and a walk finds %d nodes", t.Count(), len(order))
	}
}

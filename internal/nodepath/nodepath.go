// Package nodepath writes the XPath that selects just one node.
package nodepath

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
)

// A Cache remembers the places of the children of large parents in one tree.
// Without it, the paths of a million siblings would take quadratic time. The
// zero Cache is ready, and goroutines may share one.
type Cache struct {
	mu       sync.Mutex
	families map[int32]map[int32]place // by parent, then by child
	ranks    map[int32]int32           // see Rank
}

// largeFamily is the number of children from which their places are kept.
const largeFamily = 64

// A place is where a node stands among its siblings.
type place struct {
	ofKind int32 // among those of its kind, from 1
	ofName int32 // among those with its local name too; 0 if it is the only one
	plain  bool  // none with that local name is in a namespace
}

// Path returns an XPath that selects just n, and needs no prefix bound.
func (c *Cache) Path(t *tree.Tree, n int32) string {
	var steps []string
	holder, isBelow := t.Holder(), false
	for ; n > holder || t.Kind(n) == tree.Attribute; n = t.Parent(n) {
		steps, isBelow = append(steps, step(t.Name(t.NameID(n)), c.placeOf(t, n))), t.Kind(n) != tree.Attribute
	}
	// Only steps up from a record's element reach its ancestors.
	if n != 0 && (n != holder || !isBelow) {
		for ancestor := holder; ancestor >= n; ancestor = t.Parent(ancestor) {
			steps = append(steps, "..")
		}
		steps = append(steps, "*")
	}
	slices.Reverse(steps)
	return "/" + strings.Join(steps, "/")
}

// NamespaceStep returns what to add to an element's path for a namespace node.
func NamespaceStep(prefix string) string {
	if prefix == "" {
		return "/namespace::*[not(name())]"
	}
	return "/namespace::" + prefix
}

func step(name *tree.Name, at place) string {
	var test string
	position := at.ofName
	switch name.Kind {
	case tree.Text:
		test = "text()"
	case tree.Comment:
		test = "comment()"
	case tree.ProcInst:
		test, position = "processing-instruction()", at.ofKind
	default:
		switch test = name.Local; {
		case !isName(test): // HTML allows such names
			test, position = "*", at.ofKind
		case name.Prefix == "xml" && position == 0:
			test = name.Qualified
		case !at.plain:
			test = "*:" + test
		}
		if name.Kind == tree.Attribute {
			test = "@" + test
		}
	}
	if position == 0 {
		return test
	}
	return test + "[" + strconv.Itoa(int(position)) + "]"
}

// isName reports whether s reads as a name test for itself.
func isName(s string) bool {
	if s != "" && strings.TrimLeft(s, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_") == "" {
		return true
	}
	e, _ := parser.Parse(s)
	p, ok := e.(*parser.Path)
	return ok && s != "*" && len(p.Steps) == 1 && p.Steps[0].Test.Local == s
}

func (c *Cache) placeOf(t *tree.Tree, n int32) place {
	parent, name := t.Parent(n), t.Name(t.NameID(n))
	at, namesakes, seen := place{plain: true}, int32(0), 0
	var ofKind int32
	for s := t.FirstChild(parent); s != tree.None; s = t.NextSibling(s) {
		if seen++; seen > largeFamily {
			return c.family(t, parent)[n]
		}
		other := t.Name(t.NameID(s))
		if other.Kind != name.Kind {
			continue
		}
		if ofKind++; other.Local == name.Local {
			namesakes, at.plain = namesakes+1, at.plain && other.URI == ""
		}
		if s == n {
			at.ofKind, at.ofName = ofKind, namesakes
		}
	}
	if namesakes == 1 {
		at.ofName = 0
	}
	return at
}

// family is placeOf for all the children of a parent at once.
func (c *Cache) family(t *tree.Tree, parent int32) map[int32]place {
	c.mu.Lock()
	defer c.mu.Unlock()
	if places := c.families[parent]; places != nil {
		return places
	}
	type key struct {
		kind  tree.Kind
		local string
	}
	var ofKind [tree.Namespace]int32
	places, namesakes, inNamespace := map[int32]place{}, map[key]int32{}, map[key]bool{}
	for s := t.FirstChild(parent); s != tree.None; s = t.NextSibling(s) {
		name := t.Name(t.NameID(s))
		k := key{name.Kind, name.Local}
		ofKind[k.kind]++
		namesakes[k]++
		inNamespace[k] = inNamespace[k] || name.URI != ""
		places[s] = place{ofKind: ofKind[k.kind], ofName: namesakes[k]}
	}
	for s, at := range places {
		name := t.Name(t.NameID(s))
		k := key{name.Kind, name.Local}
		if at.plain = !inNamespace[k]; namesakes[k] == 1 {
			at.ofName = 0
		}
		places[s] = at
	}
	if c.families == nil {
		c.families = map[int32]map[int32]place{}
	}
	c.families[parent] = places
	return places
}

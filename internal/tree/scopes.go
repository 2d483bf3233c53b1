package tree

import (
	"slices"
	"sync"
)

// A scopeCache has the namespaces in scope on a few recent elements of one
// snapshot. Callers go through neighbours in turn, and without it each would climb
// to the root and read every declaration on the way.
type scopeCache struct {
	mu     sync.Mutex
	recent []scope // the latest first
}

type scope struct {
	element  int32
	bindings []int32
}

const recentScopes = 8

func (c *scopeCache) find(element int32) []int32 {
	for i, s := range c.recent {
		if s.element == element {
			copy(c.recent[1:], c.recent[:i])
			c.recent[0] = s
			return s.bindings
		}
	}
	return nil
}

func (c *scopeCache) add(element int32, bindings []int32) {
	if c.find(element) == nil {
		c.recent = slices.Insert(c.recent[:min(len(c.recent), recentScopes-1)], 0, scope{element, bindings})
	}
}

// Namespaces returns the ids of the bindings in scope on an element, in
// ascending order. The caller must not change the slice.
func (t *Tree) Namespaces(element int32) []int32 {
	if len(t.doc.bindings.list.all()) == 0 || element == 0 {
		return onlyXML
	}
	c := &t.scopes
	c.mu.Lock()
	defer c.mu.Unlock()
	// Climb to an element whose scope is known, noting those that declare.
	var declaring []int32
	var known []int32
	parent := t.Parent(element)
	for n := parent; known == nil; n = t.Parent(n) {
		if n == 0 {
			known = onlyXML
		} else if known = c.find(n); known == nil && len(t.declared(n)) > 0 {
			declaring = append(declaring, n)
		}
	}
	if len(declaring) > 0 {
		known = t.within(known, declaring...)
		c.add(declaring[0], known)
	}
	c.add(parent, known)
	if len(t.declared(element)) > 0 {
		known = t.within(known, element)
	}
	return known
}

// within returns a scope as the declarations of some elements, the innermost
// first, leave it.
func (t *Tree) within(outer []int32, elements ...int32) []int32 {
	ids, seen := make([]int32, 0, len(outer)+1), map[string]bool{}
	add := func(id int32) {
		if b := t.Namespace(id); !seen[b.Prefix] && b.URI != "" {
			ids = append(ids, id)
		}
	}
	for _, n := range elements {
		for _, d := range t.declared(n) {
			add(d.binding)
			seen[t.Namespace(d.binding).Prefix] = true
		}
	}
	for _, id := range outer {
		add(id)
	}
	slices.Sort(ids)
	return ids
}

// RootNamespaces returns the default namespace of the root element, if any. For a record
// with ancestors that is its own element's, and outer is the outermost one's.
func (t *Tree) RootNamespaces() (own, outer string) {
	own = t.defaultBelow(t.Holder())
	if t.Holder() == 0 {
		return own, own
	}
	return own, t.defaultBelow(0)
}

// defaultBelow returns the default namespace of the first element in parent.
func (t *Tree) defaultBelow(parent int32) string {
	for n := t.FirstChild(parent); n != None; n = t.NextSibling(n) {
		if t.Kind(n) == Element {
			return t.resolve(n, "")
		}
	}
	return ""
}

// Package tree stores a document's nodes, edits them and writes them out.
//
// Loaded nodes lie in pointer-free columns, numbered in preorder from the root
// node's 0, with attributes as the leading children of their element. The
// columns never change: an edit gives a new Tree, whose overlay holds records
// for the nodes that differ.
package tree

import (
	"iter"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// None stands for no node.
const None int32 = -1

// Kind is a kind of node.
type Kind uint8

// The kinds of node. A Tree stores no Namespace nodes: see Namespaces.
const (
	Root      = Kind(scan.Root)
	Element   = Kind(scan.Element)
	Attribute = Kind(scan.Attribute)
	Text      = Kind(scan.Text)
	Comment   = Kind(scan.Comment)
	ProcInst  = Kind(scan.ProcInst)
	Namespace = Kind(scan.Namespace)
)

// Tree is an immutable snapshot of a document. Goroutines may share it.
type Tree struct {
	columns // a copy of the document's, to save the hot path a load
	edits   *overlay
	doc     *document
	scopes  scopeCache
	manner  *Manner // see In
}

// A document is what all the snapshots of one load share.
type document struct {
	store
	loaded     Tree
	names      *nameTable
	bindings   *bindingTable
	prefixes   prefixCache
	options    *scan.Options
	nextID     atomic.Int64 // for inserted nodes
	lines      lineIndex
	summary    *summary.Summary
	summarised sync.Once
	holder     int32   // see Tree.Holder
	page       Page    // nil unless it was read from HTML
	verbatim   bool    // the source is a whole document, which WriteTo can copy
	stored     *stored // nil unless it was taken from a store
}

// Len returns the number of loaded nodes.
func (t *Tree) Len() int { return len(t.flags) }

// Count returns the number of nodes in this snapshot.
func (t *Tree) Count() int {
	if t.edits == nil {
		return len(t.flags)
	}
	return t.edits.count
}

// SourceSize returns the size in bytes of the text that was loaded.
func (t *Tree) SourceSize() int {
	if t.doc.verbatim {
		return len(t.doc.source.Raw)
	}
	return max(len(t.text), len(t.decoded))
}

// Loaded returns the unedited snapshot.
func (t *Tree) Loaded() *Tree { return &t.doc.loaded }

// Has reports whether n is a node of this snapshot.
func (t *Tree) Has(n int32) bool {
	loaded := uint(n) < uint(len(t.flags))
	if t.edits == nil || n < 0 {
		return loaded
	}
	leaf := t.edits.leaf(n)
	return leaf.deleted&bit(n) == 0 && (loaded || leaf.records[n%fanOut] != nil)
}

// Untouched reports whether n is a loaded node whose subtree is as it was loaded.
// Its siblings may have changed.
func (t *Tree) Untouched(n int32) bool { return t.edits == nil || t.edits.untouched(n) }

// Extent returns the last node in a loaded node's subtree, and its level, both
// as they were loaded.
func (t *Tree) Extent(n int32) (last, level int32) { return t.lastOf(n), int32(t.level[n]) }

// Kind returns the kind of n.
func (t *Tree) Kind(n int32) Kind {
	if int(n) < len(t.flags) {
		return Kind(t.flags[n] & kindMask)
	}
	return t.edits.kind(n)
}

// NameID returns the number of n's kind and name: see Name.
func (t *Tree) NameID(n int32) int32 {
	if t.edits == nil {
		return t.name[n]
	}
	return t.editedName(n)
}

// Parent returns the parent of n, or None.
func (t *Tree) Parent(n int32) int32 {
	if int(n) < len(t.parent) {
		return min(t.parent[n], n-1) // no edit moves a node; a call of parentOf would stop this being inlined
	}
	return t.edits.parent(n)
}

// FirstChild returns the first attribute or child of n, or None.
func (t *Tree) FirstChild(n int32) int32 {
	if r := t.record(n); r != nil {
		return r.first
	}
	return t.firstChild(n)
}

// LastChild returns the last child of n, or else its last attribute, or None.
func (t *Tree) LastChild(n int32) int32 {
	if r := t.record(n); r != nil {
		return r.last
	}
	return t.lastChild(n)
}

// NextSibling returns the node after n among its parent's attributes and children, or None.
func (t *Tree) NextSibling(n int32) int32 {
	if r := t.record(n); r != nil {
		return r.next
	}
	return t.nextSibling(n)
}

// PrevSibling returns the node before n among its parent's attributes and children, or None.
func (t *Tree) PrevSibling(n int32) int32 {
	if r := t.record(n); r != nil {
		return r.prev
	}
	return t.prevSibling(n)
}

// Attribute returns n's attribute with that NameID, or None. It gives up, and
// reports false, if edits have touched n or there are over most to look at.
func (t *Tree) Attribute(n, name int32, most int) (attribute int32, sure bool) {
	if !t.Untouched(n) {
		return None, false
	}
	for a, last := n+1, t.last[n]; a <= last && t.kind(a) == Attribute; a++ {
		if t.name[a] == name {
			return a, true
		}
		if int(a-n) >= most {
			return None, false
		}
	}
	return None, true
}

// FirstContent returns the first child of n that is not an attribute, or None.
func (t *Tree) FirstContent(n int32) int32 {
	if t.Untouched(n) {
		return t.childAt(n, t.afterAttributes(n))
	}
	child := t.FirstChild(n)
	for child != None && t.Kind(child) == Attribute {
		child = t.NextSibling(child)
	}
	return child
}

// IsID reports whether an attribute is xml:id or has the DTD's type ID.
func (t *Tree) IsID(attr int32) bool { return t.flagsOf(attr)&isID != 0 }

func (t *Tree) record(n int32) *record {
	if t.edits == nil {
		return nil
	}
	return t.edits.record(n)
}

// editedName is kept out of line so that NameID is inlined.
//
//go:noinline
func (t *Tree) editedName(n int32) int32 {
	if r := t.edits.record(n); r != nil {
		return r.name
	}
	return t.name[n]
}

func (t *Tree) flagsOf(n int32) flags {
	if r := t.record(n); r != nil {
		return r.flags
	}
	return t.flags[n]
}

// attributes yields an element's attributes.
func (t *Tree) attributes(element int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for a := t.FirstChild(element); a != None && t.Kind(a) == Attribute && yield(a); {
			a = t.NextSibling(a)
		}
	}
}

// subtree yields n and all below it, attributes too, in document order.
func (t *Tree) subtree(top int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for n := top; n != None; {
			next := None
			if t.Untouched(n) {
				for m, last := n, t.lastOf(n); m <= last; m++ {
					if !yield(m) {
						return
					}
				}
			} else if next = t.FirstChild(n); !yield(n) {
				return
			}
			for ; next == None && n != top; n = t.Parent(n) {
				next = t.NextSibling(n)
			}
			n = next
		}
	}
}

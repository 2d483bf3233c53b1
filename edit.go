package xtwig

import (
	"io"
	"strings"

	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
)

// An Editor makes the changes of one [Document.Edit]. Its methods take the nodes
// of the document being edited. One that fails changes nothing, and returns an
// [*EditError]. An Editor belongs to one goroutine, and ends with its Edit.
//
// Text nodes that come to stand side by side merge when the Edit ends, so until
// then each node means just what it meant in the document being edited.
type Editor struct {
	original *Document // nil once the edit has ended
	batch    *snapshot.Batch
	manner   *tree.Manner
	placed   *[]int32 // by the latest change; a pointer, since an Editor is comparable
}

// A Position is a place relative to a node.
type Position uint8

// The places at which [Editor.Insert] can insert.
const (
	Before Position = iota
	After
	FirstChild
	LastChild
)

// Edit returns a new document with the changes that change makes. It shares
// nearly all its memory with d, indexes included, and costs time in proportion
// to the changes unless the scheme relabels. d stays as it was, and
// goroutines may query and edit it meanwhile.
//
// If change returns an error, so does Edit. The scheme labels all the changes
// together at the end, and may refuse with a [*labels.LimitError].
func (d *Document) Edit(change func(*Editor) error) (_ *Document, err error) {
	defer d.Root().guard().Catch(&err)
	e := &Editor{original: d, batch: d.inner().Snapshot().Begin(), manner: new(tree.Manner), placed: new([]int32)}
	defer func() { e.original = nil }()
	if change != nil {
		if err := change(e); err != nil {
			return nil, err
		}
	}
	next, report, err := e.batch.Commit()
	if err != nil {
		return nil, publicError(err)
	}
	return public(d.inner().Successor(next, report.Relabelled)), nil
}

// Insert puts the nodes of an XML fragment at a place. The fragment may have
// several nodes or bare text. It sees the namespaces in scope there, and the
// DTD's entities, defaults and ID types.
func (e *Editor) Insert(at Node, where Position, xml string) error {
	return e.apply(at, func(t *tree.Tree, n int32) (*tree.Tree, tree.Change, error) {
		return t.Insert(n, tree.Where(where), xml)
	})
}

// Add is [Editor.Insert] for fragments that are built from Go values, and returns what it has inserted.
func (e *Editor) Add(at Node, where Position, fragments ...Fragment) (Placed, error) {
	var xml strings.Builder
	for _, f := range fragments {
		if f.err == nil && f.isAttribute {
			return Placed{}, &EditError{Code: EditWrongKind, Message: "an attribute belongs in NewElement; SetAttr gives one to an element"}
		} else if f.err != nil {
			return Placed{}, f.err
		}
		xml.WriteString(f.xml)
	}
	return e.result(e.Insert(at, where, xml.String()))
}

// Move takes a node, with everything in it, to a place, and returns it there. It keeps its markup
// and its namespaces. To [Document.Find] it is a new node. An attribute moves into an element.
func (e *Editor) Move(n, to Node, where Position) (Placed, error) {
	if err := e.check(to); err != nil {
		return Placed{}, err
	}
	return e.result(e.apply(n, func(t *tree.Tree, n int32) (*tree.Tree, tree.Change, error) {
		return t.Move(n, to.inner().ID(), tree.Where(where))
	}))
}

// Placed are the outermost nodes that an [Editor] has added or moved.
type Placed struct {
	original *Document
	ids      []int32
}

func (e *Editor) result(err error) (Placed, error) {
	if err != nil {
		return Placed{}, err
	}
	return Placed{e.original, *e.placed}, nil
}

// In returns the nodes in the document that the edit has made, or in a later one. It leaves out
// any that has been deleted or moved since, and text that has merged into older text beside it.
func (p Placed) In(edited *Document) (nodes []Node) {
	for _, id := range p.ids {
		if n, ok := edited.Find(p.original.Root().at(id)); ok {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// SetTidy says whether the changes that follow keep the document's layout. What is inserted or
// moved among elements then lines up with its siblings, in the document's own indentation; a
// deleted node takes its line with it; and text that was CDATA stays so. Mixed content and
// xml:space="preserve" are left alone. The white space beside a change may become a new node.
func (e *Editor) SetTidy(tidy bool) {
	if e.original != nil {
		e.manner.Tidy = tidy
	}
}

// BindPrefix lets the fragments and names that follow use a prefix. They are written with
// the prefix that the document has for the namespace there, or else declare one.
func (e *Editor) BindPrefix(prefix, uri string) {
	if e.original != nil {
		put(&e.manner.Bound, prefix, uri)
	}
}

// Delete removes a node and everything in it. An attribute that has a default
// gets that back.
func (e *Editor) Delete(n Node) error { return e.apply(n, (*tree.Tree).Delete) }

// Replace puts the nodes of an XML fragment in the place of n.
func (e *Editor) Replace(n Node, xml string) error {
	return e.applyText(n, (*tree.Tree).Replace, xml)
}

// SetText sets the value of an attribute, text, comment or instruction, or makes
// text the whole content of an element. It is text, never markup.
func (e *Editor) SetText(n Node, text string) error {
	return e.applyText(n, (*tree.Tree).SetText, text)
}

// SetAttr gives an element an attribute, or a new value for one. The name's
// prefix must be in scope. The names xmlns and xmlns:p declare a namespace, and
// the names below that use it follow.
func (e *Editor) SetAttr(element Node, name, value string) error {
	return e.apply(element, func(t *tree.Tree, n int32) (*tree.Tree, tree.Change, error) {
		return t.SetAttr(n, name, value)
	})
}

// RemoveAttr is [Editor.Delete] for an element's attribute, if it has that one.
func (e *Editor) RemoveAttr(element Node, name string) error {
	return e.applyText(element, (*tree.Tree).RemoveAttr, name)
}

// Rename gives an element, attribute or instruction a new name, read with the
// namespaces in scope there.
func (e *Editor) Rename(n Node, name string) error { return e.applyText(n, (*tree.Tree).Rename, name) }

func (e *Editor) applyText(n Node, edit func(*tree.Tree, int32, string) (*tree.Tree, tree.Change, error), text string) error {
	return e.apply(n, func(t *tree.Tree, n int32) (*tree.Tree, tree.Change, error) { return edit(t, n, text) })
}

func (e *Editor) apply(n Node, edit func(*tree.Tree, int32) (*tree.Tree, tree.Change, error)) error {
	if err := e.check(n); err != nil {
		return err
	}
	t, change, err := edit(e.batch.Tree().In(e.manner), n.inner().ID())
	*e.placed = change.Placed
	return publicError(e.batch.Add(t, change, err))
}

func (e *Editor) check(n Node) error {
	switch {
	case e.original == nil:
		return &EditError{Code: EditNoSuchNode, Message: "the edit has ended"}
	case n == Node{}:
		return &EditError{Code: EditNoSuchNode, Message: "the zero Node is in no document"}
	case n.Document() != e.original && e.original.inner().Snapshot().Related(n.inner().Document().Snapshot()):
		return &EditError{Code: EditNoSuchNode, Message: "the node belongs to another snapshot; Document.Find gives this one's"}
	case n.Document() != e.original:
		return &EditError{Code: EditNoSuchNode, Message: "the node belongs to another document"}
	case n.isNamespace():
		return &EditError{Code: EditWrongKind, Message: "a namespace node cannot be edited; set the xmlns attribute that declares it"}
	}
	return nil
}

// Relabelled returns how many surviving nodes' labels the [Document.Edit] that
// made d changed. Under a dynamic scheme, such as the default, it is 0.
func (d *Document) Relabelled() int { return d.inner().Relabelled() }

// Find returns d's version of a node from another snapshot of the same loaded
// document, older or newer. It reports false if d does not have that node.
func (d *Document) Find(n Node) (Node, bool) {
	id, snapshot := n.inner().ID(), d.inner().Snapshot()
	if n == (Node{}) || !snapshot.Related(n.inner().Document().Snapshot()) || !snapshot.Tree.Has(id) {
		return Node{}, false
	}
	found := d.inner().Node(id)
	if binding, ok := n.inner().Binding(); ok {
		found = found.WithBinding(binding)
	}
	return Node{found}, true
}

// Compact returns d as if it had been written out and loaded again: with fresh
// labels, and nothing held for deleted nodes. [Document.Find] does not reach
// across it; [Node.Path] does.
func (d *Document) Compact() (_ *Document, err error) {
	defer d.Root().guard().Catch(&err)
	t, err := d.inner().Tree().Reload()
	if err != nil {
		return nil, publicError(err)
	}
	return label(t, &loadConfig{Scheme: d.inner().Snapshot().Order.Scheme(), Tuning: *d.inner().Tuning()})
}

// WriteTo writes the document's source, in its own encoding, changed only where
// it was edited. That of an HTML page is HTML.
func (d *Document) WriteTo(w io.Writer) (int64, error) { return d.inner().Tree().WriteTo(w) }

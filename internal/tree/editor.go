package tree

import (
	"fmt"
	"math"
	"slices"
)

// Change says what one edit did.
type Change struct {
	Deleted, Inserted []int32 // every node
	Renamed           []int32 // surviving nodes whose NameID changed
	Revalued          []int32 // surviving leaves whose value changed, or whether they are IDs
	Seams             []int32 // text nodes that now have text beside them, for MergeText
	Placed            []int32 // the outermost of the nodes that the caller has inserted or moved
}

// EditCode says why an edit was refused.
type EditCode uint8

// The reasons for refusing an edit.
const (
	BadFragment       EditCode = iota + 1 // not well-formed
	UnboundPrefix                         // a prefix that is not declared at that place
	NoSuchNode                            // a deleted node, or one of another document
	SecondRoot                            // the document would have two root elements
	NoRoot                                // the document would have none
	WrongKind                             // the edit does not apply to that kind of node, or at that place
	RepeatedAttribute                     // an element would have two attributes of one name
	IllegalName                           // not a qualified name, or a reserved one
	IllegalText                           // a character or sequence that XML forbids there
	Unencodable                           // the document's encoding lacks a character, where no reference can stand
	Limit                                 // too deep, too large, or too much expansion
)

// EditError is the refusal of an edit.
type EditError struct {
	Code    EditCode
	Message string
	Err     error // the cause, such as a fragment's *scan.Error, or nil
}

func (e *EditError) Error() string {
	if e.Err == nil {
		return e.Message
	}
	return e.Message + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *EditError) Unwrap() error { return e.Err }

func refuse(code EditCode, format string, args ...any) error {
	return &EditError{Code: code, Message: fmt.Sprintf(format, args...)}
}

// An editor makes one snapshot from another. Its Tree is the new one, which it
// changes in place until the edit is over.
type editor struct {
	*Tree
	Manner
	base       *overlay
	change     Change
	redeclared bool // namespace declarations have changed
}

// edit applies an operation on node n to a new snapshot, and drops that on an error.
func (t *Tree) edit(n int32, operation func(*editor) error) (*Tree, Change, error) {
	if !t.Has(n) {
		return nil, Change{}, refuse(NoSuchNode, "the node is not in the document; an earlier edit may have deleted it")
	}
	base := t.overlay()
	e := &editor{Tree: &Tree{columns: t.columns, edits: base.fork(), doc: t.doc}, base: base}
	if t.manner != nil {
		e.Manner = *t.manner
	}
	if err := operation(e); err != nil {
		return nil, Change{}, err
	}
	if err := e.checkRecord(n); err != nil {
		return nil, Change{}, err
	}
	e.edits.reserved = int32(min(t.doc.nextID.Load(), math.MaxInt32))
	e.edits.count += len(e.change.Inserted) - len(e.change.Deleted)
	e.change.Renamed = e.survivors(e.change.Renamed, func(n int32) bool { return t.Has(n) && t.NameID(n) != e.NameID(n) })
	e.change.Revalued = e.survivors(e.change.Revalued, t.Has)
	if e.redeclared {
		e.edits.prefixes = new(prefixCache)
	}
	return e.Tree, e.change, nil
}

// overlay returns t's edits, or else an empty overlay.
func (t *Tree) overlay() *overlay {
	if t.edits == nil {
		return &overlay{count: t.Len(), loaded: int32(t.Len()), reserved: int32(t.Len())}
	}
	return t.edits
}

// survivors returns, once each, the nodes that are still there and that keep accepts.
func (e *editor) survivors(nodes []int32, keep func(int32) bool) []int32 {
	slices.Sort(nodes)
	return slices.DeleteFunc(slices.Compact(nodes), func(n int32) bool { return !e.Has(n) || !keep(n) })
}

// own returns n's record for writing.
func (e *editor) own(n int32) *record {
	slot := &e.edits.ownLeaf(n, e.base).records[digit(n, 0)]
	if *slot == nil {
		s := &e.doc.store
		*slot = &record{
			parent: s.parentOf(n), first: s.firstChild(n), last: s.lastChild(n), prev: s.prevSibling(n), next: s.nextSibling(n),
			name: s.name[n], flags: s.flags[n], origin: origin{s, n}, declared: s.declaredOn(n),
		}
	}
	return own(slot, e.base.record(n))
}

// alter is own for a change to the node itself or its children, and not just to
// its neighbours. It marks the node and its ancestors as touched.
func (e *editor) alter(n int32) *record {
	for a := n; a != None && e.edits.leaf(a).touched&bit(a) == 0; a = e.Parent(a) {
		e.edits.ownLeaf(a, e.base).touched |= bit(a)
	}
	return e.own(n)
}

// reserve returns the first of count ids that no snapshot has used.
func (e *editor) reserve(count int) (int32, error) {
	end := e.doc.nextID.Add(int64(count))
	if end > math.MaxInt32 {
		return None, refuse(Limit, "the document has used up its node ids; compact it")
	}
	return int32(end - int64(count)), nil
}

// put makes r the record of the new node n.
func (e *editor) put(n int32, r *record) {
	e.edits.ownLeaf(n, e.base).records[digit(n, 0)] = r
	e.change.Inserted = append(e.change.Inserted, n)
	e.redeclared = e.redeclared || len(r.declared) > 0
}

// A gap is a place among a node's attributes and children.
type gap struct{ parent, prev, next int32 }

func (e *editor) gapAfter(parent, prev int32) gap {
	if prev == None {
		return gap{parent, None, e.FirstChild(parent)}
	}
	return gap{parent, prev, e.NextSibling(prev)}
}

func (e *editor) gapBefore(parent, next int32) gap {
	if next == None {
		return gap{parent, e.LastChild(parent), None}
	}
	return gap{parent, e.PrevSibling(next), next}
}

// link makes g's two sides neighbours.
func (e *editor) link(g gap) {
	parent := e.alter(g.parent)
	if g.prev == None {
		parent.first = g.next
	} else {
		e.own(g.prev).next = g.next
	}
	if g.next == None {
		parent.last = g.prev
	} else {
		e.own(g.next).prev = g.prev
	}
}

// attach links the new node n into g, and returns the gap after it.
func (e *editor) attach(g gap, n int32) gap {
	e.link(gap{g.parent, g.prev, n})
	g.prev = n
	e.link(g)
	return g
}

// addLeaf makes a text or an attribute in g, and returns it.
func (e *editor) addLeaf(g gap, f flags, name int32, value string) (int32, error) {
	n, err := e.reserve(1)
	if err == nil {
		e.put(n, &record{parent: g.parent, first: None, last: None, name: name, flags: f, value: &rope{text: value}})
		e.attach(g, n)
	}
	return n, err
}

// remove deletes n's subtree, and returns the gap that it leaves.
func (e *editor) remove(n int32) gap {
	g := gap{e.Parent(n), e.PrevSibling(n), e.NextSibling(n)}
	before := len(e.change.Deleted)
	e.change.Deleted = slices.AppendSeq(e.change.Deleted, e.subtree(n))
	for _, m := range e.change.Deleted[before:] {
		e.redeclared = e.redeclared || len(e.declared(m)) > 0
		e.edits.drop(m, e.base)
	}
	e.link(g)
	return g
}

func (e *editor) setValue(n int32, value *rope) {
	r := e.alter(n)
	r.value = value
	// It needs its fragment no more, except at the top, for the white space around it.
	if r.parent != 0 && e.isGraft(n) {
		r.origin = origin{}
	}
	e.change.Revalued = append(e.change.Revalued, n)
}

func (e *editor) setName(n int32, name Name) {
	if id := e.doc.names.intern(name); id != e.NameID(n) {
		e.alter(n).name = id
		e.change.Renamed = append(e.change.Renamed, n)
	}
}

// originOf returns n as it was parsed.
func (t *Tree) originOf(n int32) origin {
	if r := t.record(n); r != nil {
		return r.origin
	}
	return origin{&t.doc.store, n}
}

// editedValue returns what an edit has made of n's value, or nil.
func (t *Tree) editedValue(n int32) *rope {
	if r := t.record(n); r != nil {
		return r.value
	}
	return nil
}

// isGraft reports whether n was not parsed along with its parent.
func (t *Tree) isGraft(n int32) bool { return t.originOf(n).store != t.originOf(t.Parent(n)).store }

func (t *Tree) isText(n int32) bool { return n != None && t.Kind(n) == Text }

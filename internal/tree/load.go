package tree

import (
	"io"
	"math"

	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// maxNodes leaves half of the ids that an int32 can hold for inserted nodes.
// On a 32-bit system the address space sets a lower limit.
const maxNodes = min(1<<30, math.MaxInt/(nodeSize+1))

var (
	errTooManyNodes = &scan.Error{Code: scan.Limit, Message: "the document has more nodes or text than the size limit of 32-bit offsets allows"}
	errLongValue    = &scan.Error{Code: scan.Limit, Message: "one node's text is past the size limit of 4 GiB"}
)

// Parse loads an XML document. It keeps src, and never writes to it.
func Parse(src []byte, o scan.Options) (*Tree, error) {
	if o.Repaired != nil {
		return parseOrRepair(src, o)
	}
	scanner, err := scan.New(src, o)
	if err != nil {
		return nil, err
	}
	return load(scanner, o)
}

// parseOrRepair leaves a sound document as it is, in its own encoding.
func parseOrRepair(src []byte, o scan.Options) (*Tree, error) {
	var warnings []*scan.Error
	exact := o
	exact.Repaired, exact.Warn = nil, func(e *scan.Error) { warnings = append(warnings, e) }
	t, err := Parse(src, exact)
	if scan.IsDamage(err) {
		if src, err = scan.Repair(src, o); err != nil {
			return nil, err
		}
		o.Repaired, o.Encoding, o.MaxSize = nil, "", 0
		return Parse(src, o)
	}
	for i := 0; i < len(warnings) && o.Warn != nil; i++ {
		o.Warn(warnings[i])
	}
	return t, err
}

// Read is Parse for a reader.
func Read(r io.Reader, o scan.Options) (*Tree, error) {
	if o.Spill != nil {
		src, o, err := scan.ReadOrSpill(r, o)
		if err != nil {
			return nil, err
		}
		return Parse(src, o)
	}
	if o.Repaired != nil {
		src, err := scan.ReadAll(r, o)
		if err != nil {
			return nil, err
		}
		return parseOrRepair(src, o)
	}
	scanner, err := scan.Open(r, o)
	if err != nil {
		return nil, err
	}
	return load(scanner, o)
}

func load(scanner *scan.Scanner, o scan.Options) (*Tree, error) {
	doc := newDocument(o)
	doc.verbatim = true
	err := doc.parse(&doc.store, scanner)
	if err == nil {
		return doc.publish(), nil
	}
	if _, differs := scanner.Encoding.Uncorrected(); differs && scan.IsDamage(err) {
		o.WebTables, o.Warn = true, nil
		if t, again := Parse(scanner.Raw, o); again == nil {
			return t, nil
		}
	}
	return nil, err
}

func newDocument(o scan.Options) *document {
	return &document{names: newNameTable(), bindings: &bindingTable{}, options: o.ForEdits()}
}

// parse fills s with the scanner's nodes, in doc's names and bindings.
func (doc *document) parse(s *store, scanner *scan.Scanner) error {
	l := &partLoader{loader: loader{room: room{scanner: scanner, spill: scanner.Spill()}, anchor: scanner.Anchor}}
	defer l.withdrawAdvice()
	if l.spill != nil {
		s.wide, doc.summary = new(wide), summary.New(RootName)
		doc.summary.Allocate = l.make
		defer func() { doc.summary.Allocate = nil }()
	}
	if l.begin(doc, s, estimateNodes(scanner.Text)); l.fault != nil {
		return l.fault
	}
	if err := scanner.Run(l); err != nil {
		return err
	}
	s.source, s.text = scanner.Source, scanner.Text
	if err := l.finish(); err != nil {
		return err
	}
	if s.wide != nil && len(s.wide.start)+len(s.wide.decoded) == 0 && len(s.text) <= scan.MaxSize {
		s.wide = nil
	}
	doc.declareAssumed(s)
	return nil
}

// publish returns the first snapshot of a document whose store is complete.
func (doc *document) publish() *Tree {
	doc.loaded = Tree{columns: doc.columns, doc: doc}
	doc.nextID.Store(int64(len(doc.flags)))
	return &doc.loaded
}

// A loader fills a store. It is the scanner's Handler, and the Builder's engine.
type loader struct {
	*store
	room
	doc    *document
	anchor func(scan.Pos) int // the offset in the text of a place in an entity
	count  int32
	opened []int32 // by level, the root and the elements being filled
	open   int32   // the last of those
	lastID int32   // the name most recently marked as an ID's

	// Other cores may still be writing the nodes before placed, so their ends wait.
	placed  int32
	endings []ending
}

type ending struct {
	element, last int32
	end           uint32
}

func (l *loader) begin(doc *document, s *store, size int) {
	l.doc, l.store, l.count, l.opened, l.open, l.lastID = doc, s, 0, l.opened[:0], None, RootName
	if size > len(s.flags) {
		l.resize(size)
	}
	l.push(l.add(flags(Root), RootName, 0, 0))
}

func (l *loader) finish() error {
	if l.fault != nil {
		return l.fault
	}
	for _, e := range l.endings {
		l.last[e.element], l.end[e.element] = e.last, e.end
	}
	l.last[0] = l.count - 1
	l.trim()
	return nil
}

func (l *loader) push(element int32) { l.opened, l.open = append(l.opened, element), element }

func (l *loader) pop() (element int32) {
	l.opened = l.opened[:len(l.opened)-1]
	element, l.open = l.open, l.opened[len(l.opened)-1]
	return element
}

// add appends a node as the last child of the open element.
func (l *loader) add(f flags, name int32, start, end scan.Pos) int32 {
	s, n := l.store, l.count
	if int(n) == len(s.flags) {
		if l.at = start; !l.makeRoom(1) {
			return n - 1
		}
	}
	l.count++
	s.flags[n], s.name[n], s.parent[n], s.last[n], s.level[n] = f, name, l.open, n, uint16(len(l.opened))
	s.start[n], s.end[n] = uint32(start), uint32(end)
	return n
}

// nameFor returns the NameID of a node, given the scanner's number for its name.
func nameFor(kind scan.Kind, name int32) int32 {
	switch kind {
	case scan.Text:
		return TextName
	case scan.Comment:
		return CommentName
	}
	return name
}

// Name implements scan.Handler.
func (l *loader) Name(n scan.Name) int32 {
	return l.doc.names.intern(Name{Kind(n.Kind), n.Prefix, n.Local, n.URI, n.Qualified})
}

// Start implements scan.Handler.
func (l *loader) Start(name int32, at scan.Pos) {
	if l.push(l.add(flags(Element), name, at, 0)); l.wide != nil {
		l.wide.start.note(l.open, l.anchor(at))
	}
	if at.Expansion() != 0 {
		l.placeInEntity(l.open, at, at)
	}
}

// Declare implements scan.Handler.
func (l *loader) Declare(prefix, uri string) {
	l.flags[l.open] |= declares
	l.declarations = append(l.declarations, declaration{l.open, l.doc.bindings.intern(Binding{prefix, uri})})
}

// End implements scan.Handler.
func (l *loader) End(at scan.Pos) {
	s, n := l.store, l.pop()
	if n < l.placed {
		l.endings = append(l.endings, ending{n, l.count - 1, uint32(at)})
		return
	}
	s.last[n], s.end[n] = l.count-1, uint32(at)
	if at.Expansion() != 0 && l.fault == nil {
		s.entitySpan(n).end = at
	}
}

// Leaf implements scan.Handler.
func (l *loader) Leaf(kind scan.Kind, traits scan.Traits, name int32, start, end scan.Pos, decoded []byte) {
	if traits&scan.IsID != 0 && name != l.lastID {
		l.doc.names.markID(name)
		l.lastID = name
	}
	n := l.add(flags(kind)|flags(traits), nameFor(kind, name), start, end)
	if l.wide != nil {
		l.noteLeaf(n, start, end, decoded)
	}
	if decoded == nil {
		return
	}
	if l.at = end; l.fault != nil || !l.reserve(entryHeader+len(decoded)) {
		return
	}
	l.decoded = l.decoded[:l.putDecoded(n, len(l.decoded), decoded)]
	if (start | end).Expansion() != 0 {
		l.placeInEntity(n, start, end)
	}
}

func (l *loader) placeInEntity(n int32, start, end scan.Pos) {
	l.flags[n] |= inEntity
	if start.Expansion() != 0 {
		l.start[n] = uint32(l.anchor(start))
	}
	l.entitySpans = append(l.entitySpans, entitySpan{n, start, end})
}

package tree

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// maxNodes leaves half of the ids that an int32 can hold for inserted nodes.
// On a 32-bit system the address space sets a lower limit.
const maxNodes = min(1<<30, math.MaxInt/(nodeSize+1))

var errTooManyNodes = &scan.Error{Code: scan.Limit, Message: "the document has more nodes or text than the size limit of 32-bit offsets allows"}

// Parse loads an XML document. It keeps src, and never writes to it.
func Parse(src []byte, o scan.Options) (*Tree, error) {
	scanner, err := scan.New(src, o)
	if err != nil {
		return nil, err
	}
	doc := newDocument(o)
	doc.verbatim = true
	if err := doc.parse(&doc.store, scanner); err != nil {
		return nil, err
	}
	return doc.publish(), nil
}

func newDocument(o scan.Options) *document {
	return &document{names: newNameTable(), bindings: &bindingTable{}, options: o}
}

// parse fills s with the scanner's nodes, in doc's names and bindings.
func (doc *document) parse(s *store, scanner *scan.Scanner) error {
	l := &loader{}
	l.begin(doc, s, scanner.Anchor, estimateNodes(scanner.Text))
	if err := scanner.Run(l); err != nil {
		return err
	}
	s.source, s.text = scanner.Source, scanner.Text
	return l.finish()
}

// publish returns the first snapshot of a document whose store is complete.
func (doc *document) publish() *Tree {
	doc.loaded = Tree{columns: doc.columns, doc: doc}
	doc.nextID.Store(int64(len(doc.flags)))
	return &doc.loaded
}

// estimateNodes guesses from samples a little more than the number of nodes in
// text, so that the columns are allocated once.
func estimateNodes(text string) int {
	const sampleSize, mostSamples, leastBytesPerNode = 256, 4096, 2
	if len(text) <= 16*sampleSize {
		// Counting is quicker than sampling, and a few spare places cost little.
		return 2*strings.Count(text, "<") - strings.Count(text, "</") + strings.Count(text, "=") + 1
	}
	stride := max(sampleSize, len(text)/mostSamples, min(len(text)/32, 8*sampleSize))
	var nodes, sampled int64
	for from := 0; from < len(text); from += min(stride, len(text)-from) {
		sample := text[from:min(from+sampleSize+2, len(text))]
		for i := 1; i < len(sample)-1; i++ {
			switch c := sample[i]; {
			case c == '<':
				if sample[i+1] != '/' {
					nodes++
				}
				if sample[i-1] != '>' {
					nodes++
				}
			case c == '=' && (sample[i+1] == '"' || sample[i+1] == '\''):
				nodes++
			}
		}
		sampled += int64(len(sample))
	}
	nodes = nodes * int64(len(text)) / max(sampled, 1)
	return int(min(nodes+nodes/12, int64(len(text)/leastBytesPerNode), maxNodes/2)) + 4
}

// A loader fills a store. It is the scanner's Handler, and the Builder's engine.
type loader struct {
	*store
	doc      *document
	anchor   func(scan.Pos) uint32 // the offset in the text of a place in an entity
	count    int32
	open     int32 // the element being filled, or the root
	depth    uint16
	lastID   int32 // the name most recently marked as an ID's
	overflow bool
}

func (l *loader) begin(doc *document, s *store, anchor func(scan.Pos) uint32, size int) {
	*l = loader{store: s, doc: doc, anchor: anchor, open: None}
	s.resize(0, size)
	l.open = l.add(flags(Root), RootName, 0, 0)
	l.depth = 1
}

func (l *loader) finish() error {
	if l.overflow {
		return errTooManyNodes
	}
	l.last[0] = l.count - 1
	l.resize(int(l.count), int(l.count))
	return nil
}

// add appends a node as the last child of the open element.
func (l *loader) add(f flags, name int32, start, end uint32) int32 {
	s, n := l.store, l.count
	if int(n) == len(s.flags) {
		if n == maxNodes {
			l.overflow = true
			return n - 1
		}
		s.resize(int(n), min(int(n)+int(n)/2+16, maxNodes))
	}
	l.count++
	s.flags[n], s.name[n], s.parent[n], s.last[n], s.level[n] = f, name, l.open, n, l.depth
	s.start[n], s.end[n] = start, end
	return n
}

// Name implements scan.Handler.
func (l *loader) Name(n scan.Name) int32 {
	return l.doc.names.intern(Name{Kind(n.Kind), n.Prefix, n.Local, n.URI, n.Qualified})
}

// Start implements scan.Handler.
func (l *loader) Start(name int32, at scan.Pos) {
	l.open = l.add(flags(Element), name, at.Offset(), 0)
	l.depth++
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
	s, n := l.store, l.open
	s.last[n], s.end[n] = l.count-1, at.Offset()
	if at.Expansion() != 0 && !l.overflow {
		s.entitySpan(n).end = at
	}
	l.open = s.parent[n]
	l.depth--
}

// Leaf implements scan.Handler.
func (l *loader) Leaf(kind scan.Kind, traits scan.Traits, name int32, start, end scan.Pos, decoded []byte) {
	switch Kind(kind) {
	case Text:
		name = TextName
	case Comment:
		name = CommentName
	}
	if traits&scan.IsID != 0 && name != l.lastID {
		l.doc.names.markID(name)
		l.lastID = name
	}
	n := l.add(flags(kind)|flags(traits), name, start.Offset(), end.Offset())
	if decoded == nil || !l.reserve(entryHeader+len(decoded)) {
		return
	}
	l.flags[n] |= isDecoded
	l.end[n] = uint32(len(l.decoded))
	l.decoded = binary.LittleEndian.AppendUint32(l.decoded, end.Offset())
	l.decoded = binary.LittleEndian.AppendUint32(l.decoded, uint32(len(decoded)))
	l.decoded = append(l.decoded, decoded...)
	if (start | end).Expansion() != 0 {
		l.placeInEntity(n, start, end)
	}
}

// reserve makes room for size more decoded bytes. It doubles the room, where
// append would add a quarter and leave more garbage behind.
func (l *loader) reserve(size int) bool {
	const most = min(math.MaxUint32, math.MaxInt)
	need := int64(len(l.decoded)) + int64(size)
	if need > most {
		l.overflow = true
		return false
	}
	if need > int64(cap(l.decoded)) {
		room := min(max(need, 2*int64(cap(l.decoded)), 64), most)
		l.decoded = append(make([]byte, 0, room), l.decoded...)
	}
	return true
}

func (l *loader) placeInEntity(n int32, start, end scan.Pos) {
	l.flags[n] |= inEntity
	if start.Expansion() != 0 {
		l.start[n] = l.anchor(start)
	}
	l.entitySpans = append(l.entitySpans, entitySpan{n, start, end})
}

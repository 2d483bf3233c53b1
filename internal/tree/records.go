package tree

import (
	"io"
	"iter"
	"slices"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// mostSharedNames is how many names and bindings records share before new tables
// are begun, so that a stream of ever new names takes bounded memory.
const mostSharedNames = 1024

// Records streams r, and yields each outermost element whose name match accepts
// as a document of its own, with the namespaces in scope and its true positions.
// An error comes last, after the records before it.
func Records(r io.Reader, o scan.Options, match func(prefix, local, uri string) bool) iter.Seq2[*Tree, error] {
	return func(yield func(*Tree, error) bool) {
		stream, err := scan.NewStream(r, o)
		if err == nil {
			s := &splitter{stream: stream, match: match, yield: yield, shared: newDocument(o)}
			s.anchor = func(p scan.Pos) uint32 { return stream.Anchor(p) - stream.Held() }
			s.loader.doc = s.shared
			err = stream.Run(s)
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// A splitter is the Handler that passes each record's nodes to a loader.
type splitter struct {
	stream  *scan.Stream
	match   func(prefix, local, uri string) bool
	yield   func(*Tree, error) bool
	anchor  func(scan.Pos) uint32
	shared  *document // its tables are the records', and its store is scratch space
	loader  loader
	origin  scan.Place
	depth   int // within the record; 0 outside
	stopped bool
}

// relative counts p from the record's start, since the window may move.
func (s *splitter) relative(p scan.Pos) scan.Pos {
	if p.Expansion() != 0 {
		return p
	}
	return p - scan.Pos(s.stream.Held())
}

// Name implements scan.Handler.
func (s *splitter) Name(name scan.Name) int32 { return s.loader.Name(name) }

// Start implements scan.Handler.
func (s *splitter) Start(name int32, at scan.Pos) {
	if s.depth == 0 {
		if n := s.shared.names.list.all()[name]; s.stopped || !s.match(n.Prefix, n.Local, n.URI) {
			return
		}
		s.origin = s.stream.Hold(at)
		scratch := &s.shared.store
		scratch.decoded, scratch.entitySpans, scratch.declarations = scratch.decoded[:0], nil, scratch.declarations[:0]
		s.loader.begin(s.shared, scratch, s.anchor, max(len(scratch.flags), 64))
	}
	s.loader.Start(name, s.relative(at))
	if s.depth++; s.depth == 1 {
		for prefix, uri := range s.stream.InScope() {
			s.loader.Declare(prefix, uri)
		}
	}
}

// Declare implements scan.Handler. The record's own element has had its declarations.
func (s *splitter) Declare(prefix, uri string) {
	if s.depth > 1 {
		s.loader.Declare(prefix, uri)
	}
}

// Leaf implements scan.Handler.
func (s *splitter) Leaf(kind scan.Kind, traits scan.Traits, name int32, start, end scan.Pos, decoded []byte) {
	if s.depth > 0 {
		s.loader.Leaf(kind, traits, name, s.relative(start), s.relative(end), decoded)
	}
}

// End implements scan.Handler.
func (s *splitter) End(at scan.Pos) {
	if s.depth > 0 {
		s.loader.End(s.relative(at))
		if s.depth--; s.depth > 0 {
			return
		}
		if record, err := s.record(at); !s.yield(record, err) || err != nil {
			s.stopped = true
			s.stream.Stop()
		}
	}
	if max(s.stream.Names(), len(s.shared.names.list.all()), len(s.shared.bindings.list.all())) > mostSharedNames {
		s.stream.ForgetNames()
		s.shared.names, s.shared.bindings = newNameTable(), &bindingTable{}
	}
}

// record copies the finished record out of the scratch space and the window.
func (s *splitter) record(end scan.Pos) (*Tree, error) {
	text, err := s.stream.Release(end)
	if err != nil {
		return nil, err
	}
	if s.loader.overflow {
		return nil, errTooManyNodes
	}
	scratch, n := &s.shared.store, int(s.loader.count)
	scratch.last[0] = int32(n - 1)
	doc := &document{names: s.shared.names, bindings: s.shared.bindings, options: s.shared.options}
	doc.columns = scratch.columns
	doc.move(n, n)
	doc.text, doc.decoded = text, slices.Clone(scratch.decoded)
	doc.declarations = slices.Clone(scratch.declarations)
	doc.source.DTD, doc.lines.origin = s.stream.DTD, s.origin
	return doc.publish(), nil
}

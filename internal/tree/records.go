package tree

import (
	"io"
	"iter"
	"unsafe"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// mostSharedNames is how many names and bindings records share before new tables
// are begun, so that a stream of ever new names takes bounded memory.
const mostSharedNames = 1024

// Records streams r, and makes each outermost element whose name match accepts a
// document of its own, with the namespaces in scope and its true positions. It yields
// what finish makes of each, which may run ahead on any core. An error comes last, after
// the records before it.
func Records[T any](r io.Reader, o scan.Options, match func(prefix, local, uri string) bool, finish func(*Tree) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		stream, err := scan.NewStream(r, o)
		if err == nil {
			s := &splitter[T]{stream: stream, match: match, finish: finish, yield: yield, shared: newDocument(o)}
			s.loader.doc = s.shared
			s.loader.anchor = func(p scan.Pos) int { return stream.Anchor(p) - stream.Held() }
			if err = stream.Run(s); s.stopped {
				return
			}
		}
		if err != nil {
			var none T
			yield(none, err)
		}
	}
}

// A splitter is the Handler that passes each record's nodes to a loader.
type splitter[T any] struct {
	stream  *scan.Stream
	match   func(prefix, local, uri string) bool
	finish  func(*Tree) (T, error)
	yield   func(T, error) bool
	stopped bool

	shared *document // its tables are the records', and its store is scratch space
	loader loader
	origin scan.Place
	depth  int // within the record; 0 outside
	scope  outerScope

	latest    *batch[T] // the last that has not been yielded
	replaying bool
}

// relative counts p from the record's start, since the window may move.
func (s *splitter[T]) relative(p scan.Pos) scan.Pos {
	if p.Expansion() != 0 {
		return p
	}
	return p - scan.Pos(s.stream.Held())
}

func (s *splitter[T]) matches(name int32) bool {
	n := s.shared.names.list.all()[name]
	return s.match(n.Prefix, n.Local, n.URI)
}

// Name implements scan.Handler.
func (s *splitter[T]) Name(name scan.Name) int32 { return s.loader.Name(name) }

// Start implements scan.Handler.
func (s *splitter[T]) Start(name int32, at scan.Pos) {
	if s.depth == 0 {
		if s.stopped || !s.matches(name) {
			s.scope.start()
			return
		}
		s.origin = s.stream.Hold(at)
		scratch := &s.shared.store
		scratch.decoded, scratch.entitySpans, scratch.declarations = scratch.decoded[:0], nil, scratch.declarations[:0]
		s.loader.begin(s.shared, scratch, 64)
	}
	s.loader.Start(name, s.relative(at))
	s.depth++
}

// Declare implements scan.Handler.
func (s *splitter[T]) Declare(prefix, uri string) {
	if s.depth > 0 {
		s.loader.Declare(prefix, uri)
	} else {
		s.scope.declare(Binding{prefix, uri}, s.shared.bindings)
	}
}

// Leaf implements scan.Handler.
func (s *splitter[T]) Leaf(kind scan.Kind, traits scan.Traits, name int32, start, end scan.Pos, decoded []byte) {
	if s.depth > 0 {
		s.loader.Leaf(kind, traits, name, s.relative(start), s.relative(end), decoded)
	}
}

// End implements scan.Handler.
func (s *splitter[T]) End(at scan.Pos) {
	if s.depth == 0 {
		s.scope.end()
	} else {
		s.loader.End(s.relative(at))
		if s.depth--; s.depth > 0 {
			return
		}
		var r finished[T]
		if t, err := s.copyRecord(at); err != nil {
			r.err = err
		} else {
			r.value, r.err = s.finish(t)
		}
		if s.latest != nil {
			s.latest.records = append(s.latest.records, &r)
		} else {
			s.give(&r)
		}
	}
	if !s.replaying && s.hasManyNames() {
		s.stream.ForgetNames()
		s.shared.names, s.shared.bindings = newNameTable(), s.scope.newTable()
	}
}

func (s *splitter[T]) hasManyNames() bool {
	return max(s.stream.Names(), len(s.shared.names.list.all()), len(s.shared.bindings.list.all())-len(s.scope.bindings)) > mostSharedNames
}

func (s *splitter[T]) give(r *finished[T]) {
	if !s.stream.Interrupted() && (!s.yield(r.value, r.err) || r.err != nil) {
		s.stopped = true
		s.stream.Stop()
	}
}

// copyRecord copies the finished record out of the scratch space and the window.
func (s *splitter[T]) copyRecord(end scan.Pos) (*Tree, error) {
	text, err := s.stream.Release(end)
	if err != nil {
		return nil, err
	}
	if s.loader.overflow {
		return nil, errTooManyNodes
	}
	scratch, count := &s.shared.store, int(s.loader.count)
	scratch.last[0] = int32(count - 1)
	doc := s.stamp().newRecord(count, text, len(scratch.decoded), s.origin)
	from := scratch.memory(0, count)
	for i, column := range doc.memory(0, count) {
		copy(column, from[i])
	}
	copy(doc.decoded, scratch.decoded)
	doc.inherit(s.scope.declarations(s.shared.bindings), scratch.declarations)
	return doc.publish(), nil
}

// A stamp is what records have in common.
type stamp struct {
	names    *nameTable
	bindings *bindingTable
	options  *scan.Options
	dtd      *scan.DTD
}

func (s *splitter[T]) stamp() stamp {
	return stamp{s.shared.names, s.shared.bindings, &s.shared.options, s.stream.DTD}
}

// newRecord returns a document with a copy of text, and room for its nodes and decoded values.
func (s stamp) newRecord(nodes int, text string, decoded int, origin scan.Place) *document {
	doc := &document{names: s.names, bindings: s.bindings, options: *s.options}
	spare := doc.allocate(nodes, len(text)+decoded)
	doc.text, doc.decoded = unsafe.String(unsafe.SliceData(spare), copy(spare, text)), spare[len(text):]
	doc.source.DTD, doc.lines.origin = s.dtd, origin
	return doc
}

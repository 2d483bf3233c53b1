// Package store keeps documents in one file, with their indexes, so that a query need not parse them.
//
//	s, err := store.Create("books.xtw")
//	err = s.Put(ctx, "library.xml", file)
//	doc, err := s.Document("library.xml")
//
// A store gives ordinary documents. A large one is mapped, so it opens at once and only what a query
// touches is read. It is also a collection of XPath 3.1: see xpath3.WithCollection.
//
// # Sharing
//
// Any number of goroutines and processes may use a store at once. Writers take turns. Readers
// never wait for them: each call sees the last commit, and a document never changes. Documents, and
// all that comes from them, stay whole after [Store.Close], and after a compaction.
//
// # Durability
//
// A commit is atomic, and is synced before its call returns. An edit costs in proportion to its size.
// Nodes keep their labels through closing and opening, until [Store.Compact].
//
// # Damage
//
// What is read from the file is verified, and damage is an [ErrDamaged]. A mapped document is verified only
// when it is written out whole, or when a reader trips over something; a method that has no error then gives
// zero values. So damage causes no panic, but can cause a wrong answer. [Store.Check] finds any.
package store

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"iter"
	"strings"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/labels"
)

// The errors to test for with [errors.Is], besides [fs.ErrNotExist] for a document that the store lacks.
var (
	ErrDamaged = disk.ErrDamaged
	ErrClosed  = disk.ErrClosed
)

// A Store is some named documents, in the order in which they were first put.
type Store struct {
	disk *disk.Store
	path string

	mu     sync.Mutex
	recent map[string]opened
}

// An opened document is kept for the indexes that queries have built, and so that an edit need not replay those before it.
type opened struct {
	doc      *xtwig.Document
	revision disk.Revision
}

const mostRecent = 32

// Create makes an empty store, which only its owner can read. It refuses to replace a file that has anything in it.
func Create(path string, schemes ...*labels.Scheme) (*Store, error) {
	d, err := disk.Create(context.Background(), path, disk.Options{Schemes: schemes})
	return newStore(d, path, err)
}

// Open opens a store. The schemes are any that its documents have, other than those built in.
func Open(path string, schemes ...*labels.Scheme) (*Store, error) {
	d, err := disk.Open(path, disk.Options{Schemes: schemes})
	return newStore(d, path, err)
}

func newStore(d *disk.Store, path string, err error) (*Store, error) {
	if err != nil {
		return nil, named("open", path, err)
	}
	return &Store{disk: d, path: path}, nil
}

// named says which store or document an error is about.
func named(op, name string, err error) error {
	if system, ok := err.(*fs.PathError); ok { //nolint:errorlint // A wrapped one has words of its own around it.
		err = system.Err
	} else if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}

// Close frees the file. A mapping lasts as long as any of its documents is reachable.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.recent = nil
	return s.disk.Close()
}

// Info describes a document.
type Info struct {
	Name   string // for a record that the command has stored, its file's and its number, as in dump.xml#12
	Size   int64  // of its source, when it was put or last compacted
	Scheme string
	Edited bool // since it was put
}

// List describes the documents, and opens none.
func (s *Store) List() (list []Info, err error) {
	for e, err := range s.entries(nil) {
		if err != nil {
			return nil, err
		}
		list = append(list, Info{e.FullName(), e.Size, e.Scheme, e.IsEdited()})
	}
	return list, nil
}

func (s *Store) entries(need *skip.Need) iter.Seq2[*disk.Entry, error] {
	return func(yield func(*disk.Entry, error) bool) {
		refs, err := s.disk.Select(need)
		if err = cmp.Or(err, s.disk.Broken()); err != nil {
			yield(nil, named("read", s.path, err))
			return
		}
		for _, ref := range refs {
			if e, err := ref.Entry(); !yield(e, named("read", s.path, err)) {
				return
			}
		}
	}
}

// Document returns the latest version of a document.
func (s *Store) Document(name string) (*xtwig.Document, error) {
	_, doc, err := s.find(name)
	return doc, named("open", name, err)
}

func (s *Store) find(name string) (*disk.Entry, *xtwig.Document, error) {
	ref, err := s.disk.Find(name)
	if err = cmp.Or(s.disk.Broken(), err); err != nil {
		return nil, nil, err
	}
	e, err := ref.Entry()
	if err != nil {
		return nil, nil, err
	}
	s.mu.Lock()
	known, ok := s.recent[name]
	s.mu.Unlock()
	if ok && known.revision == e.Revision() {
		return e, known.doc, nil
	}
	doc, err := e.Open(nil)
	if err != nil {
		return nil, nil, err
	}
	s.keep(name, opened{bridge.PublicDocument(doc), e.Revision()})
	return e, bridge.PublicDocument(doc), nil
}

func (s *Store) keep(name string, o opened) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, ok := s.recent[name]; s.recent == nil || !ok && len(s.recent) == mostRecent {
		s.recent = map[string]opened{}
	}
	s.recent[name] = o
}

// A Found is a document, with its name.
type Found struct {
	Name string
	*xtwig.Document
}

// Search yields the documents in which an expression of either language may find something, as they all were
// at one moment. It evaluates nothing: it skips, unopened, nearly all that lack a name or a value without
// which the expression is empty or false. The variables are those that are strings. With the empty
// expression it yields every document. After an error, it can go on to the next.
func (s *Store) Search(expr string, variables map[string]string) iter.Seq2[Found, error] {
	return s.found(skip.Variables(variables).OfResult(syntax.ParseEither(expr)))
}

func (s *Store) found(need *skip.Need) iter.Seq2[Found, error] {
	return func(yield func(Found, error) bool) {
		for e, err := range s.entries(need) {
			var f Found
			if err == nil {
				doc, failure := e.Open(nil)
				f, err = Found{e.FullName(), bridge.PublicDocument(doc)}, named("open", e.FullName(), failure)
			}
			if !yield(f, err) {
				return
			}
		}
	}
}

// Collection returns the documents that collection() must have for an expression of XPath 3.1 to give what it
// would on them all. Package xpath3 calls it.
func (s *Store) Collection(expr string, variables map[string]string) (docs []*xtwig.Document, err error) {
	for f, err := range s.found(skip.Variables(variables).OfCollection(syntax.ParseEither(expr))) {
		if err != nil {
			return nil, err
		}
		docs = append(docs, f.Document)
	}
	return docs, nil
}

// Compact writes the store afresh, with each edited document as [xtwig.Document.Compact] would give it. Such
// a document then opens as quickly as any, and has new labels. The disk needs room for a second copy.
func (s *Store) Compact(ctx context.Context) error {
	return named("compact", s.path, s.disk.Compact(ctx, nil))
}

// Check verifies every byte of the store. If any is wrong, the error is a [*Damage].
func (s *Store) Check(ctx context.Context) error {
	if err := s.disk.Broken(); errors.Is(err, ErrClosed) {
		return named("check", s.path, err)
	}
	r, err := s.disk.Check(ctx, nil)
	if err != nil || r.Faults == nil {
		return named("check", s.path, err)
	}
	d := &Damage{Faults: r.Faults, Unknown: r.IsBroken}
	for _, loss := range r.Lost {
		if d.Unknown = d.Unknown || loss.Name == ""; loss.Name != "" {
			d.Lost = append(d.Lost, loss.Name)
		}
	}
	return d
}

// Damage is what [Store.Check] has found. It wraps [ErrDamaged].
type Damage struct {
	Faults  []string // what is wrong, and where
	Lost    []string // the documents that cannot be read; there may be none, since the log has two copies
	Unknown bool     // documents or edits are lost whose names are lost too
}

func (d *Damage) Error() string {
	text := ErrDamaged.Error() + ": " + strings.Join(d.Faults, "; ")
	if d.Lost != nil {
		text += "; lost: " + strings.Join(d.Lost, ", ")
	}
	return text
}

// Unwrap returns [ErrDamaged].
func (d *Damage) Unwrap() error { return ErrDamaged }

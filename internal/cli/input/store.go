package input

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/record"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// A Store stands where an archive does, and its members are the files that it was made from.
type Store struct {
	*disk.Store
	path            string   // as it was given
	changed, warned sync.Map // by file
}

// IsStore reports whether path names a store.
func IsStore(path string) bool { return IsRegular(path) && disk.IsStore(headOfFile(path)) }

// Salvage opens a store, even if its last commits are lost.
func Salvage(path string) (*Store, error) {
	d, err := disk.Open(path, disk.Options{})
	if err != nil {
		return nil, Named(path, err)
	}
	return &Store{Store: d, path: path}, nil
}

// OpenStore is Salvage, but refuses such a store.
func OpenStore(path string) (*Store, error) {
	s, err := Salvage(path)
	if err != nil {
		return nil, err
	}
	if err := s.Broken(); err != nil {
		s.Close()
		return nil, Named(path, err)
	}
	return s, nil
}

// Advised adds the way to learn more to an error for damage.
func Advised(err error) error {
	if errors.Is(err, disk.ErrDamaged) && !errors.Is(err, errAdvised) {
		return fmt.Errorf("%w; %w", err, errAdvised)
	}
	return err
}

var errAdvised = errors.New("xtwig index --check says what is lost")

// IsStore reports whether s is a store, compressed or not.
func (s *Source) IsStore() bool { return disk.IsStore(s.unpackedHead()) }

// Store opens the store that s is. It lasts as long as s does.
func (s *Source) Store() (_ *Store, err error) {
	if s.store == nil && (s.opened == nil || !s.isPlainFile()) {
		return nil, Named(s.path, errors.New("a store is read in place, so it must be named, and neither piped nor packed"))
	} else if s.store == nil {
		s.store, err = OpenStore(s.path)
	}
	return s.store, err
}

// Shape reports whether the store has several documents, and whether a query of its files would show their names.
func (s *Store) Shape() (isMany, showsNames bool, err error) {
	ends, err := s.Ends()
	if err != nil || len(ends) == 0 {
		return false, false, Named(s.path, Advised(cmp.Or(err, errors.New("this store has no documents"))))
	}
	first, err := ends[0].Entry()
	last, lastErr := ends[len(ends)-1].Entry()
	return len(ends) > 1, err != nil || lastErr != nil || first.Name != last.Name || first.Origin.IsAmongMany, nil
}

// Files yields an entry for each file that the documents come from.
func (s *Store) Files(refs []disk.Ref, c Choice) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for len(refs) > 0 {
			e, err := refs[0].Entry()
			if err != nil {
				if refs = refs[1:]; !yield(Entry{Path: s.path, Err: Named(s.path, Advised(err))}) {
					return
				}
				continue
			}
			count := 1
			for ; e.Record > 0 && count < len(refs); count++ {
				if next, err := refs[count].Entry(); err != nil || next.Name != e.Name {
					break
				}
			}
			if c.Includes(e) && !yield(Entry{Path: e.Name, stored: &storedFile{s, e, refs[:count]}}) {
				return
			}
			refs = refs[count:]
		}
	}
}

func (s *Source) storeMembers(c Choice, yield func(Entry) bool) {
	var refs []disk.Ref
	store, err := s.Store()
	if err == nil {
		refs, err = store.Choose("", nil)
	}
	if err != nil {
		yield(Entry{Path: s.path, Err: err})
		return
	}
	store.Files(refs, c)(yield)
}

// Choose returns the documents of a file, or the one of a full name, or for "" all that may meet a need.
func (s *Store) Choose(member string, need *skip.Need) (refs []disk.Ref, err error) {
	if member == "" {
		refs, err = s.Select(need)
	} else if ref, missing := s.Find(member); !errors.Is(missing, fs.ErrNotExist) {
		refs, err = []disk.Ref{ref}, missing
	} else if refs, err = s.Select(nil); err == nil {
		if refs = slices.DeleteFunc(refs, func(r disk.Ref) bool {
			e, err := r.Entry()
			return err != nil || e.Name != member
		}); len(refs) == 0 {
			err = fmt.Errorf("this store has no document %s; xtwig index --list %s shows them", member, show.Quote(s.path))
		}
	}
	if err != nil {
		return nil, Named(s.path, Advised(err))
	}
	return refs, nil
}

// storeMember opens a file of the store that s is, or for "" its only one. Closing that closes s.
func (s *Source) storeMember(member string) (_ *Source, err error) {
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	store, err := s.Store()
	if err != nil {
		return nil, err
	}
	if isMany, _, err := store.Shape(); err != nil {
		return nil, err
	} else if isMany && member == "" {
		return nil, store.notOneDocument()
	}
	refs, err := store.Choose(member, nil)
	if err != nil {
		return nil, err
	}
	for e := range store.Files(refs, Choice{}) {
		e.done = s.Close
		return e.Open(nil, s.options)
	}
	return nil, Named(s.path, errors.New("the store has changed while it was read"))
}

func (s *Store) notOneDocument() error {
	return Named(s.path, fmt.Errorf("this store has several documents, so name one as STORE!NAME; xtwig index --list %s shows them", show.Quote(s.path)))
}

// A storedFile is a whole document, or some records of one file.
type storedFile struct {
	store *Store
	first *disk.Entry
	refs  []disk.Ref
}

// HasRecords reports whether s is a file that a store has as records.
func (s *Source) HasRecords() bool { return s.inStore != nil && s.inStore.first.Record > 0 }

// StandIn returns an empty document, which takes the place of each that a query has skipped.
var StandIn = sync.OnceValue(func() *xtwig.Document {
	t, _ := tree.NewBuilder().Finish() // neither can fail on no nodes
	doc, _ := xdm.NewDocument(t, labels.All()[0], xdm.DefaultTuning)
	doc.Origin = &xdm.Origin{IsStored: true}
	return bridge.PublicDocument(doc)
})

// Open opens one of the store's documents.
func (s *Store) Open(e *disk.Entry, o Options) (*xtwig.Document, error) {
	if e.IsSkipped {
		return StandIn(), nil
	}
	scheme, _ := labels.Lookup(o.Scheme)
	doc, err := e.Open(scheme)
	if err != nil {
		return nil, Named(s.path+"!"+e.FullName(), Advised(err))
	}
	if o.Memories.Add(doc.Tree().Memory()); o.Stored != nil {
		o.Stored(&Stored{s.path, e.FullName(), e.Revision(), bridge.PublicDocument(doc)})
	}
	return bridge.PublicDocument(doc), nil
}

func (s *Source) loadStored() (*xtwig.Document, error) {
	if len(s.inStore.refs) > 1 {
		return nil, s.inStore.store.notOneDocument()
	}
	return s.inStore.store.Open(s.inStore.first, s.options)
}

// storedRecords yields the documents as they are stored, or with some names, the records in them.
func (s *Source) storedRecords(names []string, opts []xtwig.LoadOption) iter.Seq2[*xtwig.Document, error] {
	return func(yield func(*xtwig.Document, error) bool) {
		for _, ref := range s.inStore.refs {
			var doc *xtwig.Document
			e, err := ref.Entry()
			if err != nil {
				err = Named(s.inStore.store.path, Advised(err))
			} else {
				doc, err = s.inStore.store.Open(e, s.options)
			}
			if err != nil || names == nil || e.Record > 0 && isRecord(doc, names) {
				if !yield(doc, err) || err != nil {
					return
				}
			} else if !s.recordsIn(bridge.Document(doc).Tree(), names[0], opts, yield) {
				return
			}
		}
	}
}

func isRecord(doc *xtwig.Document, names []string) bool {
	t := bridge.Document(doc).Tree()
	name := t.Name(t.NameID(t.FirstContent(t.Holder())))
	match, err := record.Matcher(names)
	return err == nil && match(name.Prefix, name.Local, name.URI)
}

func (s *Source) recordsIn(t *tree.Tree, name string, opts []xtwig.LoadOption, yield func(*xtwig.Document, error) bool) bool {
	source, read := t.Reader(), tree.SettingOf(t).Options
	defer source.Close()
	asStored := func(c *xdm.Config) {
		c.XML.DTD, c.XML.Encoding, c.XML.Undeclared = read.DTD, read.Encoding, read.Undeclared
	}
	for doc, err := range xtwig.Records(source, name, append(slices.Clip(opts), asStored)...) {
		if err != nil {
			err = s.explain(err)
		}
		if !yield(doc, err) || err != nil {
			return false
		}
	}
	return true
}

// WarnIfStale warns, once for each, if s comes from a store and its file has changed since.
func (s *Source) WarnIfStale() {
	if f := s.inStore; f != nil && (len(f.refs) > 1 || !f.first.IsSkipped) {
		f.store.WarnIfStale(f.first, s.options.Warn)
	}
}

package lang

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/fileuri"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Files lets doc() and its kin read local files. It keeps what it has read, so that a look-up
// table is loaded once for all the inputs. Goroutines may share it.
type Files struct {
	options input.Options
	report  func(line string)
	*known
}

// NewFiles returns files that are read with some options, and reports trace() to a function.
func NewFiles(load input.Options, trace func(line string)) *Files {
	return &Files{load, trace, new(known)}
}

type known struct {
	documents memo[*xdm.Document]
	resources memo[types.Resource]
	stores    memo[types.Collection]
	folder    memo[string]

	collection Collection
	whole      func() (types.Collection, error)
}

// A memo makes the value of each key once.
type memo[T any] struct{ known sync.Map }

func (m *memo[T]) of(key string, compute func() (T, error)) (T, error) {
	get, ok := m.known.Load(key)
	if !ok {
		get, _ = m.known.LoadOrStore(key, sync.OnceValues(compute))
	}
	return get.(func() (T, error))()
}

func (f *Files) absolute(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	folder, _ := f.folder.of("", os.Getwd) // without one, paths stay relative
	return filepath.Join(folder, path)
}

// shortest returns an absolute path as the user would write it.
func (f *Files) shortest(path string) string {
	if relative, err := filepath.Rel(f.absolute("."), path); err == nil && filepath.IsLocal(relative) && relative != input.Stdin {
		return relative
	}
	return path
}

func (f *Files) baseURI() string {
	if folder := f.absolute("."); filepath.IsAbs(folder) {
		return strings.TrimSuffix(fileuri.Of(folder), "/") + "/"
	}
	return ""
}

// Name tells a new document its file, for base-uri(), document-uri() and [Item.File].
func (f *Files) Name(doc *xtwig.Document, path string) {
	if known := bridge.Document(doc).Origin; known != nil && known.IsStored {
		return
	}
	origin := &xdm.Origin{File: input.Name(path)}
	if path != input.Stdin {
		origin.BaseURI = fileuri.Of(f.absolute(path))
	}
	if !bridge.Document(doc).Tree().IsRecord() { // or doc() would give another node for its URI
		origin.URI = origin.BaseURI
	}
	bridge.Document(doc).Origin = origin
}

// loadBeside is load, and gives the document that is being queried for that one's own file.
func (f *Files) loadBeside(queried *xdm.Document) func(uri string) (*xdm.Document, error) {
	return func(uri string) (*xdm.Document, error) {
		if path, err := f.pathOf(uri); err == nil && fileuri.Of(path) == queried.Origin.URI {
			return queried, nil
		}
		return f.load(uri)
	}
}

// Quiet returns the same files, with nobody to be told of trace(). They may be nil.
func (f *Files) Quiet() *Files {
	if f == nil {
		return nil
	}
	return &Files{options: f.options, known: f.known}
}

func (f *Files) sources() types.Sources {
	return types.Sources{Load: f.load, Read: f.read, Collection: f.list, Trace: f.trace}
}

func (f *Files) trace(label string, value types.Sequence) {
	if f.report != nil {
		f.report(strings.TrimPrefix(label+": "+Value{items: value, isXPath3: true}.String(), ": "))
	}
}

func (f *Files) pathOf(uri string) (string, error) {
	path, err := fileuri.Path(uri)
	return f.absolute(filepath.FromSlash(path)), err
}

// load reads a file as the inputs are read, but as HTML only if it is named so.
func (f *Files) load(uri string) (*xdm.Document, error) {
	path, err := f.pathOf(uri)
	if err != nil {
		return nil, err
	}
	return f.documents.of(path, func() (*xdm.Document, error) {
		doc, err := input.Load(path, nil, f.OptionsFor(path))
		if err == nil {
			f.Name(doc, f.shortest(path))
		}
		return bridge.Document(doc), withoutName(err)
	})
}

// OptionsFor returns how to read a file that is not one of the inputs.
func (f *Files) OptionsFor(path string) input.Options {
	options := f.options
	options.HTML, options.Encoding, options.Progress, options.Stored = input.IsHTML(path), "", nil, nil
	return options
}

// withoutName leaves out the file's name, since the error that wraps it has its URI.
func withoutName(err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		return cause
	}
	return err
}

func (f *Files) read(uri string) (types.Resource, error) {
	path, err := f.pathOf(uri)
	if err != nil {
		return types.Resource{}, err
	}
	return f.resources.of(path, func() (r types.Resource, err error) {
		source, err := input.Open(path, nil, f.OptionsFor(path))
		if err != nil {
			return r, withoutName(err)
		}
		defer source.Close()
		r.Content, err = source.Bytes()
		return r, err
	})
}

// list gives the XML files of a folder, or the documents of a store.
func (f *Files) list(uri string) (members types.Collection, _ error) {
	if uri == "" {
		return f.defaultCollection()
	}
	path, err := f.pathOf(uri)
	if err != nil {
		return members, err
	}
	if input.IsStore(path) {
		return f.stores.of(path, func() (types.Collection, error) { return f.readStore(f.shortest(path)) })
	}
	for entry := range input.Files([]string{path}, input.Choice{}) {
		if entry.Err != nil {
			return members, entry.Err
		}
		members.URIs = append(members.URIs, fileuri.Of(entry.Path))
	}
	return members, nil
}

func (f *Files) readStore(path string) (all types.Collection, _ error) {
	s, err := input.OpenStore(path)
	if err != nil {
		return all, withoutName(err)
	}
	defer s.Close()
	refs, err := s.Choose("", nil)
	var roots []types.Item
	for i := 0; i < len(refs) && err == nil; i++ {
		var e *disk.Entry
		var doc *xtwig.Document
		if e, err = refs[i].Entry(); err == nil {
			doc, err = s.Open(e, f.OptionsFor(path))
		}
		if err == nil {
			s.WarnIfStale(e, f.options.Warn)
			roots, all.URIs = append(roots, NodeItem(doc.Root()).Item), append(all.URIs, bridge.Document(doc).Origin.URI)
		}
	}
	all.Items = types.Items(roots)
	return all, err
}

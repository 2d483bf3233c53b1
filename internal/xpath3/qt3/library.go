package qt3

import (
	"errors"
	"io/fs"
	"sync"

	"github.com/xtwig/xtwig/internal/suite"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/labels"
)

// A library reads and parses a suite's files, once for all the cases of a run.
type library struct {
	folder    fs.FS
	through   func(*xdm.Document) *xdm.Document
	contents  memo[string, []byte]
	trees     memo[string, *tree.Tree]
	documents memo[edition, *xdm.Document]
}

// An edition is a document as some cases share it.
type edition struct {
	document
	scheme *labels.Scheme
	// after is the document that those cases open just before it. Documents are ordered by age,
	// so this keeps a case's order from depending on which others ran first.
	after *xdm.Document
}

func (l *library) read(file string) ([]byte, error) {
	return l.contents.get(file, func() ([]byte, error) { return suite.ReadFile(l.folder, ".", file) })
}

func (l *library) parse(file string, dtds fs.FS) (*tree.Tree, error) {
	content, err := l.read(file)
	if err != nil {
		return nil, err
	}
	return tree.Parse(content, scan.Options{DTD: dtds})
}

// open returns a document. One that has an external DTD takes it from dtds, which are a
// case's own, and so is not shared.
func (l *library) open(e edition, dtds fs.FS) (*xdm.Document, error) {
	doc, err := l.documents.get(e, func() (*xdm.Document, error) {
		return l.label(e, func() (*tree.Tree, error) {
			return l.trees.get(e.File, func() (*tree.Tree, error) { return l.parse(e.File, resourceFolder{}) })
		})
	})
	if fault, ok := errors.AsType[*scan.Error](err); ok && fault.Code == scan.UnreadableDTD {
		return l.label(e, func() (*tree.Tree, error) { return l.parse(e.File, dtds) })
	}
	return doc, err
}

func (l *library) label(e edition, parse func() (*tree.Tree, error)) (*xdm.Document, error) {
	t, err := parse()
	if err != nil {
		return nil, err
	}
	doc, err := xdm.NewDocument(t, e.scheme, xdm.DefaultTuning)
	if err == nil && l.through != nil {
		doc = l.through(doc)
	}
	if err == nil {
		doc.Origin = &xdm.Origin{URI: e.URI, BaseURI: e.URI}
	}
	return doc, err
}

// A memo computes each key's value once. Goroutines can share one.
type memo[K comparable, V any] struct {
	lock   sync.Mutex
	values map[K]func() (V, error)
}

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	m.lock.Lock()
	if m.values == nil {
		m.values = map[K]func() (V, error){}
	}
	value := m.values[key]
	if value == nil {
		value = sync.OnceValues(compute)
		m.values[key] = value
	}
	m.lock.Unlock()
	return value()
}

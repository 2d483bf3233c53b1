package qt3

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"slices"
	"sync"

	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/labels"
)

// A world is all that one case can reach.
type world struct {
	library     *library
	scheme      *labels.Scheme
	resources   map[string]resource
	collections map[string]types.Collection

	lock   sync.Mutex
	opened map[string]*xdm.Document // by URI
	latest *xdm.Document
}

// open returns a document, and the same one whenever it is asked for that URI again.
func (w *world) open(d document) (*xdm.Document, error) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if doc := w.opened[d.URI]; doc != nil && d.URI != "" {
		return doc, nil
	}
	doc, err := w.library.open(edition{d, w.scheme, w.latest}, resourceFolder{w, d.URI})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.File, err)
	}
	w.opened[d.URI], w.latest = doc, doc
	return doc, nil
}

func (w *world) root(d document) (types.Item, error) {
	doc, err := w.open(d)
	if err != nil {
		return types.Item{}, err
	}
	return types.Node(doc.Node(0)), nil
}

// sources returns the ways into the world. The documents that are open by then are in it.
func (w *world) sources(collections map[string][]document) (types.Sources, error) {
	// Otherwise a missing file would pass for the error that a case expects.
	for _, r := range w.resources {
		if _, err := w.library.read(r.File); err != nil {
			return types.Sources{}, err
		}
	}
	for _, uri := range slices.Sorted(maps.Keys(collections)) {
		var roots []types.Item
		var uris []string
		for _, d := range collections[uri] {
			root, err := w.root(d)
			if err != nil {
				return types.Sources{}, err
			}
			roots, uris = append(roots, root), append(uris, d.URI)
		}
		w.collections[uri] = types.Collection{Items: types.Items(roots), URIs: uris}
	}
	return types.Sources{
		Documents: maps.Clone(w.opened), Load: w.load, Read: w.read, Collection: w.collection,
		Environment: map[string]string{"QTTEST": "42", "QTTEST2": "other", "QTTESTEMPTY": ""},
	}, nil
}

func (w *world) load(uri string) (*xdm.Document, error) {
	r, ok := w.resources[uri]
	if !ok {
		return nil, fs.ErrNotExist
	}
	return w.open(document{r.File, uri})
}

func (w *world) read(uri string) (types.Resource, error) {
	r, ok := w.resources[uri]
	if !ok {
		return types.Resource{}, fs.ErrNotExist
	}
	content, err := w.library.read(r.File)
	return types.Resource{Content: bytes.Clone(content), Encoding: r.Encoding, MediaType: r.MediaType}, err
}

func (w *world) collection(uri string) (types.Collection, error) {
	c, ok := w.collections[uri]
	if !ok {
		return c, fs.ErrNotExist
	}
	return c, nil
}

// A resourceFolder has the resources beside a URI, as the parser wants its DTDs. The zero one is empty.
type resourceFolder struct {
	world *world
	base  string
}

func (f resourceFolder) Open(name string) (fs.File, error) {
	if base, err := url.Parse(f.base); err == nil && f.world != nil {
		if r, ok := f.world.resources[base.ResolveReference(&url.URL{Path: name}).String()]; ok {
			return f.world.library.folder.Open(r.File)
		}
	}
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

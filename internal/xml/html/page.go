// Package html reads HTML into the XPath data model, and writes an edited page back.
//
// The tokenizer is x/net/html's. The tree builder is not, since that one sorts attributes,
// stops at 512 levels and at a template inside SVG, drops what is out of place, and does not
// say where a node is written.
//
// Unprefixed names are in no namespace, those of SVG and MathML too. HTML binds
// no prefixes, so xml and xlink have their usual URIs, and any other, as in o:p
// or v-on:click, is its own URI. The attribute id is an ID. The doctype and
// xmlns attributes are not nodes.
package html

import (
	"errors"
	"io"

	"golang.org/x/net/html"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A page is a tree's source. It is a [tree.Page].
type page struct {
	*source
	doctype string
	loaded  *tree.Tree
	warn    func(*scan.Error)
}

// Parse reads a page. It keeps raw. Of the options, only the encoding, the warnings and the context apply.
func Parse(raw []byte, o scan.Options) (*tree.Tree, error) {
	s, err := decode(raw, o.Encoding)
	if err != nil {
		return nil, &scan.Error{Code: scan.BadEncoding, Message: err.Error()}
	}
	p := &page{source: s, warn: o.Warn}
	p.loaded, err = p.build(o, func(*html.Node, int32) {})
	return p.loaded, err
}

func (p *page) build(o scan.Options, copied func(*html.Node, int32)) (*tree.Tree, error) {
	root, r, err := parse(p.source, o, false)
	if err != nil {
		return nil, err
	}
	if p.loaded == nil {
		p.doctype = p.valid(p.text[r.doctype.from:r.doctype.to])
	}
	c := copier{tree.NewBuilder(), copied}
	c.builder.SetPage(p)
	c.node(&root.Node)
	return c.builder.Finish()
}

// Doctype implements [tree.Page].
func (p *page) Doctype() string { return p.doctype }

// Fragment implements [tree.Page].
func (p *page) Fragment(text string, b *tree.Builder) error {
	root, _, err := parse(&source{text: text}, scan.Options{}, true)
	if err == nil {
		copier{b, func(*html.Node, int32) {}}.node(&root.Node)
	}
	return err
}

var errUnwritable = errors.New("HTML cannot hold the edits: some text would not read back as it is")

// Write implements [tree.Page].
func (p *page) Write(w io.Writer, t *tree.Tree) error {
	edited, differs, err := p.edited(t)
	if err != nil {
		return err
	}
	if differs != "" && p.warn != nil {
		p.warn(&scan.Error{Code: scan.Malformed, Message: "HTML does not allow the edited elements to nest so, and will be read otherwise from " + differs})
	}
	_, err = w.Write(edited.raw)
	return err
}

// Reread implements [tree.Page].
func (p *page) Reread(t *tree.Tree) (*tree.Tree, error) {
	edited, _, err := p.edited(t)
	if err != nil {
		return nil, err
	}
	return edited.loaded, nil
}

// edited returns the page for a snapshot, and where that first differs from the snapshot, if it must.
//
// It changes the source only where the tree was edited. But what HTML's markup means depends on
// all that comes before, so it reads the result again. If that differs, it tries writing every node afresh.
func (p *page) edited(t *tree.Tree) (best *page, differs string, err error) {
	if t.Loaded() == p.loaded && t.Untouched(0) {
		return p, "", nil
	}
	want := outlineOf(t)
	for _, attempt := range []func(*tree.Tree) ([]patch, error){p.patchEdits, p.patchAll} {
		next := &page{warn: p.warn}
		patches, err := attempt(t)
		if err == nil {
			next.source, err = p.apply(patches)
		}
		if err == nil {
			next.loaded, err = next.build(scan.Options{}, func(*html.Node, int32) {})
		}
		if err != nil {
			return nil, "", err
		}
		switch got := outlineOf(next.loaded); {
		case got.difference(want) == "":
			return next, "", nil
		case got.letters == want.letters && best == nil:
			best, differs = next, got.difference(want)
		}
	}
	if best == nil {
		return nil, "", errUnwritable
	}
	return best, differs, nil
}

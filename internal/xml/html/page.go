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
	"cmp"
	"errors"
	"io"

	"golang.org/x/net/html"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A page is a tree's source. It is a [tree.Page].
type page struct {
	*source
	doctype string
	isOdd   bool // see reading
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
		p.doctype, p.isOdd = p.valid(p.text[r.doctype.from:r.doctype.to]), r.isOdd
	}
	c := copier{builder: tree.NewBuilder(), copied: copied}
	c.builder.SetPage(p)
	c.node(&root.Node)
	return c.builder.Finish()
}

// Doctype implements [tree.Page].
func (p *page) Doctype() string { return p.doctype }

// Fragment implements [tree.Page]. What would be a warning in a page is an error here.
func (p *page) Fragment(text string, b *tree.Builder) error {
	var doubt error
	root, _, err := parse(&source{text: text}, scan.Options{Warn: func(e *scan.Error) { doubt = e }}, true)
	if err = cmp.Or(err, doubt); err != nil {
		return err
	}
	if root.FirstChild == nil {
		return errors.New("it is neither well-formed XML, nor HTML that has any node")
	}
	copier{builder: b, copied: func(*html.Node, int32) {}, keepsDeclarations: true}.node(&root.Node)
	return nil
}

var (
	errUnwritable = errors.New("HTML cannot hold the edits: some text would not read back as it is")
	errTangled    = errors.New("the edits lie where the page's tags overlap, and writing it afresh would lose some of its source")
)

// Write implements [tree.Page].
func (p *page) Write(w io.Writer, t *tree.Tree) error {
	edited, doubt, err := p.edited(t)
	if err != nil {
		return err
	}
	if doubt != "" && p.warn != nil {
		p.warn(&scan.Error{Code: scan.Malformed, Message: doubt})
	}
	_, err = w.Write(edited.raw)
	return err
}

// Reread implements [tree.Page].
func (p *page) Reread(t *tree.Tree) (*tree.Tree, error) {
	edited, doubt, err := p.edited(t)
	if err != nil || doubt != "" {
		return nil, cmp.Or(err, errors.New(doubt))
	}
	return edited.loaded, nil
}

// edited returns the page for a snapshot, and perhaps a warning.
//
// It changes the source only where the tree was edited. But what HTML's markup means depends on
// all that comes before, so it reads the result again. If that differs, it tries writing every node afresh.
func (p *page) edited(t *tree.Tree) (best *page, doubt string, err error) {
	if t.Loaded() == p.loaded && t.Untouched(0) {
		return p, "", nil
	}
	want, canPatch := outlineOf(t), t.Loaded() == p.loaded // or it was rebuilt, for want of a page with just its nodes
	for _, way := range []writing{asPatches, withReopenedTags, afresh} {
		if way != afresh && !canPatch {
			continue
		}
		next, err := p.write(t, way)
		if err != nil {
			return nil, "", err
		}
		got := outlineOf(next.loaded)
		differs := got.difference(want)
		switch isLossy := way == afresh && (p.isOdd || !p.isFaithful()); {
		case differs == "" && isLossy:
			return nil, "", errTangled
		case differs == "" && way == afresh:
			return next, "the page is written afresh, since the edits lie where its tags overlap", nil
		case differs == "":
			return next, "", nil
		case got.letters == want.letters && best == nil && !isLossy:
			best, doubt = next, "HTML does not allow the edited elements to nest so, and will be read otherwise from "+differs
		}
	}
	if best == nil {
		return nil, "", errUnwritable
	}
	return best, doubt, nil
}

// A writing is a way to write an edited page.
type writing uint8

const (
	asPatches        writing = iota
	withReopenedTags         // a formatting element that the parser reopened gets tags of its own, if it is edited
	afresh
)

// write returns the page that a reader will make of what is written.
func (p *page) write(t *tree.Tree, way writing) (*page, error) {
	patches, err := p.patches(t, way)
	if err != nil {
		return nil, err
	}
	raw, text, err := p.apply(patches)
	if err != nil {
		return nil, err
	}
	next := &page{warn: p.warn}
	if next.source, err = decode(raw, p.forced); err == nil && next.text != text {
		// The edits have changed what the page says of its encoding, so its bytes must follow.
		if !p.isFaithful() {
			return nil, errUnwritable
		}
		if next.isGuess {
			next.encoding = charset.Encoding{}
		}
		if raw, err = encode(next.encoding, p.valid(text)); err == nil {
			next.source, err = decode(raw, p.forced)
		}
	}
	if err == nil {
		next.loaded, err = next.build(scan.Options{}, func(*html.Node, int32) {})
	}
	return next, err
}

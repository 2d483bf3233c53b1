package html

import (
	"bytes"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
)

// Put implements [tree.Page].
func (p *page) Put(w *wire.Writer, t *tree.Tree) {
	w.Flags(p.isOdd, t == p.loaded)
	w.Text(p.forced, p.doctype)
	wire.PutArray(w, p.raw)
}

// TakePage reads what Put wrote, for the tree that was beside it.
func TakePage(r *wire.Reader, t *tree.Tree) tree.Page {
	p, isItsTree := new(page), false
	if r.Flags(&p.isOdd, &isItsTree); isItsTree {
		p.loaded = t
	}
	forced := r.Text()
	p.doctype = r.Text()
	var err error
	p.source, err = decode(bytes.Clone(wire.TakeArray[byte](r)), forced) // a tree that is rebuilt shares the page, but not the mapping
	wire.Require(err == nil)
	return p
}

package html

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A parser is the tree construction stage of the HTML standard (13.2.6), but for what that
// would drop: see stray.go.
type parser struct {
	*reading
	tokens *html.Tokenizer
	token
	mode, afterText mode
	templateModes   []mode

	root       *node // the document, or the element that a fragment fills
	stack      []*node
	opened     map[string]int // how many of each name the stack has, which spares most searches
	formatting []*node        // the active formatting elements; nil is a marker
	head, form *node
	merged     map[*node]map[string]string // the attributes of html and body, once a second tag has come

	isFragment, isQuirky, hasStrays bool
	framesetOK, hasFrameset         bool
	fostering, dropsFirstBreak      bool
}

// A mode is an insertion mode. It reports false if the token must be taken again.
type mode func(*parser) bool

// A reading is what the parsers of a page and of its noscript elements share.
type reading struct {
	source  *source
	options scan.Options
	err     error
	spare   []node
	nodes   int
	added   int64 // by clones
	doctype stretch
	place   scan.Place // of placed
	placed  int

	foreignNames map[foreignName]string
	// isOdd is set if the source has something that the tree lacks, other than layout.
	isOdd bool
	// isStandard stays set until something is kept that the standard drops.
	isStandard bool
}

// parse returns the document node of a page, or with isFragment an element that holds the nodes.
func parse(s *source, o scan.Options, isFragment bool) (*node, *reading, error) {
	r := &reading{source: s, options: o, place: scan.Place{Line: 1, Column: 1}, isStandard: true}
	root := r.newNode(html.DocumentNode, "")
	r.fill(root, stretch{0, len(s.text)}, isFragment)
	return root, r, r.err
}

// fill parses a stretch of the source into root.
func (r *reading) fill(root *node, text stretch, isFragment bool) {
	p := &parser{reading: r, root: root, mode: initial, isFragment: isFragment, framesetOK: !isFragment, opened: map[string]int{}}
	p.merged = map[*node]map[string]string{}
	p.tokens, p.raw.to = html.NewTokenizer(strings.NewReader(r.source.text[text.from:text.to])), text.from
	if isFragment {
		outer := root.class
		defer func() { root.class = outer }()
		p.stack, p.mode, root.class = []*node{root}, inBody, classOf(a.Html)
	}
	for count := 0; r.err == nil; count++ {
		if count%1024 == 0 && r.options.Context != nil {
			r.err = r.options.Context.Err()
		}
		p.tokens.AllowCDATA(p.current().Namespace != "")
		for p.next(); !p.take(); {
		}
		if p.Type == html.ErrorToken {
			return
		}
	}
}

func (p *parser) take() bool {
	if p.isForeign() {
		return p.inForeignContent()
	}
	return p.mode(p)
}

func (p *parser) current() *node {
	if len(p.stack) == 0 {
		return p.root
	}
	return p.stack[len(p.stack)-1]
}

func (r *reading) errorAt(offset int, code scan.Code, format string, args ...any) *scan.Error {
	if offset > r.placed {
		r.place, r.placed = r.place.Advance(r.source.text, r.placed, offset), offset
	}
	return &scan.Error{Code: code, Line: r.place.Line, Column: r.place.Column, Message: fmt.Sprintf(format, args...)}
}

func (p *parser) warn(format string, args ...any) {
	if p.isOdd = true; p.options.Warn != nil && p.err == nil {
		p.options.Warn(p.errorAt(p.raw.from, scan.Malformed, format, args...))
	}
}

func (p *parser) refuse(format string, args ...any) {
	if p.err == nil {
		p.err = p.errorAt(p.raw.from, scan.Limit, format, args...)
	}
}

func (r *reading) newNode(kind html.NodeType, data string) *node {
	if len(r.spare) == 0 {
		r.spare = make([]node, min(8+r.nodes, 256))
	}
	n := &r.spare[0]
	n.Type, n.Data, r.spare = kind, data, r.spare[1:]
	r.nodes++
	return n
}

// element returns a new element for the token.
func (p *parser) element() *node {
	n := p.newNode(html.ElementNode, p.Data)
	n.DataAtom, n.Attr, n.class, n.start = p.DataAtom, p.Attr, classOf(p.DataAtom), p.raw
	return n
}

// insert opens an element for the token.
func (p *parser) insert() *node { return p.open(p.element()) }

// imply opens an element that has no tag.
func (p *parser) imply(name a.Atom) *node {
	n := p.newNode(html.ElementNode, name.String())
	n.DataAtom, n.class = name, classOf(name)
	return p.open(n)
}

func (p *parser) insertVoid() {
	p.insert()
	p.pop()
}

func (p *parser) open(n *node) *node {
	p.attach(n, p.current())
	if p.push(len(p.stack), n); len(p.stack) > scan.MaxDepth {
		p.refuse("elements nest deeper than the depth limit of %d", scan.MaxDepth)
	}
	return n
}

func (p *parser) push(at int, n *node) {
	p.stack, n.isOpen = slices.Insert(p.stack, at, n), true
	p.opened[n.Data]++
}

func (p *parser) remove(at int) {
	n := p.stack[at]
	p.stack, n.isOpen = slices.Delete(p.stack, at, at+1), false
	p.opened[n.Data]--
}

func (p *parser) pop() { p.remove(len(p.stack) - 1) }

// popTo leaves so many elements open. If the token is the end tag of the last to go, that keeps its place.
func (p *parser) popTo(size int) {
	if size < len(p.stack) {
		p.noteEndTag(p.stack[size])
	}
	for len(p.stack) > size {
		p.pop()
	}
}

func (p *parser) noteEndTag(n *node) {
	if p.Type == html.EndTagToken && strings.EqualFold(n.Data, p.Data) && !n.end.exists() {
		n.end = p.raw
	}
}

func (p *parser) indexOf(n *node) int {
	i := len(p.stack) - 1
	for i >= 0 && p.stack[i] != n {
		i--
	}
	return i
}

// inScope returns the place on the stack of the innermost element with one of the names, or
// -1 if one of the class stop comes first.
func (p *parser) inScope(stop class, names ...a.Atom) int {
	if !slices.ContainsFunc(names, func(name a.Atom) bool { return p.opened[name.String()] > 0 }) {
		return -1
	}
	for i, n := range slices.Backward(p.stack) {
		if slices.Contains(names, n.DataAtom) && n != p.root {
			return i
		} else if n.class&stop != 0 {
			break
		}
	}
	return -1
}

// close closes the element that inScope finds, and reports whether there was one.
func (p *parser) close(stop class, names ...a.Atom) bool {
	i := p.inScope(stop, names...)
	if i >= 0 {
		p.popTo(i)
	}
	return i >= 0
}

func (p *parser) closeParagraph() { p.close(buttonScope, a.P) }

// closeImplied closes the elements whose end tags may be left out, up to one named except.
func (p *parser) closeImplied(except a.Atom) {
	for n := p.current(); n.class&impliesEnd != 0 && n.DataAtom != except; n = p.current() {
		p.pop()
	}
}

func (p *parser) isInTemplate() bool { return len(p.templateModes) > 0 }

// placeIn returns "the appropriate place for inserting a node", as a parent and the child to follow.
func (p *parser) placeIn(target *node) (parent, before *html.Node) {
	if !p.fostering || target.class&fosters == 0 {
		return &target.Node, nil
	}
	for _, n := range slices.Backward(p.stack) {
		switch {
		case n.DataAtom == a.Table:
			return n.Parent, &n.Node
		case n.class&endsTable != 0:
			return &n.Node, nil
		}
	}
	return &p.root.Node, nil
}

func (p *parser) attach(n, target *node) {
	parent, before := p.placeIn(target)
	parent.InsertBefore(&n.Node, before)
}

func (p *parser) insertText(text string, raw stretch) {
	if text == "" {
		return
	}
	parent, before := p.placeIn(p.current())
	last := parent.LastChild
	if before != nil {
		last = before.PrevSibling
	}
	if last == nil || last.Type != html.TextNode {
		n := p.newNode(html.TextNode, text)
		n.start = raw
		parent.InsertBefore(&n.Node, before)
		return
	}
	n := nodeOf(last)
	if n.text == nil {
		n.text = []byte(n.Data)
	}
	n.text, n.pieces = append(n.text, text...), append(n.pieces, raw)
	n.Data = view(n.text)
}

func (p *parser) insertComment(parent *node) bool {
	n := p.newNode(html.CommentNode, p.Data)
	n.start = p.raw
	parent.AppendChild(&n.Node)
	return true
}

// resetMode finds the mode that the open elements call for.
func (p *parser) resetMode() {
	for _, n := range slices.Backward(p.stack) {
		switch name := n.DataAtom; {
		case n == p.root:
			p.mode = inBody
		case name == a.Template:
			p.mode = p.templateModes[len(p.templateModes)-1]
		case name == a.Frameset, name == a.Html && p.hasFrameset:
			p.mode = inFrameset
		case name == a.Html:
			p.mode = afterHead
		case modeWithin(name) == nil:
			continue
		default:
			p.mode = modeWithin(name)
		}
		return
	}
}

func modeWithin(name a.Atom) mode {
	switch name {
	case a.Td, a.Th:
		return inCell
	case a.Tr:
		return inRow
	case a.Tbody, a.Tfoot, a.Thead:
		return inTableBody
	case a.Caption:
		return inCaption
	case a.Colgroup:
		return inColumnGroup
	case a.Table:
		return inTable
	case a.Head:
		return inHead
	case a.Body:
		return inBody
	}
	return nil
}

// again changes the mode, for the same token.
func (p *parser) again(m mode) bool {
	p.mode = m
	return false
}

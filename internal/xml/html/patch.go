package html

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// A patch replaces a stretch of a page's text.
type patch struct {
	stretch
	with string
}

// apply returns the patched page, in its own encoding and as text.
func (p *page) apply(patches []patch) (raw []byte, text string, err error) {
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	raw = slices.Clone(p.raw[:p.encoding.Mark()])
	var whole strings.Builder
	lineEnd := "\n"
	if strings.HasSuffix(p.text[:strings.IndexByte(p.text, '\n')+1], "\r\n") {
		lineEnd = "\r\n"
	}
	encoder, done := p.encoding.NewEncoder(p.raw), 0
	for _, next := range append(patches, patch{stretch: stretch{len(p.text), len(p.text)}}) {
		from := max(next.from, done)
		kept, added := p.text[done:from], withReferences(p.encoding, strings.ReplaceAll(next.with, "\n", lineEnd))
		whole.WriteString(kept + added)
		if encoder != nil {
			if kept, err = encoder.Copy(done, from); err == nil {
				added, err = encoder.Add(added)
			}
			if err != nil {
				return nil, "", err
			}
		}
		raw, done = append(append(raw, kept...), added...), max(next.to, done)
	}
	return raw, whole.String(), nil
}

func markup(t *tree.Tree, n int32) (string, error) {
	var text strings.Builder
	err := t.Write(&text, n, tree.Layout{HTML: true, KeepsCharset: true})
	return text.String(), err
}

// A patcher finds the patches that turn the loaded tree into an edited one.
type patcher struct {
	text           string
	way            writing
	loaded, edited *tree.Tree
	places         []written // by loaded node
	patches        []patch
	err            error
}

// patches parses the source again to find where the nodes are written, which spares every load the memory.
func (p *page) patches(t *tree.Tree, way writing) ([]patch, error) {
	if way == afresh {
		text, err := markup(t, 0)
		return []patch{{stretch{0, len(p.text)}, text}}, err
	}
	d := &patcher{text: p.text, way: way, loaded: p.loaded, edited: t, places: make([]written, p.loaded.Len())}
	if _, err := p.build(scan.Options{}, func(n *html.Node, id int32) { d.places[id] = nodeOf(n).written }); err != nil {
		return nil, err
	}
	d.children(0, 0)
	return d.patches, d.err
}

func (d *patcher) replace(s stretch, with string) { d.patches = append(d.patches, patch{s, with}) }

func (d *patcher) insert(at int, text string) { d.replace(stretch{at, at}, text) }

func (d *patcher) markup(n int32) string {
	text, err := markup(d.edited, n)
	d.err = cmp.Or(d.err, err)
	return text
}

func nameOf(t *tree.Tree, n int32) string { return t.Name(t.NameID(n)).Qualified }

// erase removes all that is written of a loaded node and those in it.
func (d *patcher) erase(top int32) {
	last, _ := d.loaded.Extent(top)
	for _, place := range d.places[top : last+1] {
		for _, s := range append([]stretch{place.start, place.end}, place.pieces...) {
			if s.exists() {
				d.replace(s, "")
			}
		}
	}
}

// span returns the stretch from the first to the last thing that is written of a loaded node, if any is.
func (d *patcher) span(top int32) (whole stretch) {
	last, _ := d.loaded.Extent(top)
	for _, place := range d.places[top : last+1] {
		for _, s := range append([]stretch{place.start, place.end}, place.pieces...) {
			if !whole.exists() {
				whole = s
			} else if s.exists() {
				whole = stretch{min(whole.from, s.from), max(whole.to, s.to)}
			}
		}
	}
	if end := d.places[top].end; end.exists() {
		whole.to = end.to // white space after the body's end tag is inside it
	}
	return whole
}

// children patches the content of a loaded node, which starts at an offset.
func (d *patcher) children(parent int32, start int) {
	old, kept, passed := d.loaded.FirstContent(parent), tree.None, tree.None
	for n := d.edited.FirstContent(parent); n != tree.None; n = d.edited.NextSibling(n) {
		if int(n) >= d.loaded.Len() {
			at := d.after(passed, parent, start)
			d.insert(at, d.missingEndTags(kept)+d.markup(n))
			kept = tree.None
			continue
		}
		for ; old != n; old = d.loaded.NextSibling(old) {
			d.erase(old)
		}
		if !d.edited.Untouched(n) {
			d.node(n, func() int { return d.after(passed, parent, start) })
		}
		kept, passed, old = n, n, d.loaded.NextSibling(old)
	}
	for ; old != tree.None; old = d.loaded.NextSibling(old) {
		d.erase(old)
	}
}

// after returns the offset that follows a loaded child of parent, or with None the start of its content.
func (d *patcher) after(child, parent int32, start int) int {
	for ; child != tree.None && d.loaded.Kind(child) != tree.Attribute; child = d.loaded.PrevSibling(child) {
		if whole := d.span(child); whole.exists() {
			start = whole.to
			break
		}
	}
	if end := d.places[parent].end; end.exists() {
		return min(start, end.from)
	}
	return start
}

// missingEndTags returns the end tags that the source leaves out at the end of a node.
func (d *patcher) missingEndTags(n int32) (tags string) {
	for ; n != tree.None && int(n) < len(d.places) && d.edited.Kind(n) == tree.Element; n = d.edited.LastChild(n) {
		name := nameOf(d.edited, n)
		if d.places[n].end.exists() || write.Normal.Of(name, false) == write.Void {
			break
		}
		tags = "</" + name + ">" + tags
	}
	return tags
}

// node patches a loaded node that edits have touched. before gives the place for one that has no markup.
func (d *patcher) node(n int32, before func() int) {
	place := d.places[n]
	if d.edited.Kind(n) != tree.Element {
		d.replace(place.start, d.markup(n))
		for _, piece := range place.pieces {
			d.replace(piece, "")
		}
		return
	}
	name, isRenamed := nameOf(d.edited, n), d.edited.NameID(n) != d.loaded.NameID(n)
	start := place.start.to
	// The parser makes a reopened element from the tag of the first, which the edits may have changed alike.
	isLeftAlone := !place.start.exists() && d.way == asPatches && isFormatting(atom.Lookup([]byte(nameOf(d.loaded, n))))
	if isRenamed = isRenamed && !isLeftAlone; place.start.exists() {
		d.startTag(n, place.start)
	} else {
		if start = before(); d.span(n).exists() {
			start = d.span(n).from
		}
		if added := d.newAttributes(n); !isLeftAlone && (added != "" || isRenamed) {
			d.insert(start, "<"+name+added+">")
		}
	}
	d.children(n, start)
	switch closesItself := place.end.exists() && place.end.from == place.end.to; {
	case closesItself && d.edited.FirstContent(n) != tree.None: // as in <path/>
		d.replace(stretch{start - len("/>"), start}, ">")
		d.insert(start, "</"+name+">")
	case closesItself || !isRenamed:
	case place.end.exists():
		d.replace(place.end, "</"+name+">")
	case write.Normal.Of(name, false) != write.Void:
		d.insert(max(d.span(n).to, start), "</"+name+">")
	}
}

func (d *patcher) startTag(n int32, at stretch) {
	tag := d.text[at.from:at.to]
	within := func(from, to int) stretch { return stretch{at.from + from, at.from + to} }
	end := tagNameEnd(tag)
	if d.edited.NameID(n) != d.loaded.NameID(n) {
		d.replace(within(1, end), nameOf(d.edited, n))
	}
	loaded := map[string]int32{}
	for a := d.loaded.FirstChild(n); a != tree.None && d.loaded.Kind(a) == tree.Attribute; a = d.loaded.NextSibling(a) {
		loaded[strings.ToLower(nameOf(d.loaded, a))] = a
	}
	declared := d.newDeclarations(n)
	for attr := range writtenAttributes(tag) {
		name := strings.ToLower(tag[attr.name.from:attr.name.to])
		if prefix, ok := scan.DeclaredPrefix(name); ok && slices.ContainsFunc(declared, func(b tree.Binding) bool { return b.Prefix == prefix }) {
			d.replace(within(attr.space, attr.end), "")
		}
		a, ok := loaded[name]
		if end = attr.end; !ok || d.edited.Has(a) && d.edited.Untouched(a) {
			continue
		} else if !d.edited.Has(a) {
			d.replace(within(attr.space, attr.end), "")
			continue
		}
		if d.edited.NameID(a) != d.loaded.NameID(a) {
			d.replace(within(attr.name.from, attr.name.to), nameOf(d.edited, a))
		}
		switch value := d.edited.Text(a); {
		case value == d.loaded.Text(a):
		case attr.end > attr.value.to:
			d.replace(within(attr.value.from, attr.value.to), write.EscapeHTMLValue(value, tag[attr.value.to]))
		default:
			d.replace(within(attr.name.to, attr.end), `="`+write.EscapeHTMLValue(value, '"')+`"`)
		}
	}
	d.insert(at.from+end, d.newAttributes(n))
}

// newDeclarations returns the bindings that edits have made on an element.
func (d *patcher) newDeclarations(n int32) (bindings []tree.Binding) {
	for _, id := range d.edited.Namespaces(n) {
		if !slices.Contains(d.loaded.Namespaces(n), id) && !slices.Contains(d.edited.Namespaces(d.edited.Parent(n)), id) {
			bindings = append(bindings, d.edited.Namespace(id))
		}
	}
	return bindings
}

func (d *patcher) newAttributes(n int32) string {
	var text strings.Builder
	for _, b := range d.newDeclarations(n) {
		text.WriteString(" " + scan.DeclaringName(b.Prefix) + `="` + write.EscapeHTMLValue(b.URI, '"') + `"`)
	}
	for a := d.edited.FirstChild(n); a != tree.None && d.edited.Kind(a) == tree.Attribute; a = d.edited.NextSibling(a) {
		if int(a) >= d.loaded.Len() {
			text.WriteString(" " + d.markup(a))
		}
	}
	return text.String()
}

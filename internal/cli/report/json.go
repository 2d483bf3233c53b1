package report

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// object writes a result's line. It is put together here, since encoding/json refuses what nests as deep as a document can.
func (p *Printer) object(item lang.Item) {
	p.line = p.line[:0]
	p.member("{", "file")
	p.optional(p.fileOf(item))
	if p.Expression != "" {
		p.member(",", "expression")
		p.text(p.Expression)
	}
	p.member(",", "path")
	p.optional(item.Node().Path())
	if p.member(",", "line"); lineOf(item) > 0 {
		p.raw(strconv.Itoa(lineOf(item)))
	} else {
		p.raw("null")
	}
	p.member(",", "value")
	if p.item(item); len(p.Fields) > 0 {
		p.member(",", "fields")
		p.fields()
	}
	p.raw("}")
	if p.Style.Terminal {
		p.Write(p.Style.Safe(string(p.line)), p.End())
	} else {
		_, _ = p.w.Write(append(p.line, p.End()...))
	}
}

// fields writes them in the order of their names.
func (p *Printer) fields() {
	order := make([]int, len(p.Fields), 16+len(p.Fields))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return strings.Compare(p.Fields[i].Name, p.Fields[j].Name) })
	before := "{"
	for _, i := range order {
		p.member(before, p.Fields[i].Name)
		switch v := p.values[i]; {
		case !v.IsXPath3() || v.Len() <= 1:
			p.item(v.First())
		case p.Tree && v.IsNodes():
			list(p, slices.Collect(v.All), p.item)
		default:
			p.raw(v.JSON())
		}
		before = ","
	}
	p.raw("}")
}

func (p *Printer) raw(text string) { p.line = append(p.line, text...) }

type lineWriter struct{ *Printer }

func (w lineWriter) Write(quoted []byte) (int, error) {
	w.line = append(w.line, quoted[:len(quoted)-len("\n")]...)
	return len(quoted), nil
}

func (p *Printer) text(text string) {
	if p.strings == nil {
		p.strings = json.NewEncoder(lineWriter{p})
		p.strings.SetEscapeHTML(false)
	}
	_ = p.strings.Encode(text) // any string can be
}

func (p *Printer) optional(text string) {
	if text == "" {
		p.raw("null")
	} else {
		p.text(text)
	}
}

func (p *Printer) member(before, name string) {
	p.raw(before)
	p.text(name)
	p.raw(":")
}

// item keeps an item's type if JSON has it.
func (p *Printer) item(item lang.Item) {
	switch t := item.Type(); {
	case t == types.NodeType && p.Tree && item.Node().Kind() <= xtwig.ElementNode:
		p.element(item.Node())
	case t == types.NodeType, t.IsText():
		p.text(item.String())
	default:
		p.raw(item.JSON())
	}
}

func list[T any](p *Printer, all []T, write func(T)) {
	before := "["
	for _, each := range all {
		p.raw(before)
		write(each)
		before = ","
	}
	p.raw("]")
}

// element writes an object of an element's attributes, its children by name, and any text of its own.
func (p *Printer) element(n xtwig.Node) {
	before := ""
	p.raw("{")
	for a := range n.Attributes() {
		p.member(before, "@"+a.Name())
		p.text(a.Text())
		before = ","
	}
	var names []string
	var text strings.Builder
	named := map[string][]xtwig.Node{}
	for child := range n.Children() {
		if name := child.Name(); child.Kind() == xtwig.TextNode {
			text.WriteString(child.Text())
		} else if child.Kind() == xtwig.ElementNode {
			if named[name] = append(named[name], child); len(named[name]) == 1 {
				names = append(names, name)
			}
		}
	}
	for _, name := range names {
		if p.member(before, name); len(named[name]) == 1 {
			p.child(named[name][0])
		} else {
			list(p, named[name], p.child)
		}
		before = ","
	}
	if own := text.String(); names == nil && own != "" || strings.Trim(own, " \t\r\n") != "" {
		p.member(before, "#text")
		p.text(own)
	}
	p.raw("}")
}

func (p *Printer) child(n xtwig.Node) {
	for range n.Attributes() {
		p.element(n)
		return
	}
	for child := range n.Children() {
		if child.Kind() == xtwig.ElementNode {
			p.element(n)
			return
		}
	}
	p.text(n.Text())
}

// Package report writes the results of queries: as lines, as a table or as JSON. The command and the REPL share it.
package report

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/tree"
)

// A Format says how results are written. The zero Format is a line for each, with elements as XML.
type Format struct {
	Text, JSON, CSV, TSV  bool
	Tree                  bool // in JSON, an element is an object
	NoHeader, NoGuard     bool
	Null                  bool // a result ends with a NUL byte, and not a line feed
	LineNumbers, WithName bool
	Fields                []Field
	Layout                tree.Layout
	Style                 show.Style
}

// End returns what follows each result.
func (f *Format) End() string {
	if f.Null {
		return "\x00"
	}
	return "\n"
}

// A Writer takes the output. It keeps its first error to itself.
type Writer interface {
	io.Writer
	io.StringWriter
}

// A Printer writes the results from one file.
type Printer struct {
	*Format
	// File is its name, or "" if the results are of many. Expression, if not empty, tells in JSON which of several it is.
	File, Expression string

	w       Writer
	rows    *csv.Writer
	line    []byte // of JSON
	strings *json.Encoder
	values  []lang.Value // of the fields
}

// NewPrinter returns a printer to w.
func (f *Format) NewPrinter(w Writer, file string) *Printer {
	return &Printer{Format: f, File: file, w: w}
}

// Print writes the items of a value, but no more than so many.
func (p *Printer) Print(ctx context.Context, v lang.Value, most int) error {
	if len(p.Fields) > 0 && !v.IsNodes() && !v.IsXPath3() {
		return fmt.Errorf("--field needs nodes, and the expression gives %s", v.Phrase())
	}
	for row, err := range Rows(ctx, v, p.Fields) {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		switch p.values = row.Fields; {
		case p.JSON:
			p.object(row.Item)
		case p.IsTable():
			err = p.row(row.Item)
		default:
			err = p.plain(ctx, row.Item)
		}
		if most--; err != nil || most == 0 {
			return err
		}
	}
	return nil
}

// Write writes text as it is.
func (p *Printer) Write(parts ...string) {
	for _, part := range parts {
		_, _ = p.w.WriteString(part)
	}
}

// fileOf returns the name of the file that is being searched, unless an item is a node of another.
func (p *Printer) fileOf(item lang.Item) string { return cmp.Or(item.File(), p.File) }

// lineOf returns an item's line in the source, or 0 if there is none.
func lineOf(item lang.Item) int {
	line, _ := item.Node().Location()
	return line
}

// Prefix writes a file's name, if those are shown.
func (p *Printer) Prefix(file string) {
	if p.WithName && file != "" {
		p.Write(p.Style.Path(file), ":")
	}
}

func (p *Printer) plain(ctx context.Context, item lang.Item) (err error) {
	p.Prefix(p.fileOf(item))
	if p.LineNumbers {
		if line := lineOf(item); line > 0 {
			p.Write(p.Style.Dim(strconv.Itoa(line)), ":")
		}
	}
	n := item.Node()
	switch kind := n.Kind(); {
	case item.IsStructure():
		err = item.WriteJSON(stoppable{ctx, p.w})
	case p.Text || n == xtwig.Node{} || kind == xtwig.AttributeNode || kind == xtwig.TextNode || kind == xtwig.NamespaceNode:
		p.Write(p.Style.Safe(item.String()))
	case p.Style.Terminal || p.Style.Colour:
		var xml strings.Builder
		err = p.writeXML(&xml, n)
		p.Write(p.Style.XML(xml.String()))
	default:
		err = p.writeXML(p.w, n)
	}
	p.Write(p.End())
	return err
}

func (p *Printer) writeXML(w io.Writer, n xtwig.Node) error {
	return bridge.Node(n).Document().Tree().Write(w, bridge.Node(n).ID(), p.Layout)
}

// A stoppable writer fails once its context has ended, since a small array can have an endless text.
type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}

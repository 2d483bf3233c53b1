// Package listing writes a document's nodes with their labels: as a tree, as
// CSV, or as relational tables.
package listing

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

const (
	// maxColumn keeps one long label or deep node from widening every line. What is
	// wider is written whole, and pushes the rest of its own line to the right.
	maxColumn = 60
	// maxExcerpt is enough of a value to know it by.
	maxExcerpt = 24
	// maxIndent keeps the output of a very deep document linear in its size.
	maxIndent = 100
)

// A Listing is some nodes and their labels under one or more schemes.
type Listing struct {
	*lab.Subject
	labellings []*labels.Labelling
	// several says that more than one scheme was asked for, so that the names of
	// SQL's columns do not depend on which refused.
	several bool
}

// New labels the subject under each scheme, and leaves out those that refuse it.
// The listing is nil if they all do.
func New(s *lab.Subject, schemes []*labels.Scheme) (list *Listing, refusals []error) {
	var labellings []*labels.Labelling
	for _, scheme := range schemes {
		if s.Edited != nil && s.Edited.Scheme() == scheme {
			labellings = append(labellings, s.Edited)
		} else if l, err := scheme.Label(s.Tree); err != nil {
			refusals = append(refusals, err)
		} else {
			labellings = append(labellings, l)
		}
	}
	if labellings == nil {
		return nil, refusals
	}
	return &Listing{s, labellings, len(schemes) > 1}, refusals
}

func (list *Listing) count() labels.NodeID { return labels.NodeID(list.Tree.Len()) }

func (list *Listing) label(l *labels.Labelling, n labels.NodeID) labels.Label {
	if l == list.Edited {
		n = list.Origins[n]
	}
	return l.Of(n)
}

func (list *Listing) kind(n labels.NodeID) string { return xtwig.NodeKind(list.Name(n).Kind).String() }

// value returns a node's own text, which the root and elements do not have.
func (list *Listing) value(n labels.NodeID) (string, bool) {
	if kind := list.Name(n).Kind; kind == tree.Root || kind == tree.Element {
		return "", false
	}
	return list.Source.Text(list.Origins[n]), true
}

func (list *Listing) appendTitles(cells []string) []string {
	for _, l := range list.labellings {
		cells = append(cells, lab.Title(l.Scheme().Info()))
	}
	return cells
}

func (list *Listing) appendLabels(cells []string, n labels.NodeID) []string {
	for _, l := range list.labellings {
		cells = append(cells, l.Format(list.label(l, n)))
	}
	return cells
}

// WriteTree writes a line for each node, indented, with a column for each scheme.
func (list *Listing) WriteTree(w io.Writer, style show.Style) error {
	heading := list.appendTitles([]string{"node"})
	line := func(n labels.NodeID) []string { return list.appendLabels([]string{style.Safe(list.describe(n))}, n) }
	widths := make([]int, len(heading))
	fit := func(cells []string) {
		for i, text := range cells {
			widths[i] = max(widths[i], min(show.Width(text), maxColumn))
		}
	}
	fit(heading)
	for n := range list.count() {
		fit(line(n))
	}
	join := func(cells []string) string {
		for i, text := range cells {
			cells[i] += strings.Repeat(" ", max(widths[i]-show.Width(text), 0))
		}
		return strings.TrimRight(strings.Join(cells, "  "), " ")
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, style.Dim(join(heading)))
	for n := range list.count() {
		if _, err := out.WriteString(join(line(n)) + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (list *Listing) describe(n labels.NodeID) string {
	_, level := list.Tree.Extent(n)
	indent := strings.Repeat("  ", int(min(level, maxIndent)))
	if level > maxIndent {
		indent += "(level " + strconv.Itoa(int(level)) + ") "
	}
	name := list.Name(n)
	value, _ := list.value(n)
	excerpt := strconv.QuoteToGraphic(show.Cut(value, maxExcerpt))
	switch name.Kind {
	case tree.Root:
		return "/"
	case tree.Element:
		return indent + name.Qualified
	case tree.Attribute:
		return indent + "@" + name.Qualified + "=" + excerpt
	case tree.Comment:
		return indent + "<!--" + excerpt + "-->"
	case tree.ProcInst:
		return indent + "<?" + name.Local + " " + excerpt + "?>"
	}
	return indent + excerpt
}

// WriteCSV writes a row for each node, with a column for each scheme. The
// document's text goes through asText.
func (list *Listing) WriteCSV(w io.Writer, asText func(string) string) error {
	out := csv.NewWriter(w)
	row := list.appendTitles([]string{"id", "level", "kind", "name", "value"})
	if err := out.Write(row); err != nil {
		return err
	}
	for n := range list.count() {
		_, level := list.Tree.Extent(n)
		value, _ := list.value(n)
		row = append(row[:0], strconv.Itoa(int(n)), strconv.Itoa(int(level)), list.kind(n),
			asText(list.Name(n).Qualified), asText(value))
		if err := out.Write(list.appendLabels(row, n)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

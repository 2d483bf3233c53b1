package cli

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
)

// A printer writes one file's results to its job, which never fails.
type printer struct {
	*search
	job       *job
	name      string
	documents int  // more than one under --record
	sawFalse  bool // which is printed, but is no result
	rows      *csv.Writer
	objects   *json.Encoder
	values    []xtwig.Value // of the fields
}

// A result is a node or, if that is the zero Node, a scalar.
type result struct {
	node   xtwig.Node
	scalar xtwig.Value
}

func (r result) isNode() bool { return r.node != xtwig.Node{} }

func (r result) text() string {
	if r.isNode() {
		return r.node.Text()
	}
	return r.scalar.String()
}

// line returns the line in the source, or 0 if there is none.
func (r result) line() int {
	line, _ := r.node.Location()
	return line
}

func (s *search) newPrinter(j *job) *printer {
	p := &printer{search: s, job: j, name: input.Name(j.path)}
	var w io.Writer = j
	if s.style.Terminal {
		w = safeWriter{p}
	}
	if s.json {
		p.objects = json.NewEncoder(w)
		p.objects.SetEscapeHTML(false)
	}
	if s.csv {
		p.rows = csv.NewWriter(j)
	}
	return p
}

// A safeWriter shows control characters harmlessly. Each write must be whole characters.
type safeWriter struct{ *printer }

func (w safeWriter) Write(p []byte) (int, error) {
	w.write(w.style.Safe(string(p)))
	return len(p), nil
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		_, _ = p.job.WriteString(part)
	}
}

// value counts and prints the results of one evaluation.
func (p *printer) value(ctx context.Context, v xtwig.Value) error {
	room, silent := p.most-p.job.found, p.isSilent()
	if room == 0 {
		return nil
	}
	if v.Kind() != xtwig.NodeSetValue {
		if len(p.fields) > 0 {
			return fmt.Errorf("--field needs nodes, and the expression gives a %s", v.Kind())
		}
		if v.Kind() != xtwig.BooleanValue || v.Bool() {
			p.job.found++
		} else {
			p.sawFalse = true
		}
		if silent {
			return nil
		}
		return p.result(ctx, result{scalar: v})
	}
	if p.job.found += min(v.Len(), room); silent {
		return nil
	}
	columns := make([]func() (xtwig.Value, error, bool), len(p.fields))
	for i, f := range p.fields {
		var stop func()
		columns[i], stop = p.column(ctx, f.query, v)
		defer stop()
	}
	for n := range v.Nodes() {
		p.values = p.values[:0]
		for i, next := range columns {
			value, err, _ := next()
			if err != nil {
				return p.locate(p.fields[i].expr, p.fields[i].unshift(err))
			}
			p.values = append(p.values, value)
		}
		if err := p.result(ctx, result{node: n}); err != nil {
			return err
		}
		if room--; room == 0 {
			break
		}
	}
	return nil
}

// column pulls a field's value for each row in turn.
func (p *printer) column(ctx context.Context, field *xtwig.Query, rows xtwig.Value) (next func() (xtwig.Value, error, bool), stop func()) {
	if rows.Len() > 1 {
		return iter.Pull2(field.EvalEach(ctx, rows, p.vars...))
	}
	// A record is usually one row, which would not repay a coroutine.
	row, _ := rows.First()
	return func() (xtwig.Value, error, bool) {
		value, err := field.Eval(ctx, row, p.vars...)
		return value, err, true
	}, func() {}
}

func (p *printer) result(ctx context.Context, r result) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	switch {
	case p.json:
		return p.object(r)
	case p.csv:
		return p.row(r)
	}
	return p.plain(r)
}

func (p *printer) plain(r result) (err error) {
	p.prefix()
	if p.lineNumbers {
		if line := r.line(); line > 0 {
			p.write(p.style.Dim(strconv.Itoa(line)), ":")
		}
	}
	switch kind := r.node.Kind(); {
	case p.text || !r.isNode() || kind == xtwig.AttributeNode || kind == xtwig.TextNode || kind == xtwig.NamespaceNode:
		p.write(p.style.Safe(r.text()))
	case p.style.Terminal || p.style.Colour:
		var xml strings.Builder
		err = p.writeXML(&xml, r.node)
		p.write(p.style.XML(xml.String()))
	default:
		err = p.writeXML(p.job, r.node)
	}
	p.write("\n")
	return err
}

func (p *printer) writeXML(w io.Writer, n xtwig.Node) error {
	return bridge.Node(n).Document().Tree().Write(w, bridge.Node(n).ID(), p.layout)
}

func (p *printer) prefix() {
	if p.withName {
		p.write(p.style.Path(p.name), ":")
	}
}

// summary prints what -l and -c have to say of a whole file.
func (p *printer) summary() {
	switch {
	case p.quiet:
	case p.list:
		if p.job.found > 0 {
			p.write(p.style.Path(p.name), "\n")
		}
	case p.count:
		p.prefix()
		p.write(strconv.Itoa(p.job.found), "\n")
	}
}

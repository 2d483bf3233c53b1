package cli

import (
	"cmp"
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
	"github.com/xtwig/xtwig/internal/cli/lang"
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
	values    []lang.Value // of the fields
}

// lineOf returns an item's line in the source, or 0 if there is none.
func lineOf(item lang.Item) int {
	line, _ := item.Node().Location()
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
func (p *printer) value(ctx context.Context, v lang.Value) error {
	room := p.most - p.job.found
	switch {
	case room == 0:
		return nil
	case len(p.fields) > 0 && !v.IsNodes() && !v.IsXPath3():
		return fmt.Errorf("--field needs nodes, and the expression gives %s", v.Phrase())
	case v.IsFalse() && p.isSilent():
		p.sawFalse = true
		return nil
	case p.isSilent():
		p.job.found += min(v.Len(), room)
		return nil
	}
	columns := make([]func() (lang.Value, error, bool), len(p.fields))
	for i, f := range p.fields {
		var stop func()
		columns[i], stop = column(ctx, cmp.Or(f.first, f.query), v)
		defer stop()
	}
	isFalse := v.IsFalse()
	for item := range v.All {
		if isFalse {
			p.sawFalse = true
		} else {
			p.job.found++
		}
		p.values = p.values[:0]
		for i, next := range columns {
			value, err, _ := next()
			if err != nil {
				return p.locate(p.fields[i].expr, p.fields[i].unshift(err))
			}
			p.values = append(p.values, value)
		}
		if err := p.result(ctx, item); err != nil || p.job.found == p.most {
			return err
		}
	}
	return nil
}

// column pulls a field's value for each row in turn.
func column(ctx context.Context, field *lang.Query, rows lang.Value) (next func() (lang.Value, error, bool), stop func()) {
	row := rows.First().Node()
	if rows.Len() > 1 || row == (xtwig.Node{}) {
		return iter.Pull2(field.EvalEach(ctx, rows))
	}
	// A record is usually one row, which would not repay a coroutine.
	return func() (lang.Value, error, bool) {
		value, err := field.Eval(ctx, row)
		return value, err, true
	}, func() {}
}

func (p *printer) result(ctx context.Context, item lang.Item) error {
	switch err := ctx.Err(); {
	case err != nil:
		return err
	case p.json:
		return p.object(item)
	case p.csv:
		return p.row(item)
	}
	return p.plain(ctx, item)
}

func (p *printer) plain(ctx context.Context, item lang.Item) (err error) {
	p.prefix(p.fileOf(item))
	if p.lineNumbers {
		if line := lineOf(item); line > 0 {
			p.write(p.style.Dim(strconv.Itoa(line)), ":")
		}
	}
	n := item.Node()
	switch kind := n.Kind(); {
	case item.IsStructure():
		err = item.WriteJSON(stoppable{ctx, p.job})
	case p.text || n == xtwig.Node{} || kind == xtwig.AttributeNode || kind == xtwig.TextNode || kind == xtwig.NamespaceNode:
		p.write(p.style.Safe(item.String()))
	case p.style.Terminal || p.style.Colour:
		var xml strings.Builder
		err = p.writeXML(&xml, n)
		p.write(p.style.XML(xml.String()))
	default:
		err = p.writeXML(p.job, n)
	}
	p.write("\n")
	return err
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

func (p *printer) writeXML(w io.Writer, n xtwig.Node) error {
	return bridge.Node(n).Document().Tree().Write(w, bridge.Node(n).ID(), p.layout)
}

// fileOf returns the name of the file that is being searched, unless an item is a node of another.
func (p *printer) fileOf(item lang.Item) string { return cmp.Or(item.File(), p.name) }

func (p *printer) prefix(file string) {
	if p.withName {
		p.write(p.style.Path(file), ":")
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
		p.prefix(p.name)
		p.write(strconv.Itoa(p.job.found), "\n")
	}
}

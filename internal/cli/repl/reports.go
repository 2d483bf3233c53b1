package repl

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"maps"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/report"
	"github.com/xtwig/xtwig/internal/cli/show"
)

// A question is the latest that the user has asked, with its answer.
type question struct {
	isAsked bool
	value   lang.Value
	fields  []report.Field
	// standalone is its expression in a form that the command can run. It is made when it is wanted.
	standalone func() string
	hasEdits   bool // that no file has
}

func (s *Session) remember(expr string, v lang.Value, fields []report.Field) {
	then := &Session{place: s.place, names: s.names}
	then.place.variables = maps.Clone(s.place.variables)
	s.latest = question{true, v, fields, func() string { return then.standalone(expr, v) }, s.versions.unsaved()}
}

// forget begins a question, so that if it fails, :write does not take the answer to another.
func (s *Session) forget() { s.latest = question{} }

func (s *Session) compileFields(texts ...string) ([]report.Field, error) {
	var format report.Format
	for _, text := range texts {
		if err := format.AddField(strings.TrimSpace(text)); err != nil {
			return nil, err
		}
	}
	options := s.language()
	options.Files = s.files()
	return format.Fields, format.CompileFields(&options)
}

func (s *Session) table(ctx context.Context, arg string) error {
	s.forget()
	expr, rest, _ := cutExpression(arg)
	if rest == "" {
		return errUsage
	}
	fields, err := s.compileFields(splitFields(rest)...)
	if err != nil {
		return err
	}
	v, err := s.eval(ctx, expr)
	if err != nil {
		return err
	}
	s.remember(expr, v, fields)
	return s.showTable(ctx, expr, "row")
}

// frequencies is the expression for :count, around that for the values.
func frequencies(values string) string {
	return "let $values := (" + values + ") ! string() return " +
		`sort(for $v in distinct-values($values) return map { "count": count($values[. = $v]), "value": $v }, (), function($row) { -$row?count })`
}

func (s *Session) count(ctx context.Context, expr string) error {
	if s.forget(); expr == "" {
		return errUsage
	}
	values, err := s.eval(ctx, expr)
	if err != nil {
		return err
	}
	options := lang.Options{Version: lang.XPath3, Variables: map[string]lang.Value{"all": values}, MaxMemory: s.options.MaxMemory}
	counting, _ := options.Compile(frequencies("$all"))
	rows, err := counting.Eval(ctx, s.place.at)
	if err != nil {
		return err
	}
	var format report.Format
	if err := cmp.Or(format.AddField("count=?count"), format.AddField("value=?value"), format.CompileFields(&options)); err != nil {
		return err
	}
	s.remember(expr, values, format.Fields)
	standalone := s.latest.standalone
	s.latest.value, s.latest.standalone = rows, func() string { return frequencies(standalone()) }
	return s.showTable(ctx, expr, "value")
}

// showTable lines up the columns as far as the first screen tells.
func (s *Session) showTable(ctx context.Context, expr, noun string) error {
	v, fields := s.latest.value, s.latest.fields
	if v.Len() == 0 {
		s.out.remark("no " + noun + "s")
		s.hint(ctx, expr)
		return errEmpty
	}
	columns, rows := s.out.size()
	names, widths := make([]string, len(fields)), make([]int, len(fields))
	for i, f := range fields {
		names[i], widths[i] = f.Name, show.Width(f.Name)
	}
	for cells, err := range s.cells(ctx, v, fields) {
		if err != nil {
			return err
		}
		for i, cell := range cells {
			widths[i] = max(widths[i], show.Width(cell))
		}
		if rows--; rows == 0 {
			break
		}
	}
	narrow(widths, columns-len(columnGap)*(len(widths)-1))
	s.out.remark(tableLine(names, widths, columns))
	lines := func(yield func(item) bool) {
		for cells, err := range s.cells(context.WithoutCancel(ctx), v, fields) { // :more comes after this line's context has ended
			if err != nil {
				yield(row(s.out.Error("error: " + err.Error())))
			} else if !yield(row(tableLine(cells, widths, columns))) {
				return
			}
		}
	}
	return s.page(ctx, lines, math.MaxInt, func(int) string { return show.Count(v.Len(), noun) })
}

func (s *Session) cells(ctx context.Context, v lang.Value, fields []report.Field) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		columns, _ := s.out.size()
		for row, err := range report.Rows(ctx, v, fields) {
			cells := make([]string, len(fields))
			for i, value := range row.Fields {
				cells[i] = s.out.Safe(strings.Join(strings.Fields(show.Cut(strings.TrimSpace(value.String()), 4*columns)), " "))
			}
			if !yield(cells, err) {
				return
			}
		}
	}
}

const columnGap = "  "

// narrow takes from the widest columns until all fit.
func narrow(widths []int, room int) {
	const narrowest = 6
	total := 0
	for _, width := range widths {
		total += width
	}
	for ; total > room && slices.Max(widths) > narrowest; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
}

// tableLine lets the last cell, and a later row's longer ones, take what room there is.
func tableLine(cells []string, widths []int, columns int) string {
	total := len(columnGap) * (len(widths) - 1)
	for _, width := range widths {
		total += width
	}
	var line strings.Builder
	for i, cell := range cells {
		line.WriteString(pad(show.Cut(cell, widths[i]+max(columns-total, 0)), widths[i]) + columnGap)
	}
	return show.Cut(strings.TrimRight(line.String(), " "), max(columns, total))
}

var errNoResult = errors.New("there is no result yet")

// formatFor returns how the latest result is written to a file with an extension.
func (s *Session) formatFor(extension string) *report.Format {
	f := &report.Format{Fields: s.latest.fields, NoGuard: s.NoGuard}
	f.Layout.AsPage = s.options.Load.HTML
	switch extension {
	case ".csv":
		f.CSV = true
	case ".tsv":
		f.TSV = true
	case ".json", ".jsonl":
		f.JSON = true
	}
	return f
}

func (s *Session) write(ctx context.Context, arg string) error {
	file := expandHome(unquote(arg))
	switch _, err := os.Stat(file); {
	case arg == "" || file == input.Stdin:
		return errUsage
	case !s.latest.isAsked:
		return errNoResult
	case slices.ContainsFunc(s.known, func(k knownFile) bool { return isSameFile(k.path, file) }):
		return errors.New("that file holds the document; :save writes that")
	case err == nil && s.confirm != nil && !s.confirm("Overwrite "+file+"?"):
		s.out.remark("not written")
		return nil
	}
	err := input.Write(file, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		p := s.formatFor(input.Extension(file)).NewPrinter(out, s.file)
		return cmp.Or(p.Header(), p.Print(ctx, s.latest.value, math.MaxInt), out.Flush())
	})
	if err == nil {
		s.out.remark("wrote " + show.Count(s.latest.value.Len(), "result") + " to " + file)
	}
	return err
}

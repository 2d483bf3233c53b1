package exec

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/xdm"
)

// Explain is Eval, and describes the logical plan and what each physical operator did.
func (p *Program) Explain(ctx context.Context, at xdm.Node, in *Input) (string, error) {
	t, start := new(trace), time.Now()
	var v xdm.Value
	if err := p.eval(ctx, at, in, &v, t); err != nil {
		return "", err
	}
	elapsed := time.Since(start)
	text := append(make([]byte, 0, 2048), p.logical()...)
	if t.plan.Mode == physical.Walked {
		text = append(text, "Physical plan (walked: it reads too little for an index to pay)\n"...)
	} else {
		text = append(text, "Physical plan (joins, under the scheme "+at.Document().Snapshot().Order.Scheme().Info().Name+")\n"...)
	}
	text = AppendTable(text, t.rows())
	text = append(text, "Result\n  "+describe(v)+" in "+Rounded(elapsed)...)
	if building := t.building.Load(); building > 0 {
		text = append(text, ", of which "+Rounded(time.Duration(building))+" built indexes that later queries share"...)
	}
	text = append(text, "\n  "+strconv.FormatInt(t.work, 10)+" steps of work"...)
	if t.bytesRead > 0 {
		text = append(text, ", with passes over "+strconv.FormatInt(t.bytesRead, 10)+" bytes of text"...)
	}
	text = append(text, '\n')
	return string(text), nil
}

// logical describes what is the same for every document.
func (p *Program) logical() string {
	p.described.once.Do(func() {
		var out strings.Builder
		if len(p.Plan.Rewrites) > 0 {
			out.WriteString("Rewrites\n")
			for _, r := range p.Plan.Rewrites {
				fmt.Fprintf(&out, "  %s at offset %d\n", r.Rule, r.Offset)
			}
		}
		out.WriteString("Logical plan\n")
		for line := range strings.Lines(p.Plan.String()) {
			out.WriteString("  " + line)
		}
		p.described.text = out.String()
	})
	return p.described.text
}

// A Row is what one operator did.
type Row struct {
	Title       string // indented
	Estimate    int    // of its rows, or negative if there is none
	Rows, Calls int64
	Time        time.Duration
	Method      string
}

func (t *trace) rows() []Row {
	lines := t.plan.Lines()
	rows := make([]Row, 0, len(lines))
	for i := 0; i < len(lines); i++ {
		line := lines[i]
		c, estimate := &t.counters[line.Op.ID], -1
		if line.Fallback > 0 && c.calls.Load() == 0 {
			i += line.Fallback - 1
			continue
		}
		if line.Op.Rows >= 0 && line.Op.Kind != physical.Total {
			estimate = int(min(math.Ceil(line.Op.Rows-1e-6), 1<<30))
		}
		methods := string(method(c.methods.Load()).appendTo(nil))
		rows = append(rows, Row{line.Text, estimate, c.rows.Load(), c.calls.Load(), time.Duration(c.time.Load()), methods})
	}
	return rows
}

// numberWidth fits a count of nodes, a time, and a heading.
const numberWidth = 10

// AppendTable appends the table of some operators.
func AppendTable(text []byte, rows []Row) []byte {
	width := len("operator")
	for _, row := range rows {
		width = max(width, utf8.RuneCountInString(row.Title))
	}
	line := func(title string, cells ...string) {
		text = pad(append(append(text, "  "...), title...), width-utf8.RuneCountInString(title))
		for _, cell := range cells {
			text = append(pad(text, max(numberWidth-utf8.RuneCountInString(cell), 1)), cell...)
		}
	}
	line("operator", "estimate", "rows", "calls", "time")
	text = append(text, "  method\n"...)
	for _, row := range rows {
		estimate := "-"
		if row.Estimate >= 0 {
			estimate = strconv.Itoa(row.Estimate)
		}
		if row.Calls == 0 { // the operator above it needed only what the binder knew of it
			line(row.Title, estimate, "-", "-", "-")
		} else {
			line(row.Title, estimate, strconv.FormatInt(row.Rows, 10), strconv.FormatInt(row.Calls, 10), Rounded(row.Time))
		}
		if row.Method != "" {
			text = append(append(text, "  "...), row.Method...)
		}
		text = append(text, '\n')
	}
	return text
}

func pad(text []byte, blanks int) []byte {
	const some = "                                "
	for ; blanks > len(some); blanks -= len(some) {
		text = append(text, some...)
	}
	return append(text, some[:blanks]...)
}

func describe(v xdm.Value) string {
	switch {
	case v.Type() == algebra.String:
		return "the string " + strconv.Quote(physical.Shorten(v.String()))
	case v.Type() != algebra.NodeSet:
		return v.String()
	case v.Len() == 1:
		return "1 node"
	}
	return strconv.Itoa(v.Len()) + " nodes"
}

// Rounded keeps three digits.
func Rounded(d time.Duration) string {
	unit := time.Nanosecond
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}

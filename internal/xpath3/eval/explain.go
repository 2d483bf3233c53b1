package eval

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
)

// Explain is Eval, and describes what each operator did.
func (p *Program) Explain(ctx context.Context, in *Input) (string, error) {
	t, start := &trace{operators: map[*plan.Expr]counters{}}, time.Now()
	var value sequence
	if err := p.run(ctx, in, t, func(m *machine) { value = m.eval(p.Main.Body) }); err != nil {
		return "", err
	}
	elapsed := time.Since(start)
	d := description{trace: t, shown: map[*plan.Expr]bool{}}
	d.add(p.Main.Body, 0)
	text := exec.AppendTable([]byte("Plan (XPath 3.1; under each steps are the joins that took them)\n"), d.rows)
	return string(fmt.Appendf(text, "Result\n  %s in %s\n", describe(value), exec.Rounded(elapsed))), nil
}

func describe(value sequence) string {
	if value.IsMany() {
		return fmt.Sprint(value.Len(), " items")
	}
	return value.Describe()
}

// A description is the rows of a plan's table.
type description struct {
	*trace
	rows  []exec.Row
	shown map[*plan.Expr]bool // a cell's value is shown at its first use
}

// These keep a line readable, and the table's size linear in that of the plan.
const mostIndents, mostTitle = 32, 100

func (d *description) add(e *plan.Expr, depth int) {
	indent, title := strings.Repeat("  ", min(depth, mostIndents)), []rune(e.Title())
	if len(title) > mostTitle {
		title = append(title[:mostTitle], '…')
	}
	c := d.operators[e]
	var methods []string
	for i, name := range methodNames {
		if c.methods&(1<<i) != 0 {
			methods = append(methods, name)
		}
	}
	d.rows = append(d.rows, exec.Row{Title: indent + string(title), Estimate: -1, Rows: c.rows, Calls: c.calls, Time: c.time, Method: strings.Join(methods, ", ")})
	if d.shown[e] {
		return
	}
	d.shown[e] = true
	switch {
	case e.Op == plan.Inline:
		d.add(e.Function.Body, depth+1)
	case e.Op == plan.Reference && e.Variable.Value != nil && !d.shown[e.Variable.Value]:
		d.add(e.Variable.Value, depth+1)
	case e.Program != nil:
		for _, row := range d.programs.Rows(e.Program.Program) {
			row.Title = indent + "  │ " + row.Title
			d.rows = append(d.rows, row)
		}
	}
	for _, arg := range e.Args {
		d.add(arg, depth+1)
	}
}

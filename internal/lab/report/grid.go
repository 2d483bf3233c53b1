// Package report writes the lab's results: as tables for a terminal, as CSV or
// JSON, or as a page of charts.
package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
)

// A grid is one measure: a row for each scheme, and a column for each case.
type grid struct {
	Title   string
	Columns []string
	Rows    []gridRow
	Notes   []string // keys to the columns, and why figures are missing
	oneUnit bool     // the columns can share a scale
}

type gridRow struct {
	Title   string
	Shape   string
	Refused string
	Figures []lab.Figure
}

var measures = []struct {
	measure lab.Measure
	title   string
}{
	{lab.Labelling, "Labelling"},
	{lab.RelationTime, "Time to relate two labels"},
	{lab.QueryTime, "Time of a query, on joins alone"},
	{lab.InsertTime, "Time of an insertion"},
	{lab.Growth, "Growth of all labels for each insertion"},
	{lab.LargestNew, "Largest new label"},
	{lab.Relabelled, "Nodes relabelled by each insertion"},
	{lab.RanksShifted, "Ranks shifted in a side table by each insertion"},
}

const cutMark = "*"

func grids(c *lab.Comparison) []grid {
	var all []grid
	for _, m := range measures {
		g := grid{Title: m.title, oneUnit: m.measure != lab.Labelling}
		for _, row := range c.Rows {
			// Few schemes have ranks, and the others would only fill the grid with zeros.
			if m.measure != lab.RanksShifted || strings.Contains(row.Info.Tables, "ranks") {
				g.add(row, m.measure)
			}
		}
		if m.measure == lab.QueryTime && g.Columns != nil {
			var key []string
			for i, q := range c.Queries {
				g.Columns[i] = fmt.Sprint("Q", i+1)
				key = append(key, fmt.Sprintf("%s: %s (%s)", g.Columns[i], q.Expr, show.Count(q.Results, "result")))
			}
			g.Notes = append(key, g.Notes...)
		}
		if g.Columns != nil || m.measure == lab.Labelling {
			all = append(all, g)
		}
	}
	return all
}

func (g *grid) add(row lab.Row, m lab.Measure) {
	r := gridRow{Title: lab.Title(row.Info), Shape: row.Info.Shape}
	if row.Refused != "" {
		if r.Refused = "refused"; m == lab.Labelling {
			r.Refused += ": " + row.Refused
		}
	}
	for _, f := range row.Figures {
		if f.Measure != m {
			continue
		}
		if r.Figures = append(r.Figures, f); len(g.Columns) < len(r.Figures) {
			g.Columns = append(g.Columns, f.Case)
		}
		if f.Problem != "" {
			g.Notes = append(g.Notes, fmt.Sprintf("%s, %s: %s", row.Scheme, f.Case, f.Problem))
		}
	}
	g.Rows = append(g.Rows, r)
}

// method says how the figures were taken.
func method(c *lab.Comparison) []string {
	noun := "node"
	if c.ElementsOnly {
		noun = "element"
	}
	lines := []string{fmt.Sprintf("%s. Relations are asked of %s. Each workload makes %s under %s.",
		show.Count(c.Nodes, noun), show.Count(c.Pairs, "pair"), show.Count(c.Insertions, "insertion"), c.Under)}
	if c.Budget > 0 {
		lines = append(lines, fmt.Sprintf(
			"%s Cut short by the budget of %v: still for one operation, but taken over fewer. Labels then had less time to grow.",
			cutMark, c.Budget))
	}
	if slices.ContainsFunc(c.Rows, func(r lab.Row) bool { return r.Ours }) {
		lines = append(lines, lab.OursNote)
	}
	return lines
}

// cell shows a figure in a few characters.
func cell(f lab.Figure) string {
	text := "none"
	if f.Value != nil {
		text = Amount(*f.Value, f.Unit)
	}
	if f.CutShort {
		text += cutMark
	}
	return text
}

// Amount rounds a value for reading, and gives it the unit that suits its size.
func Amount(x float64, unit lab.Unit) string {
	switch {
	case unit == lab.Nanoseconds:
		return scaled(x, "ns", "µs", "ms", "s")
	case unit == lab.Bits && math.Abs(x) >= 8000:
		return scaled(x/8, "B", "kB", "MB", "GB")
	case unit == lab.Bits:
		return rounded(x) + " bits"
	}
	return rounded(x)
}

func scaled(x float64, units ...string) string {
	for math.Abs(x) >= 999.5 && len(units) > 1 {
		x, units = x/1000, units[1:]
	}
	return rounded(x) + " " + units[0]
}

// rounded keeps three digits, or all those of a larger whole number.
func rounded(x float64) string {
	switch {
	case x <= -100:
		return "-" + rounded(-x)
	case x >= 100:
		return show.Number(int(math.Round(x)))
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(short, 'f', -1, 64)
}

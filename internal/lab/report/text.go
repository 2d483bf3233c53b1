package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/labels"
)

// Text writes a table for each measure.
func Text(w io.Writer, c *lab.Comparison, style show.Style) error {
	out := bufio.NewWriter(w)
	for _, g := range grids(c) {
		rows := [][]string{{"scheme"}}
		for _, name := range g.Columns {
			rows[0] = append(rows[0], name+" ")
		}
		for _, r := range g.Rows {
			cells := []string{r.Title}
			for _, f := range r.Figures {
				if cells = append(cells, cell(f)); !f.CutShort {
					cells[len(cells)-1] += " " // so that the marks stand in a column of their own
				}
			}
			rows = append(rows, cells)
		}
		fmt.Fprintln(out, style.Path(g.Title))
		for i, line := range align(rows, true) {
			if i > 0 {
				line += g.Rows[i-1].Refused
			}
			fmt.Fprintln(out, style.Safe(strings.TrimRight(line, " ")))
		}
		for _, note := range g.Notes {
			fmt.Fprintln(out, style.Dim(note))
		}
		fmt.Fprintln(out)
	}
	for _, line := range method(c) {
		fmt.Fprintln(out, style.Dim(line))
	}
	return out.Flush()
}

// List writes a table that describes the schemes.
func List(w io.Writer, schemes []*labels.Scheme) error {
	rows := [][]string{{"scheme", "source", "shape", "an edit relabels"}}
	note := ""
	for _, s := range schemes {
		info := s.Info()
		rows = append(rows, []string{lab.Title(info), info.Source, info.Shape, cmp.Or(info.Relabels, "nothing")})
		if info.Ours {
			note = "\n" + lab.OursNote + "\n"
		}
	}
	out := bufio.NewWriter(w)
	for _, line := range align(rows, false) {
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
	fmt.Fprint(out, note)
	return out.Flush()
}

// align pads the cells into columns. The first column is always set to the left.
func align(rows [][]string, toRight bool) []string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, text := range row {
			widths[i] = max(widths[i], show.Width(text))
		}
	}
	lines := make([]string, len(rows))
	for r, row := range rows {
		for i, text := range row {
			if pad := strings.Repeat(" ", widths[i]-show.Width(text)); toRight && i > 0 {
				lines[r] += pad + text + " "
			} else {
				lines[r] += text + pad + "  "
			}
		}
	}
	return lines
}

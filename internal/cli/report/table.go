package report

import (
	"encoding/csv"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/cli/lang"
)

// IsTable reports whether the results are rows of CSV or TSV.
func (f *Format) IsTable() bool { return !f.JSON && (f.CSV || f.TSV || len(f.Fields) > 0) }

// Header writes the names of a table's columns.
func (p *Printer) Header() error {
	if !p.IsTable() || p.NoHeader {
		return nil
	}
	var names []string
	for _, f := range p.Fields {
		names = append(names, f.Name)
	}
	if names == nil {
		names = []string{"value"}
	}
	return p.cells("file", "line", names)
}

func (p *Printer) row(item lang.Item) error {
	values := p.values
	if members, isArray := item.Members(); isArray && p.NoHeader && len(p.Fields) == 0 { // under a header it is one cell
		if values = members; len(members) == 0 {
			values = []lang.Value{{}}
		}
	}
	var cells []string
	for _, v := range values {
		cells = append(cells, v.String())
	}
	if cells == nil {
		cells = []string{item.String()}
	}
	line := ""
	if p.LineNumbers && lineOf(item) > 0 {
		line = strconv.Itoa(lineOf(item))
	}
	return p.cells(p.fileOf(item), line, cells)
}

func (p *Printer) cells(file, line string, cells []string) error {
	if p.LineNumbers {
		cells = append([]string{line}, cells...)
	}
	if p.WithName {
		cells = append([]string{file}, cells...)
	}
	if len(cells) == 1 && cells[0] == "" { // a blank line is one that readers skip
		p.Write("\"\"\n")
		return nil
	}
	for i, cell := range cells {
		if !p.NoGuard {
			cell = AsText(cell)
		}
		if cells[i] = p.Style.Safe(cell); p.TSV {
			cells[i] = quotedForTabs(cells[i])
		}
	}
	if p.TSV {
		p.Write(strings.Join(cells, "\t"), "\n")
		return nil
	}
	if p.rows == nil {
		p.rows = csv.NewWriter(p.w)
	}
	return p.rows.WriteAll([][]string{cells})
}

// quotedForTabs quotes a cell as CSV does, but only if it must, so that cut and awk read the others as they are.
func quotedForTabs(cell string) string {
	if strings.ContainsAny(cell, "\t\r\n") || strings.HasPrefix(cell, `"`) {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

// AsText puts an apostrophe before a cell that a spreadsheet would run as a
// formula. Some trim a cell first, and some read the full-width signs too.
func AsText(cell string) string {
	trimmed := strings.TrimFunc(cell, unicode.IsSpace)
	first, _ := utf8.DecodeRuneInString(trimmed)
	if strings.ContainsRune("=+-@＝＋－＠", first) && !isNegativeNumber(trimmed) {
		return "'" + cell
	}
	return cell
}

func isNegativeNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	// ParseFloat also takes -Inf, -0x1p2 and the like, which a spreadsheet does not.
	return err == nil && text[0] == '-' && strings.Trim(text, "0123456789.eE+-") == ""
}

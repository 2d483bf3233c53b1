package cli

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/cli/lang"
)

// header writes the names of the columns that row writes, once. It waits for the first file,
// since an archive adds a column for its members' names.
func (s *search) header(o *outcome) error {
	if o.hasHeader || !s.csv || s.quiet {
		return nil
	}
	o.hasHeader = true
	var names []string
	for _, f := range s.fields {
		names = append(names, f.name)
	}
	if names == nil {
		names = []string{"value"}
	}
	return writeFailed(s.writeRow(s.stdout, csv.NewWriter(s.stdout), "file", "line", names))
}

func (p *printer) row(item lang.Item) error {
	var cells []string
	for _, v := range p.values {
		cells = append(cells, v.String())
	}
	if cells == nil {
		cells = []string{item.String()}
	}
	line := ""
	if p.lineNumbers && lineOf(item) > 0 {
		line = strconv.Itoa(lineOf(item))
	}
	return p.writeRow(p.job, p.rows, p.fileOf(item), line, cells)
}

// writeRow writes a row through rows, which writes to w.
func (s *search) writeRow(w io.Writer, rows *csv.Writer, file, line string, cells []string) error {
	if s.lineNumbers {
		cells = append([]string{line}, cells...)
	}
	if s.withName {
		cells = append([]string{file}, cells...)
	}
	if len(cells) == 1 && cells[0] == "" { // encoding/csv would write a blank line, which readers skip
		_, err := io.WriteString(w, "\"\"\n")
		return err
	}
	for i, cell := range cells {
		cells[i] = s.style.Safe(asText(cell))
	}
	return rows.WriteAll([][]string{cells})
}

// asText puts an apostrophe before a cell that a spreadsheet would run as a
// formula. Some trim a cell first, and some read the full-width signs too.
func asText(cell string) string {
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

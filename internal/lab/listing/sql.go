package listing

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/labels"
)

// WriteSQL writes a script that makes and fills two tables: nodes, with the
// fields of their labels, and node_values. Unlike CSV it carries types, so an
// integer compares as one, and labels such as 011 and 1.10 stay as they are.
func (list *Listing) WriteSQL(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "BEGIN;\nCREATE TABLE nodes (\n  id INTEGER PRIMARY KEY,\n  kind TEXT NOT NULL,\n  name TEXT,\n  namespace TEXT")
	integers := make([][]bool, len(list.labellings))
	for i, l := range list.labellings {
		info, prefix := l.Scheme().Info(), ""
		if list.several {
			prefix = strings.ReplaceAll(info.Name, "-", "_") + "_"
		}
		integers[i] = list.integerFields(l)
		fmt.Fprintf(out, ",\n  -- %s", lab.Title(info))
		for j, f := range l.Fields(l.Of(0)) {
			if j > 0 {
				fmt.Fprint(out, ",")
			}
			columnType := "TEXT"
			if integers[i][j] {
				columnType = "INTEGER"
			}
			fmt.Fprintf(out, "\n  \"%s%s\" %s", prefix, f.Name, columnType)
		}
	}
	fmt.Fprint(out, "\n);\nCREATE TABLE node_values (\n  id INTEGER PRIMARY KEY REFERENCES nodes,\n  value TEXT NOT NULL\n);\n")
	for n := range list.count() {
		name := list.Name(n)
		fmt.Fprintf(out, "INSERT INTO nodes VALUES(%d,'%s',%s,%s", n, list.kind(n), textOrNull(name.Qualified), textOrNull(name.URI))
		for i, l := range list.labellings {
			for j, f := range l.Fields(list.label(l, n)) {
				fmt.Fprint(out, ","+literal(f.Text, integers[i][j]))
			}
		}
		if _, err := out.WriteString(");\n"); err != nil {
			return err
		}
		if value, has := list.value(n); has {
			fmt.Fprintf(out, "INSERT INTO node_values VALUES(%d,%s);\n", n, text(value))
		}
	}
	fmt.Fprint(out, "COMMIT;\n")
	return out.Flush()
}

// integerFields says which fields always hold a 64-bit integer. SQLite would
// round a larger one.
func (list *Listing) integerFields(l *labels.Labelling) []bool {
	fits := slices.Repeat([]bool{true}, len(l.Fields(l.Of(0))))
	for n := labels.NodeID(0); n < list.count() && slices.Contains(fits, true); n++ {
		for i, f := range l.Fields(list.label(l, n)) {
			_, err := strconv.ParseInt(cmp.Or(f.Text, "0"), 10, 64)
			fits[i] = fits[i] && f.Integer && err == nil
		}
	}
	return fits
}

func literal(s string, integer bool) string {
	if integer {
		return cmp.Or(s, "NULL")
	}
	return text(s)
}

func textOrNull(s string) string {
	if s == "" {
		return "NULL"
	}
	return text(s)
}

// text gives a string literal. Control characters go in hexadecimal, since
// SQLite's shell drops a carriage return at the end of a line, and a terminal
// would obey the others.
func text(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool {
		return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control)
	}) {
		return fmt.Sprintf("CAST(X'%X' AS TEXT)", s)
	}
	return "'" + strings.ReplaceAll(s, "'", "''") + "'"
}

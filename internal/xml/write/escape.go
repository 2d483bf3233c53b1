package write

import (
	"io"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// An escapeTable gives the reference for each ASCII byte that needs one.
type escapeTable ['>' + 1]string

// Besides markup, these escape the white space that parsing would normalise.
var (
	textEscapes   = withControls(escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"})
	valueEscapes  = withControls(escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;", '"': "&quot;"})
	singleEscapes = withControls(escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;", '\'': "&apos;"})
)

// withControls adds the control characters that only XML 1.1 has, and only as references.
func withControls(table escapeTable) *escapeTable {
	for c := range ' ' {
		if c != '\t' && c != '\n' {
			table[c] = scan.CharReference(c)
		}
	}
	return &table
}

func (table *escapeTable) write(w io.StringWriter, text string) {
	done := 0
	for i := range len(text) {
		if c := text[i]; int(c) < len(table) && table[c] != "" {
			_, _ = w.WriteString(text[done:i]) // every writer here keeps its error for the end
			_, _ = w.WriteString(table[c])
			done = i + 1
		}
	}
	_, _ = w.WriteString(text[done:])
}

func (table *escapeTable) escape(text string) string {
	var escaped strings.Builder
	table.write(&escaped, text)
	return escaped.String()
}

// EscapeText returns text as it is written in content.
func EscapeText(text string) string { return textEscapes.escape(text) }

// EscapeValue returns an attribute's value as it is written between two of that quote.
func EscapeValue(value string, quote byte) string {
	if quote == '"' {
		return valueEscapes.escape(value)
	}
	return singleEscapes.escape(value)
}

// Package show prepares text for people: colours, carets and counts. The query
// command and the REPL share it.
package show

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"
)

// A Style says what a destination can show. The zero Style is for pipes: it
// changes nothing.
type Style struct{ Colour, Terminal bool }

// StyleOf returns the style for w. NO_COLOR and TERM=dumb switch colour off.
func StyleOf(w io.Writer) Style {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return Style{}
	}
	return Style{Terminal: true, Colour: os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

// Safe spells out, on a terminal, the characters with which a document could
// move the cursor, send commands or reorder the line. Tab and newline stay.
func (s Style) Safe(text string) string {
	if !s.Terminal || utf8.ValidString(text) && !strings.ContainsFunc(text, isControl) {
		return text
	}
	var safe strings.Builder
	for _, r := range text { // a stray byte becomes U+FFFD
		switch {
		case !isControl(r):
			safe.WriteRune(r)
		case r < utf8.RuneSelf:
			fmt.Fprintf(&safe, `\x%02x`, r)
		default:
			fmt.Fprintf(&safe, `\u%04x`, r)
		}
	}
	return safe.String()
}

func isControl(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' ||
		0x7f <= r && r <= 0x9f || // DEL and C1
		0x202a <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069 // bidirectional overrides and isolates
}

// A colour is the parameter of an ANSI "select graphic rendition" sequence.
type colour string

const (
	dim     colour = "2"
	red     colour = "31"
	green   colour = "32"
	yellow  colour = "33"
	magenta colour = "35"
	cyan    colour = "36"
)

func (s Style) paint(c colour, safe string) string {
	if !s.Colour || safe == "" {
		return safe
	}
	return "\x1b[" + string(c) + "m" + safe + "\x1b[0m"
}

// Path shows a file's or a node's path.
func (s Style) Path(text string) string { return s.paint(magenta, s.Safe(text)) }

// Dim shows a remark, which should not compete with the results.
func (s Style) Dim(text string) string { return s.paint(dim, s.Safe(text)) }

// Error shows a fault.
func (s Style) Error(text string) string { return s.paint(red, s.Safe(text)) }

// XML shows markup, which may be cut off anywhere.
func (s Style) XML(xml string) string {
	xml = s.Safe(xml)
	if !s.Colour {
		return xml
	}
	var out strings.Builder
	take := func(c colour, length int) {
		out.WriteString(s.paint(c, xml[:length]))
		xml = xml[length:]
	}
	for xml != "" {
		text := before(xml, 0, "<")
		out.WriteString(xml[:text])
		switch xml = xml[text:]; {
		case xml == "":
		case strings.HasPrefix(xml, "<!--"):
			take(dim, through(xml, len("<!--"), "-->"))
		case strings.HasPrefix(xml, "<?"):
			take(dim, through(xml, len("<?"), "?>"))
		case strings.HasPrefix(xml, "<![CDATA["):
			take(green, through(xml, 0, "]]>"))
		default:
			take(cyan, before(xml, 1, " \t\n>"))
			for xml != "" && xml[0] != '>' && !strings.HasPrefix(xml, "/>") {
				if xml[0] == '"' || xml[0] == '\'' {
					take(green, through(xml, 1, xml[:1]))
				} else {
					take(yellow, before(xml, 1, `"'/>`))
				}
			}
			take(cyan, through(xml, 0, ">"))
		}
	}
	return out.String()
}

// before returns the offset of the first of chars in s[from:], or s's length.
func before(s string, from int, chars string) int {
	if i := strings.IndexAny(s[from:], chars); i >= 0 {
		return from + i
	}
	return len(s)
}

// through returns the offset just past the first end in s[from:], or s's length.
func through(s string, from int, end string) int {
	if i := strings.Index(s[from:], end); i >= 0 {
		return from + i + len(end)
	}
	return len(s)
}

// Diff colours the lines of a unified diff.
func (s Style) Diff(diff string) string {
	var out strings.Builder
	for line := range strings.Lines(diff) {
		line = s.Safe(strings.TrimSuffix(line, "\n"))
		if c, ok := map[string]colour{"-": red, "+": green, "@": dim}[line[:min(len(line), 1)]]; ok {
			line = s.paint(c, line)
		}
		out.WriteString(line + "\n")
	}
	return out.String()
}

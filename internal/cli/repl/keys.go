package repl

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode/utf8"
)

const escape = '\x1b'

// keys gives, for each escape sequence that means something, a key that liner knows for it.
var keys = map[string]string{
	"[A": "\x10", "OA": "\x10", "[B": "\x0e", "OB": "\x0e", "[C": "\x06", "OC": "\x06", "[D": "\x02", "OD": "\x02",
	"[H": "\x01", "OH": "\x01", "[1~": "\x01", "[7~": "\x01", "[F": "\x05", "OF": "\x05", "[4~": "\x05", "[8~": "\x05",
	"[3~": "\x1b[3~", "[Z": "\x1b[Z", "OM": "\r",
	// A word to the left or right, with Alt, Ctrl or Meta.
	"b": "\x1bb", "[1;3D": "\x1bb", "[1;5D": "\x1bb", "[1;9D": "\x1bb", "Od": "\x1bb", "\x1b[D": "\x1bb",
	"f": "\x1bf", "[1;3C": "\x1bf", "[1;5C": "\x1bf", "[1;9C": "\x1bf", "Oc": "\x1bf", "\x1b[C": "\x1bf",
	"d": "\x1bd", "[3;3~": "\x1bd", "[3;5~": "\x1bd", "y": "\x1by", "\x7f": "\x1b\x7f", "\b": "\x1b\x7f",
}

const pasteStart, pasteEnd = "[200~", "[201~"

// escapeTime is how long the Esc key waits to become the start of a sequence.
const escapeTime = 100 * time.Millisecond

// filterKeys copies keys until either side fails.
func filterKeys(terminal io.Reader, editor io.Writer) {
	var filter keyFilter
	var last time.Time
	for buffer := make([]byte, 4096); ; last = time.Now() {
		n, err := terminal.Read(buffer)
		if time.Since(last) > escapeTime && filter.sequence == string(escape) {
			filter.sequence = ""
		}
		if _, failure := io.WriteString(editor, filter.take(buffer[:n])); err != nil || failure != nil {
			return
		}
	}
}

// A keyFilter passes on whole keys, and drops the sequences that mean nothing here.
type keyFilter struct {
	sequence  string // so far, from its Esc
	isPasting bool
	afterCR   bool
}

func (f *keyFilter) take(typed []byte) string {
	var out strings.Builder
	var quote byte
	for i, c := range typed {
		// Some terminals do not mark a paste. A tab that comes at once with more text, in a string or
		// as indentation, is not the key.
		isPasted := c == '\t' && len(bytes.TrimLeft(typed[i:], "\t")) > 0 && (quote != 0 || isIndentation(typed[:i]))
		if isPasted && f.sequence == "" {
			out.WriteString(shownTab)
		} else {
			out.WriteString(f.next(c))
		}
		if c == quote || c == '\r' || c == '\n' {
			quote = 0
		} else if quote == 0 && (c == '"' || c == '\'') {
			quote = c
		}
		f.afterCR = c == '\r'
	}
	return out.String()
}

func isIndentation(before []byte) bool {
	before = bytes.TrimRight(before, "\t")
	return len(before) == 0 || bytes.ContainsAny(before[len(before)-1:], " \r\n")
}

// next follows ECMA-48: after Esc [ come parameters and then one final byte, and after Esc O just that.
func (f *keyFilter) next(c byte) string {
	name := strings.TrimPrefix(f.sequence+string([]byte{c}), string(escape))
	switch inner := strings.TrimLeft(name, string(escape)); {
	case f.sequence == "" && c != escape:
		return f.plain(c)
	case c == escape && len(f.sequence) > 1:
		f.sequence = string(escape)
	case inner == "" || inner == "[" || inner == "O" || inner == "[[" || inner[0] != 'O' && len(inner) > 1 && ' ' <= c && c < '@':
		f.sequence += string([]byte{c})
	case c < ' ' && keys[name] == "" || c >= utf8.RuneSelf: // a key of its own, such as Enter
		f.sequence = ""
		return f.plain(c)
	case name == pasteStart || name == pasteEnd:
		f.sequence, f.isPasting = "", name == pasteStart
	default:
		if f.sequence = ""; !f.isPasting {
			return keys[name]
		}
	}
	return ""
}

func (f *keyFilter) plain(c byte) string {
	switch {
	case !f.isPasting:
	case c == '\t':
		return shownTab
	case c == '\n' && f.afterCR, c < ' ' && c != '\r' && c != '\n':
		return ""
	}
	return string([]byte{c})
}

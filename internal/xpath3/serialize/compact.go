package serialize

import (
	"bufio"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/json"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// WriteCompact writes any item as one line of JSON, without a line end. Only w can make it fail.
// An empty sequence is null, and a longer one an array. What JSON has no form for is a string: the
// string value of a key, a node, NaN or any other atomic value, and the description of a function.
func WriteCompact(w io.Writer, item types.Item) error {
	out := bufio.NewWriter(w)
	compact(item, func(piece string) bool {
		_, err := out.WriteString(piece) // Flush reports it
		return err == nil
	})
	return out.Flush()
}

// maxCompact bounds a string, since a small value can have a text that no memory holds: [1 to 1000000000000].
const maxCompact = 256 << 20

// Compact returns what [WriteCompact] writes. Past 256 MiB it breaks off, with an ellipsis.
func Compact(item types.Item) string {
	var out strings.Builder
	compact(item, func(piece string) bool {
		if len(piece) > maxCompact-out.Len() {
			out.WriteString("…")
			return false
		}
		out.WriteString(piece)
		return true
	})
	return out.String()
}

// compact yields the text in pieces, for as long as they are wanted.
func compact(item types.Item, yield func(string) bool) {
	for step := range walk(item.Sequence()) {
		more := true
		switch step.kind {
		case leaf:
			if literal := jsonLiteral(step.value.Item()); literal != "" {
				more = yield(literal)
			} else {
				more = compactString(step.value.Item().String(), yield)
			}
		case key:
			more = compactString(step.value.Item().String(), yield) && yield(":")
		case nextMember:
			more = yield(",")
		case opening, closing:
			more = yield(step.jsonBracket())
		}
		if !more {
			return
		}
	}
}

// compactString escapes only what JSON requires, and what a terminal would act on.
func compactString(text string, yield func(string) bool) bool {
	if text = strings.ToValidUTF8(text, string(utf8.RuneError)); !yield(`"`) {
		return false
	}
	done := 0
	for i, r := range text {
		if r == '"' || r == '\\' || json.IsControl(r) {
			if !yield(text[done:i]) || !yield(json.Escape(r)) {
				return false
			}
			done = i + utf8.RuneLen(r)
		}
	}
	return yield(text[done:]) && yield(`"`)
}

package types

import "github.com/xtwig/xtwig/internal/textbuf"

// A TextBuilder makes a string whose size is not known beforehand, and charges as it grows.
// Unlike [Context.Buffer], it lets other strings be built meanwhile. The zero TextBuilder is empty.
type TextBuilder struct{ text []byte }

// Write appends some strings.
func (b *TextBuilder) Write(c *Context, parts ...string) {
	for _, part := range parts {
		c.Spend(1)
		b.text = c.Append(room(c, b.text, len(part)), part)
	}
}

// NewLine starts a line that is indented by so many levels.
func (b *TextBuilder) NewLine(c *Context, depth int) {
	b.Write(c, "\n")
	for range depth {
		b.Write(c, "  ")
	}
}

// String returns the text so far.
func (b *TextBuilder) String() string { return textbuf.View(b.text) }

package write

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Output writes a document in its source's encoding, from stretches of that
// source, stretches of fragments, and new text. Close reports the first error.
type Output struct {
	source  *scan.Source
	out     *bufio.Writer
	encoder *charset.Encoder // nil for UTF-8
	tail    [2]byte          // the last two bytes written, as UTF-8
	err     error

	lineEnds *strings.Replacer // from any line end to the source's; made when first needed

	// Stretches that touch are joined, which keeps an entity reference whole.
	pending  *scan.Source
	from, to scan.Pos

	substitutions map[foreignText][]substitution
}

// A foreignText is a fragment or an entity's replacement.
type foreignText struct {
	text     string
	isEntity bool
}

// NewOutput returns an Output that has written the source's byte order mark.
func NewOutput(w io.Writer, source *scan.Source) *Output {
	e := source.Encoding
	o := &Output{source: source, out: bufio.NewWriter(w), encoder: e.NewEncoder(source.Raw)}
	_, o.err = o.out.Write(source.Raw[:e.Mark()])
	return o
}

// Copy writes a stretch of the source, or of a fragment. Those of the source must
// come in order. An entity is written out only if the stretch holds a part of it.
func (o *Output) Copy(s *scan.Source, from, to scan.Pos) {
	if from, to = outermost(s, from), outermost(s, to); from == to {
		return
	}
	if o.pending != s || o.to != from {
		o.flush()
		o.pending, o.from = s, from
	}
	o.to = to
}

// Markup writes new markup, all of whose characters the encoding has.
func (o *Output) Markup(text string) {
	o.flush()
	o.add(text)
}

// Write writes new escaped text, or a tag. A character that the encoding lacks
// becomes a reference.
func (o *Output) Write(text string) {
	o.flush()
	text = text[o.join(text):]
	done := 0
	for i, r := range text {
		if e := &o.source.Encoding; !e.Has(r) || e.IsDoubtful(r) {
			o.add(text[done:i])
			o.encode(scan.CharReference(r))
			done = i + utf8.RuneLen(r)
		}
	}
	o.add(text[done:])
}

// Close writes what is pending.
func (o *Output) Close() error {
	o.flush()
	return cmp.Or(o.err, o.out.Flush())
}

func (o *Output) fail(err error) { o.err = cmp.Or(o.err, err) }

func (o *Output) flush() {
	if s := o.pending; s != nil {
		o.pending = nil
		o.stretch(s, o.from, o.to)
	}
}

// outermost moves a place at either end of an expansion out to its reference.
func outermost(s *scan.Source, p scan.Pos) scan.Pos {
	for p.Expansion() != 0 {
		switch x := s.Expansions[p.Expansion()-1]; p.Offset() {
		case 0:
			p = x.Start
		case len(x.Text):
			p = x.End
		default:
			return p
		}
	}
	return p
}

// stretch writes from one place to another. Expansions are numbered in preorder,
// so the one with the higher number cannot hold the other place.
func (o *Output) stretch(s *scan.Source, from, to scan.Pos) {
	switch a, b := from.Expansion(), to.Expansion(); {
	case a > b:
		x := s.Expansions[a-1]
		o.piece(s, from, len(x.Text))
		o.stretch(s, outermost(s, x.End), to)
	case a < b:
		o.stretch(s, from, outermost(s, s.Expansions[b-1].Start))
		o.piece(s, scan.At(b, 0), to.Offset())
	default:
		o.piece(s, from, to.Offset())
	}
}

// piece writes from start to the offset end of the same text.
func (o *Output) piece(s *scan.Source, start scan.Pos, end int) {
	text, from := s.TextAt(start), start.Offset()
	from += o.join(text[from:end])
	switch {
	case from == end:
	case s != o.source || start.Expansion() != 0:
		o.foreign(foreignText{text, start.Expansion() != 0}, from, end)
	case o.encoder == nil:
		o.encode(text[from:end])
	default:
		o.endLine(text[from:end])
		raw, err := o.encoder.Copy(from, end)
		o.fail(err)
		o.put(raw, text[from:end])
	}
}

func (o *Output) foreign(f foreignText, from, end int) {
	list, ok := o.substitutions[f]
	if !ok {
		var err error
		list, err = substitutions(o.source.Encoding, f.text, f.isEntity)
		if o.fail(err); o.substitutions == nil {
			o.substitutions = map[foreignText][]substitution{}
		}
		o.substitutions[f] = list
	}
	i, _ := slices.BinarySearchFunc(list, from, func(s substitution, offset int) int { return s.offset - offset })
	for ; i < len(list) && list[i].offset < end; i++ {
		o.add(f.text[from:list[i].offset])
		o.encode(list[i].text)
		from = list[i].offset + list[i].size
	}
	o.add(f.text[from:end])
}

// join keeps next from forming "]]>" with what came before. It returns
// how many bytes of next it has written.
func (o *Output) join(next string) int {
	switch {
	case o.tail == [2]byte{']', ']'} && strings.HasPrefix(next, ">"):
		o.encode("&gt;")
		return 1
	case o.tail[1] == ']' && strings.HasPrefix(next, "]>"):
		o.encode("]&gt;")
		return 2
	}
	return 0
}

// endLine keeps a CR that came before and an LF that starts next two line ends.
func (o *Output) endLine(next string) {
	if o.tail[1] == '\r' && strings.HasPrefix(next, "\n") {
		o.remember("\n")
		o.encode("\n")
	}
}

// add writes text that is not the source's. A parser reads every kind of line end
// alike, so they can all be written as the source's.
func (o *Output) add(text string) {
	if strings.ContainsAny(text, "\r\n") {
		if o.lineEnds == nil {
			end := usualLineEnd(o.source.Text)
			o.lineEnds = strings.NewReplacer("\r\n", end, "\r", end, "\n", end)
		}
		text = o.lineEnds.Replace(text)
	}
	o.encode(text)
}

// usualLineEnd returns the line end that text has most of, or else LF.
func usualLineEnd(text string) string {
	both := strings.Count(text, "\r\n")
	switch cr, lf := strings.Count(text, "\r")-both, strings.Count(text, "\n")-both; {
	case lf >= max(both, cr):
		return "\n"
	case both >= cr:
		return "\r\n"
	}
	return "\r"
}

func (o *Output) encode(text string) {
	if text == "" {
		return
	}
	o.endLine(text)
	raw := text
	if o.encoder != nil {
		var err error
		raw, err = o.encoder.Add(text)
		o.fail(err)
	}
	o.put(raw, text)
}

// put writes raw, which is text in the source's encoding.
func (o *Output) put(raw, text string) {
	if o.err == nil {
		_, o.err = o.out.WriteString(raw)
	}
	o.remember(text)
}

func (o *Output) remember(text string) {
	for i := max(len(text)-2, 0); i < len(text); i++ {
		o.tail = [2]byte{o.tail[1], text[i]}
	}
}

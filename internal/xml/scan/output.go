package scan

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// has reports whether r can be written in the encoding and read back.
func (e Encoding) has(r rune) bool {
	if e.codec == nil || e.isUnicode || r < utf8.RuneSelf && !e.wide {
		return true
	}
	written, err := e.codec.NewEncoder().String(string(r))
	read, _ := e.codec.NewDecoder().String(written)
	return err == nil && read == string(r) && isStandard(e.name, written)
}

// isStandard reports whether a character's bytes belong to the encoding of that
// name as its standard defines it. Under these names x/text gives the wider
// encodings of Windows and the web, whose additions other parsers refuse or
// misread. In doubt it says no, since a reference is always safe.
func isStandard(name, b string) bool {
	between := func(i int, low, high byte) bool { return i < len(b) && low <= b[i] && b[i] <= high }
	key := aliasKey(name)
	if slices.Contains(shiftJISNames, key) {
		key = "shiftjis"
	}
	switch key {
	case "euckr", "cseuckr", "ksc56011987", "ksc5601", "korean":
		return between(0, 0xA1, 0xFD) && between(1, 0xA1, 0xFE) && (b[0] != 0xA2 || b[1] <= 0xE5)
	case "gb2312", "csgb2312", "euccn", "gb231280", "chinese":
		punctuation := between(0, 0xA1, 0xA1) && !between(1, 0xA4, 0xA4) && !between(1, 0xAA, 0xAA) || between(0, 0xA3, 0xA5)
		return (punctuation || between(0, 0xB0, 0xF7)) && between(1, 0xA1, 0xFE)
	case "shiftjis":
		// The two mappings of the first row differ from the wave dash on.
		return len(b) == 1 && b[0] != 0x80 || between(0, 0x82, 0x84) || between(0, 0x88, 0xEA) && len(b) == 2 ||
			b[0] == 0x81 && (between(1, 0x40, 0x5B) || between(1, 0x62, 0x7B))
	case "eucjp", "cseucpkdfmtjapanese":
		return between(0, 0xA3, 0xA8) || between(0, 0xB0, 0xF4) || b[0] == 0x8E ||
			b[0] == 0xA1 && (between(1, 0xA1, 0xBC) || between(1, 0xC3, 0xDC))
	case "big5", "csbig5":
		return between(0, 0xA4, 0xC5) || between(0, 0xC9, 0xF8) || b[0] == 0xA1 && between(1, 0x40, 0x44) ||
			b[0] == 0xC6 && between(1, 0x40, 0x7E) || b[0] == 0xF9 && between(1, 0x40, 0xD5)
	case "iso2022jp", "csiso2022jp":
		return strings.HasPrefix(b, "\x1b$B") && isStandard("eucjp", string([]byte{b[3] | 0x80, b[4] | 0x80}))
	case "hzgb2312":
		return isStandard("gb2312", string([]byte{b[2] | 0x80, b[3] | 0x80}))
	case "tis620", "iso885911":
		return between(0, 0xA1, 0xFB)
	}
	return true
}

// isDoubtful reports whether parsers disagree on r's byte, so that a reference is
// better wherever one can stand. In Shift_JIS, iconv reads these two as ¥ and ‾.
func (e Encoding) isDoubtful(r rune) bool {
	return (r == '\\' || r == '~') && slices.Contains(shiftJISNames, aliasKey(e.name))
}

var shiftJISNames = []string{"shiftjis", "sjis", "csshiftjis", "mskanji"}

func (e Encoding) lacks(r rune) error {
	return fmt.Errorf("the encoding %s lacks %#U, and a reference cannot stand in a name, a comment or an instruction", e.name, r)
}

// CheckLiteral reports a character that the encoding lacks, in text where a
// reference cannot stand.
func (e Encoding) CheckLiteral(text string) error {
	for _, r := range text {
		if !e.has(r) {
			return e.lacks(r)
		}
	}
	return nil
}

// CheckFragment reports a character of a well-formed fragment that can be written
// neither in the encoding nor as a reference.
func (e Encoding) CheckFragment(text string) error {
	_, err := e.substitutions(text, false)
	return err
}

func charReference(r rune) string { return fmt.Sprintf("&#%d;", r) }

// A substitution is what to write for the character at an offset.
type substitution struct {
	offset, size int
	text         string
}

// substitutions lists what must change for well-formed content to mean the same
// when it is written into a document. That is each character that the encoding
// lacks, and in an entity's replacement each CR, which would become a line end.
func (e Encoding) substitutions(text string, isEntity bool) ([]substitution, error) {
	var list []substitution
	var tokens []token
	for i, r := range text {
		if e.has(r) && !e.isDoubtful(r) && (r != '\r' || !isEntity) {
			continue
		}
		if tokens == nil {
			l := lexer{text: text}
			l.lex(0, len(text))
			tokens = l.tokens
		}
		for len(tokens) > 1 && int(tokens[1].start) <= i {
			tokens = tokens[1:]
		}
		with := charReference(r)
		switch t := tokens[0]; {
		case t.kind == textToken:
		case t.kind == cdataToken:
			with = "]]>" + with + cdataOpen
		case r == '\r' && (t.kind == commentToken || t.kind == procInstToken && i >= int(t.value)):
			return nil, fmt.Errorf("an entity cannot be written out, since a comment or an instruction in it holds %U", r)
		case r == '\r':
			with = " "
		case t.kind != attrToken || i < int(t.value):
			if e.isDoubtful(r) {
				continue
			}
			return nil, e.lacks(r)
		}
		list = append(list, substitution{i, utf8.RuneLen(r), with})
	}
	return list, nil
}

// Output writes a document in its source's encoding, from stretches of that
// source, stretches of fragments, and new text. Close reports the first error.
type Output struct {
	source  *Source
	out     *bufio.Writer
	encoder *encoding.Encoder // nil for UTF-8
	splicer *splicer          // nil unless the encoding shifts
	tail    [2]byte           // the last two bytes written, as UTF-8
	err     error

	lineEnds *strings.Replacer // from any line end to the source's; made when first needed

	// Stretches that touch are joined, which keeps an entity reference whole.
	pending  *Source
	from, to Pos

	// The source is decoded again, alongside, to find offsets in its raw bytes.
	decoder         transform.Transformer
	textPos, rawPos int
	scratch         []byte

	substitutions map[foreignText][]substitution
}

// A foreignText is a fragment or an entity's replacement.
type foreignText struct {
	text     string
	isEntity bool
}

// NewOutput returns an Output that has written the source's byte order mark.
func NewOutput(w io.Writer, source *Source) *Output {
	e := source.Encoding
	o := &Output{source: source, out: bufio.NewWriter(w), rawPos: e.mark}
	_, o.err = o.out.Write(source.Raw[:e.mark])
	if e.codec != nil {
		o.encoder, o.splicer = e.codec.NewEncoder(), newSplicer(e.codec)
		o.decoder, o.scratch = e.codec.NewDecoder(), make([]byte, 4<<10)
	}
	return o
}

// Copy writes a stretch of the source, or of a fragment. Those of the source must
// come in order. An entity is written out only if the stretch holds a part of it.
func (o *Output) Copy(s *Source, from, to Pos) {
	if from, to = s.outermost(from), s.outermost(to); from == to {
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
		if e := &o.source.Encoding; !e.has(r) || e.isDoubtful(r) {
			o.add(text[done:i])
			o.encode(charReference(r))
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
func (s *Source) outermost(p Pos) Pos {
	for p.Expansion() != 0 {
		switch x := s.Expansions[p.Expansion()-1]; int(p.Offset()) {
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

// TextAt returns the text that holds p: the source's, or an entity's replacement.
func (s *Source) TextAt(p Pos) string {
	if n := p.Expansion(); n > 0 {
		return s.Expansions[n-1].Text
	}
	return s.Text
}

// stretch writes from one place to another. Expansions are numbered in preorder,
// so the one with the higher number cannot hold the other place.
func (o *Output) stretch(s *Source, from, to Pos) {
	switch a, b := from.Expansion(), to.Expansion(); {
	case a > b:
		x := s.Expansions[a-1]
		o.piece(s, from, len(x.Text))
		o.stretch(s, s.outermost(x.End), to)
	case a < b:
		o.stretch(s, from, s.outermost(s.Expansions[b-1].Start))
		o.piece(s, At(b, 0), int(to.Offset()))
	default:
		o.piece(s, from, int(to.Offset()))
	}
}

// piece writes from start to the offset end of the same text.
func (o *Output) piece(s *Source, start Pos, end int) {
	text, from := s.TextAt(start), int(start.Offset())
	from += o.join(text[from:end])
	switch {
	case from == end:
	case s != o.source || start.Expansion() != 0:
		o.foreign(foreignText{text, start.Expansion() != 0}, from, end)
	case o.encoder == nil:
		o.encode(text[from:end])
	default:
		o.endLine(text[from:end])
		o.put(o.raw(o.rawOffset(from), o.rawOffset(end)), text[from:end])
	}
}

func (o *Output) raw(from, to int) string {
	if o.splicer != nil {
		return o.splicer.copied(view(o.source.Raw), from, to)
	}
	return view(o.source.Raw[from:to])
}

func (o *Output) foreign(f foreignText, from, end int) {
	list, ok := o.substitutions[f]
	if !ok {
		var err error
		list, err = o.source.Encoding.substitutions(f.text, f.isEntity)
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
		raw, err = o.encoder.String(text)
		o.fail(err)
	}
	if o.splicer != nil {
		raw = o.splicer.added(raw)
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

// rawOffset returns the offset in Raw of an offset in Text. It only moves forward.
func (o *Output) rawOffset(offset int) int {
	for o.textPos < offset {
		room := o.scratch[:min(offset-o.textPos, len(o.scratch))]
		wrote, read, err := o.decoder.Transform(room, o.source.Raw[o.rawPos:], true)
		if wrote == 0 {
			o.fail(fmt.Errorf("cannot find offset %d in the source's bytes: %w", offset, err))
			break
		}
		o.textPos, o.rawPos = o.textPos+wrote, o.rawPos+read
	}
	return o.rawPos
}

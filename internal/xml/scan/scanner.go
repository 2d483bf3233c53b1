package scan

import (
	"cmp"

	"github.com/xtwig/xtwig/internal/xml/charset"
)

// batchSize is how many bytes are lexed at a time: few enough that their tokens
// stay in the cache, and cost a small document little memory.
const batchSize = 512

// Source is what is known of a document's text once it has been scanned.
type Source struct {
	Text       string           // as UTF-8, without a byte order mark
	Raw        []byte           // as given
	Encoding   charset.Encoding // of Raw
	DTD        *DTD             // never nil
	Expansions []Expansion      // a Pos's expansion n is at index n-1
	Assumed    []Binding        // of the prefixes that were used undeclared
}

// TextAt returns the text that holds p: the source's, or an entity's replacement.
func (s *Source) TextAt(p Pos) string {
	if n := p.Expansion(); n > 0 {
		return s.Expansions[n-1].Text
	}
	return s.Text
}

// Scanner checks one document or fragment, and gives its nodes to a Handler.
type Scanner struct {
	Source
	options Options
	handler Handler
	crew    *crew // nil if there are no parts
	feed    *feed // nil if all the input was read beforehand
	inPart  bool  // it is a builder's
	stopped bool
	lexer   lexer
	start   int  // where the XML declaration ends
	html    bool // a stream started as HTML does

	place       Place // of Text[placeOffset]; no fault lies before it
	placeOffset int

	symbols  symbolTable
	shadowed []shadowedBinding
	open     []openElement
	tags     uint64 // start tags seen; marks the attribute names of the current one
	attrs    []attribute

	fragment   *Context // nil for a document
	maxDepth   int
	sawRoot    bool
	sawDoctype bool

	// Text is gathered in buffer until markup ends it, unless it is one plain piece.
	gathering bool
	textStart Pos
	buffer    []byte

	entities
	series
}

type openElement struct {
	symbol   *symbol
	shadowed int // the length of Scanner.shadowed before its start tag
}

// New decodes src and reads its XML declaration. It keeps src and never writes to it.
func New(src []byte, o Options) (*Scanner, error) {
	if int64(len(src)) > o.maxSize() {
		return nil, TooLarge(o)
	}
	s := newScanner(o, len(src))
	var f *fault
	s.Raw = src
	if s.Text, s.Encoding, f = decode(src, o); f == nil {
		f = s.declaration()
	}
	if f != nil {
		return nil, s.locate(f)
	}
	return s, nil
}

// Context is the place in a document where a fragment is read.
type Context struct {
	DTD     *DTD
	Options Options
	Depth   int                        // the number of elements around the fragment
	Resolve func(prefix string) string // the namespace bound there, or ""
}

// NewFragment returns a scanner of element content: any nodes, and bare text.
func NewFragment(text string, c Context) (*Scanner, error) {
	if int64(len(text)) > c.Options.maxSize() {
		return nil, tooLarge("fragment", c.Options.maxSize())
	}
	s := newScanner(c.Options, len(text))
	s.Text, s.DTD, s.fragment, s.options.Undeclared = text, c.DTD, &c, nil
	s.maxDepth -= c.Depth
	return s, nil
}

func newScanner(o Options, size int) *Scanner {
	s := &Scanner{options: o, maxDepth: MaxDepth, buffer: []byte{}, place: Place{1, 1}}
	s.DTD = &DTD{}
	s.symbols.init(size)
	s.inputSize = int64(size)
	s.lexer.tokens = make([]token, 0, min(size, batchSize)/6+2)
	return s
}

// Run gives h every node. After an error, what h has received is of no use.
func (s *Scanner) Run(h Handler) error {
	defer s.begin(h, partsPerCore)()
	pos := s.start
	var f *fault
	if s.feed != nil {
		defer s.feed.advice.Withdraw()
		pos, f = s.scanFeed(pos)
		if err := s.feed.readAll(); err != nil {
			return err
		}
		s.takeFeed()
	}
	if f == nil {
		_, f = s.scan(pos, false, true)
	}
	if err := s.options.cancelled(); err != nil {
		return err
	}
	if f == nil {
		f = s.finish()
	}
	if f != nil {
		return s.locate(f)
	}
	return nil
}

// begin makes h the Handler, until the result is called.
func (s *Scanner) begin(h Handler, partsPerCore int) (end func()) {
	s.handler = h
	size := cmp.Or(s.options.PartSize, PartSize)
	parts, ok := h.(PartHandler)
	if !ok || size < 0 || s.fragment != nil || s.Raw != nil && s.feed == nil && len(s.Text) < min(size, leastPart) {
		return func() {}
	}
	s.crew = newCrew(parts, size, partsPerCore)
	return s.crew.dismiss
}

// Interrupted reports whether the scan has been stopped, or its context has ended.
func (s *Scanner) Interrupted() bool { return s.stopped || s.options.cancelled() != nil }

// scan goes on from pos. If more is set, Text is only the start of the input. Unless
// final is set, it may leave some of Text for when there is more.
func (s *Scanner) scan(pos int, more, final bool) (int, *fault) {
	s.lexer.text, s.lexer.more = s.Text, more
	var f *fault
	if s.crew != nil {
		// Builders need the DTD, which comes before the root element.
		for f == nil && !s.sawRoot && pos < len(s.Text) && !s.Interrupted() {
			pos, f = s.step(pos, pos+1)
		}
		if f == nil && s.sawRoot {
			pos, f = s.scanParts(pos, final)
		}
		if f != nil || !final {
			return pos, f
		}
	}
	return s.scanExactly(pos, len(s.Text))
}

// scanExactly scans the tokens that start from pos and before limit.
func (s *Scanner) scanExactly(pos, limit int) (_ int, f *fault) {
	for f == nil && pos < limit && !s.Interrupted() {
		pos, f = s.step(pos, limit)
	}
	return pos, f
}

// step scans one batch of the tokens that start from pos and before limit.
func (s *Scanner) step(pos, limit int) (int, *fault) {
	next, lexFault := s.lexer.lex(pos, min(pos+batchSize, limit))
	tokens := s.lexer.tokens
	if f := s.consume(s.Text, tokens); f != nil {
		return next, f
	}
	if n := len(tokens); n > 0 && tokens[n-1].kind == doctypeToken {
		return s.doctype(next)
	}
	if lexFault != nil && s.isBetweenDocuments() && startsDecl(s.Text[next:]) {
		next, lexFault = s.nextDeclaration(next)
	}
	if lexFault != nil {
		lexFault.unclosed = lexFault.unclosed || lexFault.offset+lookahead > len(s.Text)
	}
	return next, lexFault
}

func (s *Scanner) finish() *fault {
	end := len(s.Text)
	switch {
	case len(s.open) > 0:
		return malformed(end, "the input ends before <%s> is closed", s.open[len(s.open)-1].symbol.qualified)
	case s.fragment != nil:
		s.endText(Pos(end))
	case end == 0 && s.place == Place{1, 1}:
		return malformed(end, "the document is empty")
	case !s.sawRoot || s.inProlog:
		return malformed(end, "the document has no root element")
	}
	return nil
}

func (s *Scanner) placeOf(offset int) Place { return s.place.Advance(s.Text, s.placeOffset, offset) }

// locate turns a fault in s.Text into an Error.
func (s *Scanner) locate(f *fault) *Error {
	err := f.at(s.placeOf(f.offset))
	html := s.html || s.Raw != nil && looksLikeHTML(s.Text)
	if html && f.code != Limit && f.code != NeedsDTD && f.code != UnreadableDTD {
		err.Code = LooksLikeHTML
		err.Message += "; this looks like HTML, not XML"
	}
	return err
}

// consume checks tokens of text, which is the source or an entity's replacement.
func (s *Scanner) consume(text string, tokens []token) *fault {
	for i := 0; i < len(tokens); i++ {
		t := &tokens[i]
		var f *fault
		switch t.kind {
		case textToken:
			if !t.coded && !s.gathering && s.base == 0 && len(s.open) > 0 {
				s.handler.Leaf(Text, 0, 0, Pos(t.start), Pos(t.end), nil)
				continue
			}
			f = s.charData(text, t)
		case startToken, emptyToken:
			s.endText(s.at(t.start))
			f = s.startTag(text, t, tokens[i+1:i+1+t.value])
			i += t.value
		case endToken:
			s.endText(s.at(t.start))
			name := text[t.start+2 : t.nameEnd]
			if len(s.open) == s.floor || s.open[len(s.open)-1].symbol.qualified != name {
				return s.strayEndTag(name, t.start)
			}
			s.endElement(t.end)
		case cdataToken:
			f = s.charData(text, t)
		case commentToken:
			s.literal(Comment, 0, text, t, t.end-len("-->"))
		case procInstToken:
			target := s.symbols.intern(text[t.start+2:t.nameEnd], t.hash)
			s.literal(ProcInst, s.nameID(target, ProcInst, ""), text, t, t.end-len("?>"))
		case doctypeToken:
			if s.isBetweenDocuments() {
				s.beginProlog()
			}
			if s.sawRoot && !s.inProlog || s.sawDoctype || s.fragment != nil {
				return malformed(t.start, "a DOCTYPE is allowed only once, before the root element")
			}
		}
		if f != nil {
			return f
		}
	}
	return nil
}

// at returns the place of an offset in the text being consumed.
func (s *Scanner) at(offset int) Pos { return s.base | Pos(offset) }

func (s *Scanner) strayEndTag(name string, offset int) *fault {
	if len(s.open) == s.floor {
		return malformed(offset, "the end tag </%s> has no start tag", name)
	}
	return malformed(offset, "expected </%s>, found </%s>", s.open[len(s.open)-1].symbol.qualified, name)
}

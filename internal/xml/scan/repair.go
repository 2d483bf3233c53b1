package scan

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// A repairer turns damaged XML into well-formed UTF-8, a token at a time. An exact scanner
// judges each token, and then whatever replaces it, so only what that accepts is written.
// Line ends are kept, so that line numbers stay true.
//
// It takes linear time, since it looks past a token only for a closer or a quote, and no
// two such searches cover the same text.
type repairer struct {
	judge   *Scanner
	options Options

	reader   io.Reader
	waits    func() bool
	readErr  error
	window   []byte
	in       string // the window
	pos      int
	place    Place // of placed
	placed   int
	received int64

	out   []byte
	given int
	tail  [2]byte // of all that has been written
	err   error   // why there is no more

	opened map[string]int // how many open elements have each name
	root   repairedRoot
}

// Repair returns a damaged document as well-formed UTF-8. It refuses one that is past
// a limit, has no element, or is in an unknown encoding.
func Repair(src []byte, o Options) ([]byte, error) {
	o.SeveralRoots = false
	r := newRepairer(bytes.NewReader(src), o)
	for r.out = make([]byte, 0, len(src)+len(src)/16); r.err == nil; {
		if r.step(); int64(len(r.out)) > MaxSize {
			return nil, tooLarge("repaired document", MaxSize)
		}
	}
	if !errors.Is(r.err, io.EOF) {
		return nil, r.err
	}
	return r.out, nil
}

// IsDamage reports whether Repair may cure err.
func IsDamage(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Code != Limit && e.Code != UnreadableDTD
}

func newRepairer(input io.Reader, o Options) *repairer {
	quiet := o
	quiet.Warn = nil
	r := &repairer{judge: newScanner(quiet, windowSize), options: o, reader: input, waits: mayWait(input), place: Place{1, 1}}
	_, r.judge.inputSize = sizeOf(input)
	r.judge.handler, r.judge.severalRoots, r.opened = noHandler{}, o.SeveralRoots, map[string]int{}
	return r
}

type noHandler struct{}

func (noHandler) Name(Name) int32                            { return 0 }
func (noHandler) Start(int32, Pos)                           {}
func (noHandler) Declare(_, _ string)                        {}
func (noHandler) Leaf(Kind, Traits, int32, Pos, Pos, []byte) {}
func (noHandler) End(Pos)                                    {}

// Buffered is not 0 if Read will return without waiting for a writer.
func (r *repairer) Buffered() int {
	if r.given < len(r.out) || !r.waits() {
		return 1
	}
	return 0
}

func (r *repairer) Read(p []byte) (int, error) {
	for r.given == len(r.out) {
		if r.out, r.given = r.out[:0], 0; r.err != nil {
			return 0, r.err
		}
		r.step()
	}
	n := copy(p, r.out[r.given:])
	r.given += n
	return n, nil
}

// more reports whether the input goes on past the window.
func (r *repairer) more() bool { return !errors.Is(r.readErr, io.EOF) }

// step reads once, and repairs all the tokens that are then whole.
func (r *repairer) step() {
	if r.err = r.options.cancelled(); r.err == nil && r.window == nil {
		r.begin()
	} else if r.err == nil {
		r.refill()
	}
	for r.err == nil && r.pos < len(r.in) && r.token() {
	}
	switch {
	case r.err != nil:
	case !r.more():
		r.finish()
	case r.readErr != nil:
		r.err = r.readErr
	case int64(len(r.in)-r.pos) > max(r.options.maxSize(), windowSize):
		r.refuse(&fault{code: Limit, offset: r.pos, message: tooLarge("markup", r.options.maxSize()).Message})
	}
}

// begin finds the encoding, and sees to the XML declaration.
func (r *repairer) begin() {
	buffered := bufio.NewReaderSize(r.reader, windowSize)
	head, err := buffered.Peek(1)
	for err == nil && (bytes.IndexByte(head, '>') < 0 || mayPrecedeDecl(view(head)) && len(head) < longestPreamble) {
		if head, err = buffered.Peek(len(head) + 1); err == nil {
			head, _ = buffered.Peek(buffered.Buffered())
		}
	}
	o := r.options
	if o.LeadingSpace = true; o.Encoding == "" {
		o.Encoding = encodingInDamaged(view(head))
	}
	e, f := detect(head, o)
	if f != nil {
		r.refuse(f)
		return
	}
	r.reader = buffered
	if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
		r.reader = io.MultiReader(bytes.NewReader(head), failingReader{err})
	}
	if _, _ = io.CopyN(io.Discard, r.reader, int64(e.Mark())); !e.IsUTF8() { // the mark is in head
		r.reader = e.NewLenientReader(r.reader)
	}
	r.judge.Encoding, r.window = e, make([]byte, 0, windowSize)
	for r.refill(); r.readErr == nil && len(r.in) < windowSize && (!strings.Contains(r.in, ">") || mayPrecedeDecl(r.in) && len(r.in) < longestPreamble); {
		r.refill()
	}
	r.firstDeclaration()
}

// refill drops what has been repaired and reads on. An unfinished token is looked at again
// from its start; doubling a long one first keeps that linear.
func (r *repairer) refill() {
	r.placeOf(r.pos)
	r.window = r.window[:copy(r.window, r.window[r.pos:])]
	r.pos, r.placed = 0, 0
	goal := len(r.window) + 1
	if goal > longToken {
		goal += min(goal, MaxSize-min(goal, MaxSize))
	}
	if goal > cap(r.window) {
		r.window = append(make([]byte, 0, goal), r.window...)
	}
	for len(r.window) < goal && r.readErr == nil {
		var n int
		n, r.readErr = r.reader.Read(r.window[len(r.window):cap(r.window)])
		r.window, r.received = r.window[:len(r.window)+n], r.received+int64(n)
	}
	r.in, r.judge.inputSize = view(r.window), max(r.judge.inputSize, r.received)
}

// placeOf takes an offset before the last for the last.
func (r *repairer) placeOf(offset int) Place {
	if offset > r.placed {
		r.place, r.placed = r.place.Advance(r.in, r.placed, offset), offset
	}
	return r.place
}

// report tells of a fault in the window, and of its cure.
func (r *repairer) report(f *fault, cure string) {
	if r.err == nil && r.options.cancelled() == nil {
		repair := f.at(r.placeOf(f.offset))
		for _, advice := range []string{"; write ", " (write ", "; another encoding", "; the external DTD"} {
			repair.Message, _, _ = strings.Cut(repair.Message, advice)
		}
		repair.Message += "; " + cure
		r.options.Repaired(repair)
	}
}

func (r *repairer) refuse(f *fault) {
	if r.err == nil {
		r.err = f.at(r.placeOf(f.offset))
	}
}

// token repairs the token at pos. It reports false if that may go on past the window.
func (r *repairer) token() bool {
	end, f := r.try(r.in, r.pos, r.more())
	switch rest := r.in[r.pos:]; {
	case f == nil && startsDecl(rest):
		r.write(r.judge.dialect.declaration())
		r.drop(end)
		return true
	case f == nil:
		r.write(r.in[r.pos:end])
		r.pos = end
		return true
	case r.err != nil, f.unclosed && r.more():
		return false
	case rest[0] != '<':
		return r.text(r.pos, f)
	case strings.HasPrefix(rest, "</"):
		return r.endTag(f)
	case strings.HasPrefix(rest, "<?"):
		return r.procInst(f)
	case strings.HasPrefix(rest, "<!--"):
		return r.section(f, "<!--", "-->")
	case strings.HasPrefix(rest, cdataOpen):
		return r.section(f, cdataOpen, "]]>")
	case len(rest) >= len(doctypeOpen) && strings.EqualFold(rest[:len(doctypeOpen)], doctypeOpen):
		return r.doctype(f)
	}
	return r.startTag(f)
}

// try has the judge take the token at text[pos], and returns its end. After a fault the
// judge is as it was.
func (r *repairer) try(text string, pos int, more bool) (int, *fault) {
	s := r.judge
	if r.root.isPinned && len(s.open) == 1 && strings.HasPrefix(text[pos:], "</") {
		return pos, malformed(pos, "the root element cannot end yet")
	}
	open, before := s.open, s.state()
	s.Text, s.lexer.text, s.lexer.more = text, text, more
	end, f := s.step(pos, pos+1)
	if r.settle(f, before); f != nil {
		return pos, f
	}
	switch {
	case len(s.open) > len(open):
		r.opened[s.open[len(open)].symbol.qualified]++
	case len(s.open) < len(open):
		name := open[len(s.open)].symbol.qualified
		if r.opened[name]--; r.opened[name] == 0 {
			delete(r.opened, name)
		}
	}
	if tokens := s.lexer.tokens; len(tokens) > 0 {
		r.root.note(tokens[0].kind, len(open), len(s.open), len(r.out), end-pos)
	}
	return end, nil
}

// A judgeState is what a refused token may have changed.
type judgeState struct {
	open, shadowed                int
	sawRoot, sawDoctype, inProlog bool
}

func (s *Scanner) state() judgeState {
	return judgeState{len(s.open), len(s.shadowed), s.sawRoot, s.sawDoctype, s.inProlog}
}

// settle ends a trial. What entities added stays counted, which bounds the work.
func (r *repairer) settle(f *fault, before judgeState) {
	const mostNames = 4096
	s := r.judge
	if s.gathering, s.Expansions = false, s.Expansions[:0]; s.Names() > mostNames {
		s.ForgetNames()
	}
	if f == nil {
		return
	}
	if !IsDamage(f.at(Place{})) {
		r.refuse(&fault{code: f.code, offset: r.pos, message: f.message})
	}
	s.restoreBindings(before.shadowed)
	s.open, s.sawRoot, s.sawDoctype, s.inProlog = s.open[:before.open], before.sawRoot, before.sawDoctype, before.inProlog
	for s.base, s.floor = 0, 0; len(s.active) > 0; {
		s.leave(s.active[len(s.active)-1])
	}
}

// offer writes a token that the repairer has made, unless the judge refuses it.
func (r *repairer) offer(token string) *fault {
	end, f := r.try(token, 0, false)
	if f == nil {
		r.write(token[:end])
	}
	return f
}

func (r *repairer) write(token string) {
	if r.tail[1] == ']' && (r.tail[0] == ']' && strings.HasPrefix(token, ">") || strings.HasPrefix(token, "]>")) {
		r.out = append(r.out, "<![CDATA[]]>"...) // what stood between them was dropped
	}
	r.out = append(r.out, token...)
	for i := max(len(token)-2, 0); i < len(token); i++ {
		r.tail = [2]byte{r.tail[1], token[i]}
	}
}

// drop passes over the window up to end.
func (r *repairer) drop(end int) {
	r.write(lineEnds(r.in[r.pos:end]))
	r.pos = end
}

// lineEnds returns as many line ends as text has.
func lineEnds(text string) string {
	return strings.Repeat("\n", Place{}.Advance(text, 0, len(text)).Line)
}

// finish closes what the input has left open.
func (r *repairer) finish() {
	s := r.judge
	if len(s.open) > r.root.floor() {
		name := s.open[len(s.open)-1].symbol.qualified
		r.report(malformed(len(r.in), "the input ends before <%s> is closed", name), "closed all that was open")
	}
	r.root.isPinned = false
	r.closeDownTo(0)
	switch {
	case s.inProlog:
		r.refuse(malformed(len(r.in), "the last document has no root element"))
	case !s.sawRoot:
		r.refuse(malformed(len(r.in), "the document has no root element, so there is nothing to recover"))
	case r.err == nil:
		r.err = io.EOF
	}
}

// closeDownTo writes end tags until so many elements are open.
func (r *repairer) closeDownTo(depth int) {
	for s := r.judge; len(s.open) > depth && r.offer("</"+s.open[len(s.open)-1].symbol.qualified+">") == nil; {
	}
}

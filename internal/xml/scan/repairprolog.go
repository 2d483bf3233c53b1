package scan

import (
	"regexp"
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/xml/charset"
)

var encodingPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`<\?xml\s[^<>]*?encoding\s*=\s*["']?([A-Za-z][\w.-]*)`)
})

// longestPreamble is how far into an input its XML declaration is looked for.
const longestPreamble = 4 << 10

// mayPrecedeDecl reports whether an input starts as things do that are put before a document by
// mistake: HTTP headers, a licence in a comment, or PHP's warnings.
func mayPrecedeDecl(head string) bool {
	head = head[skipSpace(head, 0):]
	return len(head) < len("<!--") || classes[head[0]]&namePart != 0 || strings.HasPrefix(head, "<!--") || strings.HasPrefix(head, "<br ")
}

// encodingInDamaged returns the 8-bit encoding that a malformed or misplaced XML declaration names, or "".
func encodingInDamaged(head string) string {
	if _, f := parseDecl(head, Options{LeadingSpace: true}); f == nil && !mayPrecedeDecl(head) {
		return ""
	}
	match := encodingPattern().FindStringSubmatch(head[:min(len(head), longestPreamble)])
	if match == nil || strings.HasPrefix(strings.ToLower(match[1]), "utf") {
		return ""
	}
	if _, known := charset.Named(match[1], nil); !known {
		return ""
	}
	return strings.Clone(match[1])
}

// declaration returns one for the repaired text.
func (d dialect) declaration() string {
	text := `<?xml version="1.0" encoding="UTF-8"`
	if d.hasControls {
		text = `<?xml version="1.1" encoding="UTF-8"`
	}
	if d.standalone {
		text += ` standalone="yes"`
	}
	return text + "?>"
}

// declarationEnd returns the end of a declaration that may be malformed, or -1 if more text must tell.
func (r *repairer) declarationEnd(start int) int {
	length := strings.IndexAny(r.in[start+1:], "<>")
	switch end := start + 1 + length; {
	case length >= 0 && r.in[end] == '>':
		return end + 1
	case length >= 0:
		return end
	case r.more():
		return -1
	}
	return len(r.in)
}

func (r *repairer) firstDeclaration() {
	start := skipSpace(r.in, 0)
	if !startsDecl(r.in[start:]) {
		// PHP's warnings have tags, of which the first would become the root.
		head := r.in[:min(len(r.in), longestPreamble)]
		if end := strings.Index(head, "<?xml "); end >= 0 && mayPrecedeDecl(head) && !strings.HasPrefix(head[start:], "<!--") && strings.Contains(head[:end], "<br ") {
			r.report(malformed(start, "markup comes before the XML declaration"), "dropped it")
			r.drop(end)
		}
		return
	}
	d, f := parseDocumentDecl(r.in, Options{LeadingSpace: true})
	if f != nil {
		r.report(f, "replaced the XML declaration")
		d.end = max(r.declarationEnd(start), start)
	} else if start > 0 && !r.options.LeadingSpace {
		r.report(malformed(0, "white space comes before the XML declaration"), "moved it")
	}
	s := r.judge
	s.dialect, s.DTD.dialect, s.firstCharset = d.dialect(), d.dialect(), strings.Clone(d.encoding)
	r.write(s.dialect.declaration())
	r.drop(d.end)
}

// laterDeclaration repairs an XML declaration that is not at the start. In a series of
// documents it begins the next, even if the one before was cut off.
func (r *repairer) laterDeclaration(f *fault) bool {
	end, s := r.declarationEnd(r.pos), r.judge
	switch {
	case end < 0:
		return false
	case s.severalRoots && len(s.open) > 0:
		r.report(malformed(r.pos, "a new document starts before <%s> is closed", r.innermost()), "closed all that was open")
		r.closeDownTo(0)
		return true
	case s.isBetweenDocuments():
		r.report(f, "replaced the XML declaration")
		s.beginProlog()
		s.dialect = dialect{}
		r.write(s.dialect.declaration())
	default:
		r.report(f, "dropped it")
	}
	r.drop(end)
	return true
}

// doctype keeps those declarations of a broken DOCTYPE that are sound by themselves.
func (r *repairer) doctype(f *fault) bool {
	head, declarations, end := splitDoctype(r.in, r.pos, r.more())
	if end+lookahead > len(r.in) && r.more() {
		return false
	}
	var kept strings.Builder
	for _, declaration := range declarations {
		if r.isSound(declaration) {
			kept.WriteString(declaration)
		} else {
			kept.WriteString(lineEnds(declaration))
		}
	}
	subset := "[" + kept.String() + "]>"
	for _, doctype := range []string{doctypeOpen + head + subset, doctypeOpen + " recovered" + lineEnds(head) + subset} {
		if r.err == nil && r.offer(doctype) == nil {
			r.report(f, "kept only the DTD's sound declarations")
			r.pos = end
			return true
		}
	}
	if s := r.judge; !s.sawDoctype && (!s.sawRoot || s.isBetweenDocuments() || s.inProlog) {
		// An empty one leaves the judge and the reader of the repaired text with the same DTD.
		r.offer(doctypeOpen + " recovered>")
	}
	r.report(f, "dropped the DOCTYPE")
	r.drop(end)
	return true
}

func (r *repairer) isSound(declaration string) bool {
	s := newScanner(Options{HTMLEntities: r.options.HTMLEntities}, 0)
	s.Text, s.dialect = doctypeOpen+" d["+declaration+"]>", r.judge.dialect
	end, f := s.doctype(0)
	return f == nil && end == len(s.Text)
}

// splitDoctype cuts the DOCTYPE at text[start] into what precedes its internal subset, and
// the pieces of that. It ends at "]>", or else where an element starts.
func splitDoctype(text string, start int, more bool) (head string, pieces []string, end int) {
	start += len(doctypeOpen)
	length := strings.IndexAny(text[start:], "[<>")
	if length < 0 {
		return text[start:], nil, len(text)
	}
	head, end = text[start:start+length], start+length+1
	if c := text[end-1]; c == '>' {
		return head, nil, end
	} else if c == '<' {
		end--
	}
	for end < len(text) {
		from := end
		nameEnd, _ := scanName(text, from+1)
		switch {
		case text[from] == ']':
			if end = skipSpace(text, from+1); byteAt(text, end) == '>' {
				return head, append(pieces, text[from+1:end]), end + 1
			}
		case text[from] == '<' && nameEnd > from+1:
			return head, pieces, from
		default:
			end = pieceEnd(text, from, more)
		}
		pieces = append(pieces, text[from:end])
	}
	return head, pieces, end
}

// pieceEnd returns the end of the declaration, the comment or the filler at text[start].
func pieceEnd(text string, start int, more bool) int {
	if strings.HasPrefix(text[start:], "<!--") {
		if _, rest, found := strings.Cut(text[start:], "-->"); found {
			return len(text) - len(rest)
		}
		return len(text)
	}
	isMarkup, isEntity := text[start] == '<', strings.HasPrefix(text[start:], "<!ENTITY")
	for i := start + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == '<' || c == ']':
			return i
		case c == '>' && isMarkup:
			return i + 1
		case (c == '"' || c == '\'') && isMarkup:
			// Only an entity's value holds markup. A quote with no sign of being closed is passed over.
			length := strings.IndexByte(text[i+1:], c)
			end := i + 1 + length
			if next := skipSpace(text, end+1); more && (length < 0 || next == len(text)) {
				return len(text)
			} else if length >= 0 && (isEntity && byteAt(text, next) == '>' || !strings.Contains(text[i:end], "<")) {
				i = end
			}
		}
	}
	return len(text)
}

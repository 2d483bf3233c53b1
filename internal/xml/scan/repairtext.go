package scan

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/xtwig/xtwig/internal/simd"
)

// text repairs the window from pos to the first '<' at or after from.
func (r *repairer) text(from int, f *fault) bool {
	end := len(r.in)
	if length := strings.IndexByte(r.in[from:], '<'); length >= 0 {
		end = from + length
	} else if r.more() {
		return false
	}
	if len(r.judge.open) == 0 {
		r.dropOutside(end)
	} else {
		r.replace(end, r.offer(r.mend(r.pos, end, InText)) == nil, f)
	}
	return true
}

// replace passes over the window up to end. Unless something was written for that, it reports the loss.
func (r *repairer) replace(end int, isWritten bool, f *fault) {
	if !isWritten {
		r.report(f, "dropped it")
		r.drop(end)
	}
	r.pos = end
}

func (r *repairer) dropOutside(end int) {
	r.report(malformed(skipSpace(r.in, r.pos), "text is not allowed outside the root element"), "dropped it")
	r.drop(end)
}

// section repairs a comment, an instruction or CDATA.
func (r *repairer) section(f *fault, opener, closer string) bool {
	start := r.pos + len(opener)
	length := simd.Index(r.in[start:], closer)
	end := start + length + len(closer)
	switch {
	case length < 0 && r.more():
		return false
	case length < 0:
		length, end = len(r.in)-start, len(r.in)
		r.report(unclosed(r.pos, opener), "closed it at the end")
	}
	if opener == cdataOpen && len(r.judge.open) == 0 {
		r.dropOutside(end)
		return true
	}
	content := r.mend(start, start+length, InLiteral)
	if opener == "<!--" && strings.Contains(content+"-", "--") {
		r.report(malformed(r.pos, `"--" is not allowed inside a comment`), "put a space between")
		content = SpaceHyphens(content)
	}
	r.replace(end, r.offer(opener+content+closer) == nil, f)
	return true
}

// SpaceHyphens spaces out the hyphens that XML forbids in a comment.
func SpaceHyphens(comment string) string {
	for strings.Contains(comment, "--") {
		comment = strings.ReplaceAll(comment, "--", "- -")
	}
	if strings.HasSuffix(comment, "-") {
		return comment + " "
	}
	return comment
}

func (r *repairer) procInst(f *fault) bool {
	if startsDecl(r.in[r.pos:]) {
		return r.laterDeclaration(f)
	}
	return r.section(f, "<?", "?>")
}

// mend returns the characters from one offset to another, fit to stand at a site.
func (r *repairer) mend(from, to int, site Site) string {
	var mended strings.Builder
	text := r.in[:to]
	for i := from; i < to && r.err == nil; {
		size := charSize(text, i)
		with := text[i : i+size]
		switch c := text[i]; {
		case size == 0:
			with, size = r.mendChar(text, i)
		case site == InLiteral:
		case c == '&':
			with, size = r.mendReference(text, i, site)
		case c == '<':
			with = "&lt;"
			r.report(malformed(i, "'<' begins no tag here"), "kept it as text")
		case c == '>' && site == InText && strings.HasSuffix(text[from:i], "]]"):
			with = "&gt;"
			r.report(malformed(i-2, `"]]>" is not allowed in text`), "kept it as text")
		}
		mended.WriteString(with)
		i += size
	}
	return mended.String()
}

const replacement = string(utf8.RuneError)

// mendChar returns what to write for a forbidden character or byte, and its size.
func (r *repairer) mendChar(text string, i int) (string, int) {
	c, size := utf8.DecodeRuneInString(text[i:])
	switch {
	case c == '\uFFFF' && !r.judge.Encoding.IsUTF8():
		r.report(faultf(BadEncoding, i, "the bytes here are not valid in the document's encoding"), "replaced them by U+FFFD")
	case size > 1 || c < utf8.RuneSelf:
		r.report(badChar(text, i), "replaced it by U+FFFD")
	case len(text) == len(r.in) && !utf8.FullRuneInString(text[i:]):
		r.report(faultf(BadEncoding, i, "the input ends inside a character"), "replaced it by U+FFFD")
		size = len(text) - i
	default:
		c = charmap.Windows1252.DecodeByte(text[i])
		r.report(badChar(text, i), fmt.Sprintf("read it as windows-1252's %#U", c))
		return string(c), 1
	}
	return replacement, size
}

// mendReference returns what to write for the '&' at text[i], and how many bytes that replaces.
func (r *repairer) mendReference(text string, i int, site Site) (string, int) {
	ref, f := r.judge.DTD.parseReference(text, i)
	if f == nil && ref.name != "" {
		if f = r.tryEntity(text[i:ref.end], site); f != nil {
			f.offset = i
		}
	}
	switch {
	case f == nil:
		return text[i:ref.end], ref.end - i
	case ref.name != "" && standIn(ref.name) != "":
		r.report(f, "read it as HTML's")
		references := ""
		for _, c := range standIn(ref.name) {
			references += CharReference(c)
		}
		return references, ref.end - i
	case ref.name != "" || ref.end == 0:
		r.report(f, "kept it as text")
		return "&amp;", 1
	}
	if strings.HasPrefix(text[ref.end:], "&#") {
		low, _ := r.judge.DTD.parseReference(text, ref.end)
		if c := utf16.DecodeRune(ref.char, low.char); c != utf8.RuneError {
			r.report(malformed(i, "%s is a surrogate pair", text[i:low.end]), fmt.Sprintf("read it as %U", c))
			return CharReference(c), low.end - i
		}
	}
	r.report(f, "replaced it by U+FFFD")
	return replacement, ref.end - i
}

func (r *repairer) tryEntity(reference string, site Site) (f *fault) {
	if site == InText {
		_, f = r.try(reference, 0, false)
		return f
	}
	s, before := r.judge, r.judge.state()
	s.buffer = s.buffer[:0]
	f = s.gatherValue(reference, 0, true)
	r.settle(f, before)
	return f
}

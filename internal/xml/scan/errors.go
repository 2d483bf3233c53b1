package scan

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Code says why a document was refused.
type Code uint8

// The reasons for refusing a document.
const (
	Malformed        Code = iota + 1 // not well-formed XML
	BadEncoding                      // an unknown encoding, or a byte that it forbids
	WrongEncoding                    // the bytes contradict the declared encoding
	UnboundPrefix                    // a prefix with no namespace declaration
	UndeclaredEntity                 // a reference to an entity that nothing declares
	NeedsDTD                         // an undeclared entity that the unread external DTD may declare
	ExternalEntity                   // a reference to an external general entity
	UnreadableDTD                    // the external DTD was asked for and could not be read
	Limit                            // too large, too deep, or too much expansion
	LooksLikeHTML                    // not XML, and it starts as HTML does
)

var codeNames = [...]string{
	Malformed: "malformed", BadEncoding: "bad encoding", WrongEncoding: "wrong encoding",
	UnboundPrefix: "unbound prefix", UndeclaredEntity: "undeclared entity", NeedsDTD: "needs DTD",
	ExternalEntity: "external entity", UnreadableDTD: "unreadable DTD", Limit: "limit",
	LooksLikeHTML: "looks like HTML",
}

func (c Code) String() string {
	if c == 0 || int(c) >= len(codeNames) {
		return fmt.Sprintf("Code(%d)", uint8(c))
	}
	return codeNames[c]
}

// Error is the refusal of a document. Line and Column count from 1, the column
// in characters; both are 0 when the fault has no place, as with the size limit.
type Error struct {
	Code         Code
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// TooLarge returns the error for a document that is past the size limit.
func TooLarge(o Options) *Error { return tooLarge("document", o.maxSize()) }

func tooLarge(what string, limit int64) *Error {
	return &Error{Code: Limit, Message: fmt.Sprintf("the %s is larger than the size limit of %d bytes", what, limit)}
}

// A fault is an Error that has a byte offset, and no line and column yet.
type fault struct {
	code     Code
	offset   int
	message  string
	unclosed bool // the text ended first, so more of it might cure the fault
	nested   bool // the message already names the entity that holds the fault
}

func (f *fault) at(place Place) *Error {
	return &Error{Code: f.code, Line: place.Line, Column: place.Column, Message: f.message}
}

func faultf(code Code, offset int, format string, args ...any) *fault {
	for i, arg := range args {
		if s, ok := arg.(string); ok {
			args[i] = abridge(s)
		}
	}
	return &fault{code: code, offset: offset, message: fmt.Sprintf(format, args...)}
}

func malformed(offset int, format string, args ...any) *fault {
	return faultf(Malformed, offset, format, args...)
}

func unclosed(offset int, what string) *fault {
	return &fault{code: Malformed, offset: offset, message: what + " is never closed", unclosed: true}
}

// expected reports that text has something else at offset.
func expected(text string, offset int, what string) *fault {
	if offset >= len(text) {
		return malformed(len(text), "expected %s, but the input ends", what)
	}
	if charSize(text, offset) == 0 {
		return badChar(text, offset)
	}
	r, _ := utf8.DecodeRuneInString(text[offset:])
	return malformed(offset, "expected %s, found %q", what, r)
}

func badChar(text string, offset int) *fault {
	r, size := utf8.DecodeRuneInString(text[offset:])
	if r == utf8.RuneError && size == 1 {
		return faultf(BadEncoding, offset, "byte 0x%02X is not valid UTF-8; another encoding must be declared", text[offset])
	}
	return malformed(offset, "character %U is not allowed in XML", r)
}

// within moves a fault inside an entity to the reference at offset.
func (f *fault) within(entity string, offset int) *fault {
	if !f.nested && f.code != Limit {
		f.message = "in " + abridge(entity) + ": " + f.message
	}
	f.offset, f.nested, f.unclosed = offset, true, false
	return f
}

// abridge keeps a name from the document short enough for a message.
func abridge(s string) string {
	const most = 120
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "…"
}

// looksLikeHTML reports whether text starts as HTML does and XHTML does not.
func looksLikeHTML(text string) bool {
	head := strings.ToLower(text[:min(len(text), 1024)])
	for {
		head = head[skipSpace(head, 0):]
		if !strings.HasPrefix(head, "<!--") {
			break
		}
		_, head, _ = strings.Cut(head, "-->")
	}
	for _, opening := range []string{"<!doctype html", "<html"} {
		if rest, ok := strings.CutPrefix(head, opening); ok && rest != "" && (rest[0] == '>' || isSpace(rest[0])) {
			return true
		}
	}
	return false
}

// Place is a line and a column, both from 1.
type Place struct{ Line, Column int }

// Advance returns the place of text[to], given that p is the place of text[from].
// A line ends at LF, CR LF or a lone CR.
func (p Place) Advance(text string, from, to int) Place {
	part := text[from:to]
	lineStart := 0
	if count := strings.Count(part, "\n"); count > 0 {
		p.Line += count
		lineStart = strings.LastIndexByte(part, '\n') + 1
	}
	for i := 0; ; {
		next := strings.IndexByte(part[i:], '\r')
		if next < 0 {
			break
		}
		if i += next + 1; byteAt(text, from+i) != '\n' {
			p.Line++
			lineStart = max(lineStart, i)
		}
	}
	if lineStart > 0 {
		p.Column = 1
	}
	p.Column += countChars(part[lineStart:])
	return p
}

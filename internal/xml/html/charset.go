package html

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A source is a page's bytes, and their text.
type source struct {
	raw      []byte
	encoding charset.Encoding
	forced   string // the caller's name for that
	text     string // as UTF-8, in which a page of that encoding keeps its stray bytes

	hasStrayBytes bool
	isGuess       bool // nothing declares the encoding
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// decode finds a page's encoding: by its byte order mark, the caller's word, a meta element,
// an XML declaration, or else its bytes. The names and tables are the web's.
func decode(raw []byte, forced string) (*source, error) {
	s := &source{raw: raw, forced: forced}
	isUTF8 := utf8.Valid(raw)
	name, mark := markedEncoding(raw)
	if name == "" {
		name = forced
	}
	if name == "" {
		name = declaredEncoding(raw, isUTF8)
	}
	if s.isGuess = name == ""; s.isGuess {
		name = guessEncoding(raw, isUTF8)
	}
	codec, _ := htmlindex.Get(name)
	switch canonical, _ := htmlindex.Name(codec); {
	case canonical == "utf-8":
		s.encoding, s.text = charset.Web(name, nil, mark), view(raw[mark:])
		s.hasStrayBytes = !isUTF8
	case codec != nil && codec != encoding.Replacement:
		text, err := codec.NewDecoder().Bytes(raw[mark:])
		s.encoding, s.text = charset.Web(name, codec, mark), view(text)
		return s, err
	default:
		return s, s.decodeAsXML(name)
	}
	return s, nil
}

// isFaithful reports whether the text has a character for every byte.
func (s *source) isFaithful() bool {
	if s.encoding.IsUTF8() {
		return !s.hasStrayBytes || s.isGuess
	}
	return !strings.ContainsRune(s.text, utf8.RuneError)
}

// withReferences writes a reference for each character that an encoding lacks.
func withReferences(e charset.Encoding, text string) string {
	var out strings.Builder
	for _, r := range text {
		if e.Has(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(scan.CharReference(r))
		}
	}
	return out.String()
}

func encode(e charset.Encoding, text string) (raw []byte, err error) {
	if text = withReferences(e, text); !e.IsUTF8() {
		text, err = e.NewEncoder(nil).Add(text)
	}
	return []byte(text), err
}

// decodeAsXML serves a name that the web lacks, such as cp437.
func (s *source) decodeAsXML(name string) (err error) {
	var known bool
	if s.encoding, known = charset.Named(name, s.raw); !known {
		return fmt.Errorf("the encoding %s is not known", name)
	}
	s.text, err = s.encoding.Decode(s.raw, scan.MaxSize)
	s.hasStrayBytes = !utf8.ValidString(s.text)
	return err
}

// valid replaces the bytes that are not UTF-8. In an undeclared page they are most likely windows-1252.
func (s *source) valid(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var valid strings.Builder
	for i, r := range text {
		if r == utf8.RuneError && s.isGuess && !strings.HasPrefix(text[i:], string(r)) {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		valid.WriteRune(r)
	}
	return valid.String()
}

func markedEncoding(raw []byte) (name string, mark int) {
	for name, mark := range map[string]string{"utf-8": "\xEF\xBB\xBF", "utf-16le": "\xFF\xFE", "utf-16be": "\xFE\xFF"} {
		if strings.HasPrefix(view(raw), mark) {
			return name, len(mark)
		}
	}
	return "", 0
}

// guessEncoding takes a page for UTF-8 unless it has more stray bytes than characters of that.
func guessEncoding(raw []byte, isUTF8 bool) string {
	if isUTF8 {
		return "utf-8"
	}
	lead := 0
	for i, r := range view(raw) {
		if r == utf8.RuneError && !strings.HasPrefix(view(raw[i:]), string(r)) {
			lead--
		} else if r >= utf8.RuneSelf {
			lead++
		}
	}
	if lead >= 0 {
		return "utf-8"
	}
	return "windows-1252"
}

var (
	inContentType = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)charset\s*=\s*["']?([^\s"';]+)`) })
	inDeclaration = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*<\?xml[^>]*?encoding\s*=\s*["']([^\s"'>]+)`) })
)

// declaredEncoding looks past the 1024 bytes that the standard suggests, since a page may start
// with a long script. There a declaration counts only if the page is not good UTF-8.
func declaredEncoding(raw []byte, isUTF8 bool) string {
	const prescanned = 1024
	switch {
	case bytes.HasPrefix(raw, []byte("<\x00?\x00x\x00")):
		return "utf-16le"
	case bytes.HasPrefix(raw, []byte("\x00<\x00?\x00x")):
		return "utf-16be"
	}
	head := raw[:min(len(raw), prescanned)]
	if name := inMeta(head); name != "" {
		return name
	}
	if !isUTF8 {
		if name := inMeta(raw); name != "" {
			return name
		}
	}
	if match := inDeclaration().FindSubmatch(head); match != nil {
		return usable(string(match[1]))
	}
	return ""
}

func inMeta(page []byte) string {
	for tokens := html.NewTokenizer(bytes.NewReader(page)); tokens.Next() != html.ErrorToken; {
		if tag := tokens.Raw(); !bytes.EqualFold(tag[:min(len(tag), len("<meta"))], []byte("<meta")) {
			continue
		}
		meta := tokens.Token()
		name := attribute(meta.Attr, "charset")
		if match := inContentType().FindStringSubmatch(attribute(meta.Attr, "content")); name == "" && match != nil &&
			strings.EqualFold(attribute(meta.Attr, "http-equiv"), "content-type") {
			name = match[1]
		}
		if name = usable(name); name != "" && meta.DataAtom == a.Meta {
			return name
		}
	}
	return ""
}

// usable returns the encoding that a page means by a name in its own text, or "".
func usable(name string) string {
	codec, _ := htmlindex.Get(name)
	switch name, _ = htmlindex.Name(codec); name {
	case "utf-16le", "utf-16be": // it has just been read as ASCII
		return "utf-8"
	case "x-user-defined":
		return "windows-1252"
	case "replacement": // which would drop the whole page
		return ""
	}
	return name
}

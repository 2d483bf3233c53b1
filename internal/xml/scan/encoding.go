package scan

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Encoding is how a document's characters are stored. The zero value is UTF-8.
type Encoding struct {
	name  string
	codec encoding.Encoding // nil for UTF-8
	mark  int               // the length of the byte order mark
	wide  bool              // ASCII characters are not stored as ASCII bytes

	isUnicode bool // it has every character
}

// A unicodeForm is an encoding that shows in a document's first bytes.
type unicodeForm struct {
	name    string
	codec   encoding.Encoding
	mark    string
	zeros   string // which bytes of an ASCII character are zero
	aliases string // as aliasKey gives them
}

// unicodeForms has UTF-32 first, because its little-endian mark starts with UTF-16's.
var unicodeForms = []unicodeForm{
	{"UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "\x00\x00\xFE\xFF", "000x", " utf32be ucs4be utf32 ucs4 iso10646ucs4 "},
	{"UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "\xFF\xFE\x00\x00", "x000", " utf32le ucs4le utf32 ucs4 iso10646ucs4 "},
	{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\xFE\xFF", "0x", " utf16be ucs2be unicodefffe csutf16be" + utf16Aliases},
	{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\xFF\xFE", "x0", " utf16le ucs2le unicodefeff csutf16le" + utf16Aliases},
	{"UTF-8", nil, "\xEF\xBB\xBF", "", " utf8 csutf8 cp65001 unicode11utf8 unicode20utf8 xunicode20utf8 "},
}

const utf16Aliases = " utf16 csutf16 ucs2 iso10646ucs2 unicode csunicode "

func (u *unicodeForm) isCalled(name string) bool {
	return strings.Contains(u.aliases, " "+aliasKey(name)+" ")
}

// begins reports whether head starts with an ASCII character in this form.
func (u *unicodeForm) begins(head []byte) bool {
	for i := range len(u.zeros) {
		if i == len(head) || (head[i] == 0) != (u.zeros[i] == '0') {
			return false
		}
	}
	return u.zeros != ""
}

// aliasKey drops the case and punctuation in which spellings of one name differ.
func aliasKey(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// aliases are the usual names that IANA's list lacks, and that the HTML standard
// lacks too or gives another meaning.
var aliases = map[string]string{
	"ascii": "US-ASCII", "usascii": "US-ASCII",
	"cp932": "Shift_JIS", "windows932": "Shift_JIS", "shiftjis": "Shift_JIS", "eucjp": "EUC-JP",
	"cp949": "EUC-KR", "ms949": "EUC-KR", "uhc": "EUC-KR", "euckr": "EUC-KR",
	"cp950": "Big5", "ms950": "Big5", "windows950": "Big5", "euccn": "GBK",
	"cp874": "windows-874", "macroman": "macintosh", "maccyrillic": "x-mac-cyrillic",
	"koi8r": "KOI8-R", "koi8u": "KOI8-U", "latin9": "ISO-8859-15", "iso2022jp": "ISO-2022-JP",
}

// findCodec returns the 8-bit encoding of that name, or nil.
func findCodec(name string) encoding.Encoding {
	key := aliasKey(name)
	if alias, ok := aliases[key]; ok {
		name = alias
	} else if part, ok := strings.CutPrefix(key, "iso8859"); ok && strings.Trim(part, digits) == "" {
		name = "ISO-8859-" + part
	} else if page, ok := strings.CutPrefix(key, "windows125"); ok {
		name = "windows-125" + page
	}
	// IANA comes first: to the HTML standard, ISO-8859-1 means windows-1252.
	for _, lookup := range []func(string) (encoding.Encoding, error){ianaindex.IANA.Encoding, htmlindex.Get} {
		for _, spelling := range []string{name, key} {
			if codec, _ := lookup(spelling); codec != nil && codec != encoding.Replacement {
				return codec
			}
		}
	}
	return nil
}

// sniff returns the Unicode form that head shows by its mark or its zero bytes, or nil.
func sniff(head []byte) (form *unicodeForm, mark int) {
	for i := range unicodeForms {
		if u := &unicodeForms[i]; strings.HasPrefix(view(head), u.mark) {
			return u, len(u.mark)
		} else if u.begins(head) {
			return u, 0
		}
	}
	return nil, 0
}

// declaredEncoding returns the name in the declaration at the start of head, or "".
// A fault in the declaration is reported later, when the text is decoded.
func declaredEncoding(head []byte, codec encoding.Encoding, o Options) string {
	const longestDecl = 1024
	if codec != nil {
		head, _ = codec.NewDecoder().Bytes(head[:min(len(head), longestDecl)])
	}
	d, _ := parseDecl(view(head), o)
	return strings.Clone(d.encoding)
}

// detect finds the encoding of the input that starts with head (XML 1.0, appendix F).
func detect(head []byte, o Options) (Encoding, *fault) {
	if form, mark := sniff(head); form != nil {
		declared := declaredEncoding(head[mark:], form.codec, o)
		if declared != "" && !form.isCalled(declared) && !o.RepairEncoding {
			return Encoding{}, faultf(WrongEncoding, 0, "the input is in %s but declares the encoding %s", form.name, declared)
		}
		return Encoding{name: form.name, codec: form.codec, mark: mark, wide: form.codec != nil, isUnicode: true}, nil
	}
	var family encoding.Encoding
	if strings.HasPrefix(view(head), "\x4C\x6F\xA7\x94") { // "<?xm" in EBCDIC
		family = charmap.CodePage037
	}
	declared := declaredEncoding(head, family, o)
	if declared == "" || strings.EqualFold(declared, "UTF-8") {
		return Encoding{}, nil
	}
	for i := range unicodeForms {
		if form := &unicodeForms[i]; form.isCalled(declared) {
			if form.codec != nil && !o.RepairEncoding {
				return Encoding{}, faultf(WrongEncoding, 0, "the input is 8-bit text but declares the encoding %s", declared)
			}
			return Encoding{}, nil
		}
	}
	codec := findCodec(declared)
	if codec == nil {
		return Encoding{}, faultf(BadEncoding, 0, "the encoding %s is not known", declared)
	}
	if opening, _ := codec.NewDecoder().Bytes(head[:1]); len(opening) != 1 || opening[0] != '<' && !isSpace(opening[0]) {
		return Encoding{}, faultf(WrongEncoding, 0, "the input is not in its declared encoding, %s", declared)
	}
	return Encoding{name: declared, codec: codec, wide: family != nil}, nil
}

// shifts reports whether a byte's meaning depends on escapes before it.
func (e Encoding) shifts() bool { return shiftsOf[e.codec] != nil }

// decode returns src as UTF-8. With a fault it returns the text before it.
func decode(src []byte, o Options) (string, Encoding, *fault) {
	e, f := detect(src, o)
	src = src[e.mark:]
	if f != nil || e.codec == nil || !e.wide && !e.shifts() && isASCII(view(src)) {
		return view(src), e, f
	}
	decoder := e.decoder()
	text := make([]byte, 0, min(int64(len(src))*9/8+lookahead, MaxSize))
	for {
		wrote, read, err := decoder.Transform(text[len(text):cap(text)], src, true)
		text, src = text[:len(text)+wrote], src[read:]
		switch {
		case err == nil:
			return view(text), e, nil
		case !errors.Is(err, transform.ErrShortDst):
			return view(text), e, &fault{code: BadEncoding, offset: len(text), message: err.Error()}
		case cap(text) >= MaxSize:
			return view(text), e, faultf(Limit, len(text), "as UTF-8, the document is larger than the size limit of %d bytes", int64(MaxSize))
		}
		text = append(make([]byte, 0, min(int64(cap(text))*3/2, MaxSize)), text...)
	}
}

func isASCII(text string) bool {
	var all uint64
	i := 0
	for ; i+8 <= len(text) && all&highBits == 0; i += 8 {
		all |= word(text, i)
	}
	for ; i < len(text) && all&highBits == 0; i++ {
		all |= uint64(text[i])
	}
	return all&highBits == 0
}

// A strictDecoder refuses the bytes that x/text would replace by U+FFFD.
type strictDecoder struct {
	transform.Transformer
	name        string
	replacement []byte // U+FFFD itself, if the encoding has it
}

// A decodingError is a byte that an encoding forbids.
type decodingError string

func (e decodingError) Error() string { return string(e) }

var replacementChar = []byte(string(utf8.RuneError))

func (e Encoding) decoder() transform.Transformer {
	replacement, _ := e.codec.NewEncoder().Bytes(replacementChar)
	if _, singleByte := e.codec.(*charmap.Charmap); singleByte {
		replacement = nil
	}
	return strictDecoder{e.codec.NewDecoder(), e.name, replacement}
}

func (d strictDecoder) Transform(dst, src []byte, atEOF bool) (int, int, error) {
	wrote, read, err := d.Transformer.Transform(dst, src, atEOF)
	for good, used := 0, 0; ; {
		gap := bytes.Index(dst[good:wrote], replacementChar)
		if gap < 0 {
			return wrote, read, err
		}
		if len(d.replacement) > 0 {
			// These encodings have no state, so decoding the gap again finds its end.
			_, n, _ := d.Transformer.Transform(dst[good:good+gap], src[used:], atEOF)
			if used += n; bytes.HasPrefix(src[used:], d.replacement) {
				good, used = good+gap+len(replacementChar), used+len(d.replacement)
				continue
			}
		}
		return good + gap, used, decodingError(fmt.Sprintf("the bytes here are not valid %s", d.name))
	}
}

package charset

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/xtwig/xtwig/internal/xml/charset/internal/standards"
)

// A unicodeForm is an encoding that shows in a document's first bytes.
type unicodeForm struct {
	name    string
	codec   encoding.Encoding
	mark    string
	zeros   string // which bytes of an ASCII character are zero
	aliases string // as standards.Key gives them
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
	return strings.Contains(u.aliases, " "+standards.Key(name)+" ")
}

func (u *unicodeForm) encoding(mark int) Encoding {
	return Encoding{name: u.name, codec: u.codec, mark: mark, wide: u.codec != nil, isUnicode: true}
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

// opening returns enough of head, as UTF-8, to hold a declaration.
func opening(head []byte, codec encoding.Encoding) string {
	const longestDecl = 1024
	if codec != nil {
		head, _ = codec.NewDecoder().Bytes(head[:min(len(head), longestDecl)])
	}
	return view(head)
}

// A BadDeclaration names an encoding that is unknown, or that the bytes contradict.
type BadDeclaration struct {
	Declared string
	Unknown  bool
	Found    string // what the input is instead, as "in UTF-16LE"; "" if that is not clear
}

// Detect finds the encoding of the input that starts with head (XML 1.0, appendix F).
// It asks declaredIn which encoding a text declares, if any. With repair, the
// bytes win over a declaration that mistakes which form of Unicode they are.
func Detect(head []byte, declaredIn func(text string) string, repair bool) (Encoding, *BadDeclaration) {
	if form, mark := sniff(head); form != nil {
		declared := declaredIn(opening(head[mark:], form.codec))
		if declared != "" && !form.isCalled(declared) && !repair {
			return Encoding{}, &BadDeclaration{Declared: declared, Found: "in " + form.name}
		}
		return form.encoding(mark), nil
	}
	var family encoding.Encoding
	if strings.HasPrefix(view(head), "\x4C\x6F\xA7\x94") { // "<?xm" in EBCDIC
		family = charmap.CodePage037
	}
	declared := declaredIn(opening(head, family))
	if declared == "" || strings.EqualFold(declared, "UTF-8") {
		return Encoding{}, nil
	}
	for i := range unicodeForms {
		if form := &unicodeForms[i]; form.isCalled(declared) {
			if form.codec != nil && !repair {
				return Encoding{}, &BadDeclaration{Declared: declared, Found: "8-bit text"}
			}
			return Encoding{}, nil
		}
	}
	e, ok := standardNamed(declared)
	if !ok {
		return Encoding{}, &BadDeclaration{Declared: declared, Unknown: true}
	}
	if first, _ := e.codec.NewDecoder().Bytes(head[:1]); len(first) != 1 || strings.IndexByte("< \t\r\n", first[0]) < 0 {
		return Encoding{}, &BadDeclaration{Declared: declared}
	}
	return e, nil
}

package charset

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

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
	} else if part, ok := strings.CutPrefix(key, "iso8859"); ok && strings.Trim(part, "0123456789") == "" {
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

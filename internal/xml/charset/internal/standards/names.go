package standards

import (
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// Key drops the case and punctuation in which spellings of one name differ.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// Find returns the standard of that name, or nil.
func Find(name string) *Standard {
	key := Key(strings.TrimSpace(name))
	for i := range All {
		if slices.Contains(strings.Fields(All[i].labels), key) {
			return &All[i]
		}
	}
	codec := findCodec(name, key)
	for i := range All {
		if All[i].Codec == codec {
			return &All[i]
		}
	}
	return nil
}

func findCodec(name, key string) encoding.Encoding {
	if part, ok := strings.CutPrefix(key, "iso8859"); ok && strings.Trim(part, "0123456789") == "" {
		name = "ISO-8859-" + part
	} else if page, ok := strings.CutPrefix(key, "windows125"); ok {
		name = "windows-125" + page
	}
	// IANA comes first: to the HTML standard, ISO-8859-1 means windows-1252.
	for _, lookup := range []func(string) (encoding.Encoding, error){ianaindex.IANA.Encoding, htmlindex.Get} {
		for _, spelling := range []string{name, key} {
			if codec, _ := lookup(spelling); codec != nil {
				return codec
			}
		}
	}
	return nil
}

package write

import (
	"fmt"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// CheckFragment reports a character of a well-formed fragment that can be written
// neither in the encoding nor as a reference.
func CheckFragment(e charset.Encoding, text string) error {
	_, err := substitutions(e, text, false)
	return err
}

// A substitution is what to write for the character at an offset.
type substitution struct {
	offset, size int
	text         string
}

// substitutions lists what must change for well-formed content to mean the same
// when it is written into a document. That is each character that the encoding
// lacks, and in an entity's replacement each CR, which would become a line end.
func substitutions(e charset.Encoding, text string, isEntity bool) ([]substitution, error) {
	var list []substitution
	sites := scan.NewSites(text)
	for i, r := range text {
		if e.Has(r) && !e.IsDoubtful(r) && (r != '\r' || !isEntity) {
			continue
		}
		with := scan.CharReference(r)
		switch site := sites.At(i); {
		case site == scan.InText:
		case site == scan.InCDATA:
			with = "]]>" + with + "<![CDATA["
		case r == '\r' && site == scan.InLiteral:
			return nil, fmt.Errorf("an entity cannot be written out, since a comment or an instruction in it holds %U", r)
		case r == '\r':
			with = " "
		case site != scan.InValue:
			if e.IsDoubtful(r) {
				continue
			}
			return nil, e.Lacks(r)
		}
		list = append(list, substitution{i, utf8.RuneLen(r), with})
	}
	return list, nil
}

package scan

import "strings"

// An xmlDecl is an XML declaration, or the text declaration of an external DTD.
type xmlDecl struct {
	end        int // 0 if there is none
	version    string
	encoding   string
	standalone string
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

func (d xmlDecl) dialect() dialect { return dialect{d.standalone == "yes", d.version == "1.1"} }

func startsDecl(text string) bool {
	return strings.HasPrefix(text, "<?xml") && isSpace(byteAt(text, len("<?xml")))
}

// parseDecl reads the declaration at the start of text, if there is one.
// Which of its parts are required is for the caller to say.
func parseDecl(text string, o Options) (xmlDecl, *fault) {
	var d xmlDecl
	pos := 0
	if o.LeadingSpace {
		pos = skipSpace(text, 0)
	}
	if !startsDecl(text[pos:]) {
		return d, nil
	}
	pos += len("<?xml")
	for _, part := range []struct {
		name  string
		value *string
		legal func(string) bool
	}{
		{"version", &d.version, isVersion},
		{"encoding", &d.encoding, isEncodingName},
		{"standalone", &d.standalone, func(v string) bool { return v == "yes" || v == "no" }},
	} {
		start := skipSpace(text, pos)
		if start == pos || !strings.HasPrefix(text[start:], part.name) {
			continue
		}
		if pos = skipSpace(text, start+len(part.name)); byteAt(text, pos) != '=' {
			return d, expected(text, pos, "'=' in the XML declaration")
		}
		value, f := quoted(text, skipSpace(text, pos+1))
		if f != nil {
			return d, f
		}
		if !part.legal(text[value.from:value.to]) {
			return d, malformed(value.from, "%q is not a legal %s in the XML declaration", text[value.from:value.to], part.name)
		}
		*part.value, pos = text[value.from:value.to], value.to+1
	}
	if pos = skipSpace(text, pos); !strings.HasPrefix(text[pos:], "?>") {
		return d, expected(text, pos, `version, encoding and standalone in that order, then "?>"`)
	}
	d.end = pos + len("?>")
	return d, nil
}

func isVersion(v string) bool {
	minor, ok := strings.CutPrefix(v, "1.")
	return ok && minor != "" && strings.Trim(minor, digits) == ""
}

func isEncodingName(v string) bool {
	return v != "" && strings.Contains(letters, v[:1]) && strings.Trim(v, letters+digits+"._-") == ""
}

// A stretch is a range of byte offsets.
type stretch struct{ from, to int }

// quoted returns the inside of the literal whose opening quote is at text[pos].
func quoted(text string, pos int) (stretch, *fault) {
	quote := byteAt(text, pos)
	if quote != '"' && quote != '\'' {
		return stretch{}, expected(text, pos, "a quoted value")
	}
	length := strings.IndexByte(text[pos+1:], quote)
	if length < 0 {
		return stretch{}, unclosed(pos, "the quoted value")
	}
	return stretch{pos + 1, pos + 1 + length}, checkChars(text, pos+1, pos+1+length)
}

// parseDocumentDecl is parseDecl for the start of a document.
func parseDocumentDecl(text string, o Options) (xmlDecl, *fault) {
	d, f := parseDecl(text, o)
	if f == nil && d.end > 0 && d.version == "" {
		return d, malformed(0, "the XML declaration must give a version")
	}
	return d, f
}

// declaration reads the document's XML declaration.
func (s *Scanner) declaration() *fault {
	d, f := parseDocumentDecl(s.Text, s.options)
	s.start, s.dialect, s.DTD.dialect, s.firstCharset = d.end, d.dialect(), d.dialect(), strings.Clone(d.encoding)
	return f
}

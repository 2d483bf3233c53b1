package scan

import (
	"strings"
)

// Under Options.SeveralRoots a stream may hold more than one document. An XML declaration
// or a DOCTYPE begins a new one, and a further root element without either shares the DTD.

// A series is the part of a Scanner that follows one document into the next.
type series struct {
	severalRoots bool
	inProlog     bool    // of a document after the first
	dialect      dialect // as the latest XML declaration gives it
	firstCharset string  // the encoding that the first one names
	lastDoctype  string  // the text from which the DTD was made
	addedBefore  int64   // by the entities of earlier documents
}

const byteOrderMark = "\uFEFF"

// isBetweenDocuments reports whether a new document may start here.
func (s *Scanner) isBetweenDocuments() bool {
	return s.severalRoots && s.sawRoot && !s.inProlog && len(s.open) == 0
}

func (s *Scanner) beginProlog() { s.inProlog, s.sawDoctype, s.addedBefore = true, false, s.added }

// nextDeclaration reads the XML declaration of a further document, and returns its end.
func (s *Scanner) nextDeclaration(start int) (int, *fault) {
	d, f := parseDocumentDecl(s.Text[start:], Options{})
	if f != nil {
		f.offset += start
		return start, f
	}
	isUTF8 := d.encoding == "" || strings.EqualFold(d.encoding, "UTF-8") || strings.EqualFold(d.encoding, "US-ASCII")
	if s.options.Encoding == "" && !strings.EqualFold(d.encoding, s.firstCharset) && (!isUTF8 || !s.Encoding.IsUTF8()) {
		return start, faultf(WrongEncoding, start, "this document declares another encoding than the first in the input")
	}
	s.beginProlog()
	s.dialect = d.dialect()
	return start + d.end, nil
}

// repeatsDoctype reports whether the DOCTYPE at start gives the present DTD again. Then
// its files need not be read again, and the parts that were built under it are still good.
func (s *Scanner) repeatsDoctype(start int) bool {
	return s.lastDoctype != "" && s.DTD.dialect == s.dialect && strings.HasPrefix(s.Text[start:], s.lastDoctype)
}

// beginRoot checks a start tag outside all elements.
func (s *Scanner) beginRoot(name string, offset int) *fault {
	switch {
	case s.sawRoot && !s.severalRoots:
		return malformed(offset, "<%s> is a second root element", name)
	case s.inProlog && !s.sawDoctype && (s.lastDoctype != "" || s.DTD.dialect != s.dialect):
		s.setDTD(&DTD{dialect: s.dialect})
	}
	s.sawRoot, s.inProlog = true, false
	return nil
}

func (s *Scanner) setDTD(d *DTD) {
	if s.DTD, s.lastDoctype = d, ""; s.symbols.count > 0 {
		s.ForgetNames() // they know their attribute lists
	}
}

// mayLeaveRoot reports whether a part that ends every open element can be stitched.
func (s *Scanner) mayLeaveRoot(p *Part) bool {
	if !s.severalRoots || s.inProlog {
		return false
	}
	n := 1
	if last := len(p.Closings) - 1; last >= 0 {
		n += int(p.Closings[last].Last)
	}
	for ; n < len(p.Nodes); n++ {
		switch node := &p.Nodes[n]; p.Paths[node.Path].Kind {
		case Text:
			if skipSpace(p.Text[:node.End], int(node.Start)) < int(node.End) {
				return false
			}
		case Element:
			if n = int(node.Last); n == 0 {
				return true
			}
		}
	}
	return true
}

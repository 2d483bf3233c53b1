package scan

// NewParsedEntity returns a scanner of an external parsed entity that is already UTF-8:
// element content, after a text declaration if there is one.
func NewParsedEntity(text string, o Options) (*Scanner, error) {
	s, err := NewFragment(text, Context{DTD: &DTD{}, Options: o, Resolve: func(string) string { return "" }})
	if err != nil {
		return nil, err
	}
	d, f := parseDecl(text, o)
	if f == nil && d.end > 0 && (d.encoding == "" || d.standalone != "") {
		f = malformed(0, "a text declaration must give an encoding, and cannot say standalone")
	}
	if f != nil {
		return nil, s.locate(f)
	}
	s.start = d.end
	return s, nil
}

// DeclaredEncoding returns the encoding that the declaration at the start of a text names, or "".
func DeclaredEncoding(text string) string {
	d, _ := parseDecl(text, Options{})
	return d.encoding
}

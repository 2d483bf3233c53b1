package scan

import (
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"strings"
)

// A dtdParser reads a DOCTYPE. It gives up by panicking with a *fault, which
// Scanner.doctype recovers.
type dtdParser struct {
	*Scanner
	dtdInput
	outer      []dtdInput // the inputs that parameter entities have interrupted
	floor      int        // len(outer) where the current declaration began
	parameters map[string]*entity
	files      map[string]dtdFile
	skipping   bool // after an unread parameter entity, which might have overridden what follows
}

// A dtdInput is the document, an external file, or a parameter entity's text.
type dtdInput struct {
	text   string
	pos    int
	entity *entity
	use    *entityUse
	file   string // the innermost external file being read, or ""
}

type dtdFile struct {
	text  string
	start int // past the text declaration
}

// doctype reads the DOCTYPE at s.Text[start], and returns its end. It can be
// tried again on more of the text.
func (s *Scanner) doctype(start int) (end int, f *fault) {
	if s.repeatsDoctype(start) {
		s.sawDoctype = true
		return start + len(s.lastDoctype), nil
	}
	s.setDTD(&DTD{dialect: s.dialect, general: map[string]*entity{}, attlists: map[string]*Attlist{}})
	s.entities = entities{inputSize: s.inputSize, added: s.addedBefore}
	p := &dtdParser{Scanner: s, dtdInput: dtdInput{text: s.Text, pos: start + len(doctypeOpen)}}
	p.parameters, p.files = map[string]*entity{}, map[string]dtdFile{}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *fault:
			end, f = start, p.inDocument(r)
		default:
			panic(r)
		}
	}()
	p.doctypeDecl()
	if s.sawDoctype = true; s.severalRoots {
		s.lastDoctype = strings.Clone(s.Text[start:p.pos])
	}
	return p.pos, nil
}

// inDocument moves a fault in the current input to its place in the document.
func (p *dtdParser) inDocument(f *fault) *fault {
	if len(p.outer) == 0 {
		if f.code == Malformed {
			f.message = "in the DTD: " + f.message
		}
		f.unclosed = f.unclosed || f.offset+lookahead > len(p.text)
		return f
	}
	where := p.entity.reference
	if p.entity.external {
		where = fmt.Sprintf("%q, line %d", p.file, Place{1, 1}.Advance(p.text, 0, f.offset).Line)
	}
	return f.within(where, p.outer[0].pos-1)
}

func (p *dtdParser) check(f *fault) {
	if f != nil {
		panic(f)
	}
}

func (p *dtdParser) peek() byte { return byteAt(p.text, p.pos) }

func (p *dtdParser) take(s string) bool {
	found := strings.HasPrefix(p.text[p.pos:], s)
	if found {
		p.pos += len(s)
	}
	return found
}

func (p *dtdParser) expect(s string) {
	if !p.take(s) {
		panic(expected(p.text, p.pos, "'"+s+"'"))
	}
}

// name reads a name. It is a copy, since a stream reuses its window.
func (p *dtdParser) name() string {
	end, _ := scanName(p.text, p.pos)
	if end == p.pos {
		panic(expected(p.text, end, "a name"))
	}
	name := strings.Clone(p.text[p.pos:end])
	p.pos = end
	return name
}

// plainName reads the name of an entity or a notation.
func (p *dtdParser) plainName() string {
	name := p.name()
	if strings.Contains(name, ":") {
		panic(malformed(p.pos-len(name), "the name %s must not contain a colon", name))
	}
	return name
}

// keyword reads one of the given words.
func (p *dtdParser) keyword(words ...string) string {
	end, _ := scanName(p.text, p.pos)
	for _, word := range words {
		if p.text[p.pos:end] == word {
			p.pos = end
			return word
		}
	}
	panic(expected(p.text, p.pos, strings.Join(words, " or ")))
}

func (p *dtdParser) literal() stretch {
	inside, f := quoted(p.text, p.pos)
	p.check(f)
	p.pos = inside.to + 1
	return inside
}

// space skips white space inside a declaration, and reports whether there was
// any. Each end of a parameter entity counts as a space.
func (p *dtdParser) space() bool {
	for found := false; ; found = true {
		switch {
		case isSpace(p.peek()):
			p.pos++
		case p.pos == len(p.text) && len(p.outer) > p.floor:
			p.pop()
		case p.peek() == '%' && !isSpace(byteAt(p.text, p.pos+1)):
			p.parameterInDeclaration()
		default:
			return found
		}
	}
}

func (p *dtdParser) needSpace() {
	if !p.space() {
		panic(expected(p.text, p.pos, "white space"))
	}
}

func (p *dtdParser) parameterInDeclaration() bool {
	if p.file == "" {
		panic(malformed(p.pos, "in the internal subset, '%%' is allowed only between declarations"))
	}
	return p.parameter()
}

// parameter reads a reference, and reports whether the entity's text is now the input.
func (p *dtdParser) parameter() bool {
	start := p.pos
	p.expect("%")
	name := p.name()
	p.expect(";")
	p.DTD.usesParameters = true
	e := p.parameters[name]
	if e == nil && p.DTD.standalone {
		panic(faultf(UndeclaredEntity, start, "the entity %%%s; is not declared", name))
	}
	if e == nil || !p.push(e) {
		p.skipping = !p.DTD.standalone // XML 1.0, 5.1
		return false
	}
	return true
}

// push makes e the input, unless it is a file that may not be read.
func (p *dtdParser) push(e *entity) bool {
	next := dtdInput{text: e.text, entity: e, file: p.file}
	if e.external {
		if next.file = p.filePath(e); next.file == "" {
			if p.DTD.unread == "" {
				p.DTD.unread = e.systemID
			}
			return false
		}
		file := p.readFile(next.file)
		e.text, next.text, next.pos = file.text, file.text, file.start
	}
	var f *fault
	next.use, f = p.enter(e, p.pos-1)
	p.check(f)
	p.outer = append(p.outer, p.dtdInput)
	p.dtdInput = next
	p.DTD.readingOutside = true
	return true
}

func (p *dtdParser) pop() {
	p.leave(p.use)
	p.dtdInput, p.outer = p.outer[len(p.outer)-1], p.outer[:len(p.outer)-1]
	p.DTD.readingOutside = len(p.outer) > 0
}

// filePath returns the path of an external entity in the DTD folder, or "" if
// there is no folder or the entity is on the network.
func (p *dtdParser) filePath(e *entity) string {
	if p.options.DTD == nil {
		return ""
	}
	name := e.systemID
	if address, err := url.Parse(name); err == nil {
		if address.Scheme != "" || address.Host != "" {
			return ""
		}
		name = address.Path
	}
	file := path.Join(e.folder, name)
	if path.IsAbs(name) || !fs.ValidPath(file) {
		panic(faultf(UnreadableDTD, p.pos-1, "the external DTD %q lies outside the DTD folder", e.systemID))
	}
	return file
}

// readFile returns an external file as UTF-8 with normalised line ends.
func (p *dtdParser) readFile(name string) dtdFile {
	if file, ok := p.files[name]; ok {
		return file
	}
	raw, err := readFS(p.options, name)
	if err != nil {
		panic(faultf(UnreadableDTD, p.pos-1, "the external DTD %q cannot be read: %v", name, err))
	}
	p.inputSize += int64(len(raw))
	own := p.options
	own.Encoding, own.Spill = "", nil // those are the document's
	if p.DTD.files == nil {
		p.DTD.files = map[string]string{}
	}
	p.DTD.files[name] = view(raw)
	text, _, f := decode(raw, own)
	var d xmlDecl
	if f == nil {
		text = view(appendLines(nil, text))
		d, f = parseDecl(text, p.options)
	}
	if f == nil && d.end > 0 && (d.encoding == "" || d.standalone != "") {
		f = malformed(0, "a text declaration must give an encoding, and cannot say standalone")
	}
	if f != nil {
		panic(f.within(fmt.Sprintf("%q", name), p.pos-1))
	}
	p.files[name] = dtdFile{text, d.end}
	return p.files[name]
}

func readFS(o Options, name string) ([]byte, error) {
	kept, _ := o.DTD.(keptFiles)
	if raw, ok := kept[name]; ok {
		return []byte(raw), nil
	}
	// Asking first keeps a pipe or a device from being opened, which could block.
	info, err := fs.Stat(o.DTD, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%w: not a regular file", fs.ErrInvalid)
	}
	file, err := o.DTD.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	o.Spill = nil
	return ReadAll(file, o)
}

package scan

// DTD is what a document's type declaration means for its content. Once the
// document is scanned it never changes.
type DTD struct {
	general  map[string]*entity
	attlists map[string]*Attlist
	files    map[string]string // the external ones that were read, for a store to keep

	dialect
	hasExternalSubset bool
	usesParameters    bool
	unread            string // the system id of the first part that was not read
	readingOutside    bool   // while declarations outside the internal subset are read
}

// A dialect is what the XML declaration changes.
type dialect struct {
	standalone  bool
	hasControls bool // references to control characters are legal, as in XML 1.1
}

// An entity is a general or a parameter entity.
type entity struct {
	reference string // "&name;" or "%name;"
	text      string // the replacement
	plain     bool   // text has no markup and no references
	external  bool
	unparsed  bool
	outside   bool // declared in the external subset or a parameter entity
	systemID  string
	folder    string // against which systemID is resolved
}

// Attlist is the attributes declared for one element type. nil declares none.
type Attlist struct {
	byName   map[string]*AttrDecl
	defaults []*AttrDecl
}

// AttrDecl is the declaration of one attribute.
type AttrDecl struct {
	Name       string
	ID         bool
	Refers     bool // its type is IDREF or IDREFS
	Tokenized  bool // not CDATA, so its spaces collapse
	HasDefault bool
	Default    string // normalised
	hash       uint32
}

// xmlID stands in for a declaration of xml:id, which needs none.
var xmlID = &AttrDecl{Name: "xml:id", ID: true, Tokenized: true}

// Attlist returns the attributes declared for the element of that qualified name.
func (d *DTD) Attlist(element string) *Attlist { return d.attlists[element] }

// Find returns the declaration of the attribute of that qualified name, or nil.
func (a *Attlist) Find(name string) *AttrDecl {
	if a != nil {
		if decl := a.byName[name]; decl != nil {
			return decl
		}
	}
	if name == xmlID.Name {
		return xmlID
	}
	return nil
}

// Defaults returns the declarations that have a default value, in their order.
func (a *Attlist) Defaults() []*AttrDecl {
	if a == nil {
		return nil
	}
	return a.defaults
}

// declareAttribute records decl, unless an earlier declaration binds.
func (d *DTD) declareAttribute(element string, decl *AttrDecl) {
	a := d.attlists[element]
	if a == nil {
		a = &Attlist{byName: map[string]*AttrDecl{}}
		d.attlists[element] = a
	}
	if a.byName[decl.Name] != nil {
		return
	}
	_, decl.hash = scanName(decl.Name, 0)
	a.byName[decl.Name] = decl
	if decl.HasDefault {
		a.defaults = append(a.defaults, decl)
	}
}

package serialize

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A method is an output method.
type method string

const (
	xmlMethod      method = "xml"
	xhtmlMethod    method = "xhtml"
	htmlMethod     method = "html"
	textMethod     method = "text"
	jsonMethod     method = "json"
	adaptiveMethod method = "adaptive"
)

// parameters are the serialization parameters that have an effect on a string.
type parameters struct {
	method, nodeMethod method
	version            string  // empty if it is not given
	htmlVersion        float64 // 0 if it is not given
	encodingName       string
	encoding           charset.Encoding
	normalization      string
	characterMap       map[rune]string
	separator          *string
	mediaType          string

	standalone, doctypePublic, doctypeSystem string // empty if they are absent
	cdataElements, unindented                []types.QName

	indent, omitDeclaration, undeclarePrefixes, escapeURIs, includeContentType, allowDuplicates bool
}

func defaults() parameters {
	return parameters{
		method: xmlMethod, nodeMethod: xmlMethod, encodingName: "UTF-8", normalization: "none", mediaType: "text/html",
		omitDeclaration: true, escapeURIs: true, includeContentType: true,
	}
}

// A kind is the type of a parameter's value.
type kind uint8

const (
	yesOrNo kind = iota
	anyString
	token // a string whose white space collapses in an element
	decimal
	methodName
	nameList
	characterMap
)

// A parameter's set is given a value of its kind that is not empty, and reports whether that is permitted.
type parameter struct {
	name string
	kind kind
	set  func(value types.Sequence) bool
}

// table has every parameter, for both the ways of giving them.
func (p *parameters) table(c *types.Context) []parameter {
	return []parameter{
		{"allow-duplicate-names", yesOrNo, setFlag(&p.allowDuplicates)},
		{"byte-order-mark", yesOrNo, setFlag(new(bool))}, // a string has no bytes
		{"cdata-section-elements", nameList, setNames(c, &p.cdataElements)},
		{"doctype-public", token, setText(&p.doctypePublic, isPublicID)},
		{"doctype-system", anyString, setText(&p.doctypeSystem, isSystemID)},
		{"encoding", token, setText(&p.encodingName, isEncodingName)},
		{"escape-uri-attributes", yesOrNo, setFlag(&p.escapeURIs)},
		{"html-version", decimal, p.setHTMLVersion},
		{"include-content-type", yesOrNo, setFlag(&p.includeContentType)},
		{"indent", yesOrNo, setFlag(&p.indent)},
		{"item-separator", anyString, p.setSeparator},
		{"json-node-output-method", methodName, setMethod(&p.nodeMethod, xmlMethod, xhtmlMethod, htmlMethod, textMethod)},
		{"media-type", anyString, setText(&p.mediaType, nil)},
		{"method", methodName, setMethod(&p.method, xmlMethod, xhtmlMethod, htmlMethod, textMethod, jsonMethod, adaptiveMethod)},
		{"normalization-form", token, setText(&p.normalization, func(form string) bool { return types.IsCastable(c, types.String(form), types.NMTokenType) })},
		{"omit-xml-declaration", yesOrNo, setFlag(&p.omitDeclaration)},
		{"standalone", yesOrNo, p.setStandalone},
		{"suppress-indentation", nameList, setNames(c, &p.unindented)},
		{"undeclare-prefixes", yesOrNo, setFlag(&p.undeclarePrefixes)},
		{"use-character-maps", characterMap, func(value types.Sequence) bool { return p.setCharacterMap(c, value.Item().Map()) }},
		{"version", token, setText(&p.version, nil)},
	}
}

func setFlag(flag *bool) func(types.Sequence) bool {
	return func(value types.Sequence) bool {
		*flag = value.Item().Boolean()
		return true
	}
}

func setText(text *string, permits func(string) bool) func(types.Sequence) bool {
	return func(value types.Sequence) bool {
		*text = value.Item().Text()
		return permits == nil || permits(*text)
	}
}

func setNames(c *types.Context, names *[]types.QName) func(types.Sequence) bool {
	return func(value types.Sequence) bool {
		for name := range c.Each(value) {
			*names = append(*names, name.QName().Expanded())
		}
		return true
	}
}

// setMethod permits no QName: that would name a method of our own, and there is none.
func setMethod(m *method, permitted ...method) func(types.Sequence) bool {
	return func(value types.Sequence) bool {
		*m = method(value.Item().String())
		return value.Type() != types.QNameType && slices.Contains(permitted, *m)
	}
}

func (p *parameters) setHTMLVersion(value types.Sequence) bool {
	p.htmlVersion = value.Item().Double()
	return p.htmlVersion > 0
}

func (p *parameters) setSeparator(value types.Sequence) bool {
	p.separator = new(value.Item().Text())
	return true
}

func (p *parameters) setStandalone(value types.Sequence) bool {
	if p.standalone = "no"; value.Item().Boolean() {
		p.standalone = "yes"
	}
	return true
}

func (p *parameters) setCharacterMap(c *types.Context, m *types.Map) bool {
	oneString, valid := types.One(types.StringType), true
	c.Charge(32 * int64(m.Len()))
	p.characterMap = make(map[rune]string, m.Len())
	for key, value := range m.All {
		c.Spend(16)
		character := types.Convert(c, key.Sequence(), &oneString, types.Role{What: "a key of use-character-maps"}).Item().Text()
		r, size := utf8.DecodeRuneInString(character)
		p.characterMap[r] = types.Convert(c, value, &oneString, types.Role{What: "a value of use-character-maps"}).Item().Text()
		valid = valid && size > 0 && size == len(character)
	}
	return valid
}

const letters, digits = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"

func isPublicID(id string) bool {
	return strings.Trim(id, letters+digits+"- \r\n'()+,./:=?;!*#@$_%") == ""
}

func isSystemID(id string) bool { return !strings.Contains(id, `"`) || !strings.Contains(id, "'") }

func isEncodingName(name string) bool {
	return name != "" && strings.Contains(letters, name[:1]) && strings.Trim(name, letters+digits+"._-") == ""
}

// readMap sets the parameters that a map gives.
func (p *parameters) readMap(c *types.Context, options types.Sequence) {
	wanted := [...]types.SequenceType{
		yesOrNo: types.Optional(types.BooleanType), anyString: types.Optional(types.StringType), token: types.Optional(types.StringType),
		decimal: types.Optional(types.DecimalType), methodName: types.Optional(types.AnyAtomicType),
		nameList: types.Many(types.QNameType), characterMap: types.Optional(types.MapType),
	}
	p.htmlVersion = 5
	for _, entry := range p.table(c) {
		value, _ := types.Option(c, options, entry.name, wanted[entry.kind])
		if entry.kind == methodName && value.Type() != types.QNameType {
			value, _ = types.Option(c, options, entry.name, wanted[anyString])
		}
		if !value.IsEmpty() && !entry.set(value) {
			types.Raise("SEPM0016", "the serialization parameter %s cannot be %s", entry.name, value.Describe())
		}
	}
}

// form returns the normalization form, if there is one.
func (p *parameters) form() (norm.Form, bool) {
	i := slices.Index([]string{norm.NFC: "NFC", norm.NFD: "NFD", norm.NFKC: "NFKC", norm.NFKD: "NFKD"}, p.normalization)
	return norm.Form(i), i >= 0
}

// settle refuses what is not supported, and works out what follows from the rest.
func (p *parameters) settle() {
	var known bool
	if p.encoding, known = charset.Named(p.encodingName, nil); !known {
		types.Raise("SESU0007", "the encoding %s is not supported", types.Quote(p.encodingName))
	}
	if _, known = p.form(); !known && p.normalization != "none" {
		types.Raise("SESU0011", "the normalization form %s is not supported; NFC, NFD, NFKC and NFKD are", types.Quote(p.normalization))
	}
	if p.method == htmlMethod && p.htmlVersion == 0 && p.version != "" {
		p.htmlVersion, _ = types.ParseDouble(p.version)
	} else if p.htmlVersion == 0 {
		p.htmlVersion = 5
	}
	if p.version == "" {
		p.version = "1.0"
	}
	switch p.method {
	case htmlMethod:
		if isSupported := 1 <= p.htmlVersion && p.htmlVersion <= 5; !isSupported {
			types.Raise("SESU0013", "that version of HTML is not supported; those from 1 to 5 are")
		}
	case xmlMethod, xhtmlMethod, adaptiveMethod:
		p.checkDeclaration()
	}
}

func (p *parameters) checkDeclaration() {
	switch {
	case p.version != "1.0" && p.version != "1.1":
		types.Raise("SESU0013", "version %s of XML is not supported; 1.0 and 1.1 are", types.Quote(p.version))
	case p.omitDeclaration && (p.standalone != "" || p.version != "1.0" && p.doctypeSystem != ""):
		types.Raise("SEPM0009", "only an XML declaration can say standalone, or a DTD's version; set omit-xml-declaration to false")
	case p.undeclarePrefixes && p.version == "1.0":
		types.Raise("SEPM0010", "XML 1.0 cannot undeclare prefixes; set version to 1.1")
	}
}

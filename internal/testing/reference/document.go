// Package reference is a second XPath engine for tests: a plain tree walker,
// written from the specification with no thought of speed. It shares the parser
// with xtwig and nothing else, so the two are unlikely to be wrong together.
// It also makes random documents and queries to put to both.
package reference

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/ianaindex"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

type kind int

const (
	rootNode kind = iota
	elementNode
	attributeNode
	namespaceNode
	textNode
	commentNode
	instructionNode
)

type node struct {
	kind               kind
	prefix, local, uri string
	value              string // of anything but the root and elements
	parent             *node
	namespaces         []*node
	attributes         []*node
	children           []*node
	order              int // the index in Document.nodes
	address            string
}

func (n *node) name() string {
	if n.prefix == "" {
		return n.local
	}
	return n.prefix + ":" + n.local
}

// text is the string-value.
func (n *node) text() string {
	var text strings.Builder
	for _, child := range n.children {
		if child.kind == elementNode || child.kind == textNode {
			text.WriteString(child.text())
		}
	}
	return n.value + text.String()
}

// A Document is a tree in the XPath data model.
type Document struct {
	nodes   []*node         // all of them, in document order
	idNames map[string]bool // "element attribute", for each declared ID
}

// Parse reads a document with encoding/xml, which is lax: it lets some
// malformed documents through, and keeps tabs and line ends in attribute values.
// A DTD may only declare ID attributes, one to an ATTLIST.
func Parse(source string) (*Document, error) {
	d := &Document{idNames: map[string]bool{}}
	root := &node{kind: rootNode}
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\uFEFF"))
	decoder := xml.NewDecoder(strings.NewReader(source))
	decoder.CharsetReader = decode
	for at := root; ; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && at == root {
			d.number(root, "")
			root.address = "/"
			return d, nil
		}
		if err == nil {
			at, err = d.add(at, token)
		}
		if err != nil {
			return nil, err
		}
	}
}

func decode(label string, input io.Reader) (io.Reader, error) {
	encoding, _ := ianaindex.IANA.Encoding(label)
	if encoding == nil {
		return nil, errors.New("unknown encoding")
	}
	return encoding.NewDecoder().Reader(input), nil
}

// add puts a token under the open node at, and gives the node open after it.
func (d *Document) add(at *node, token xml.Token) (*node, error) {
	adopt := func(n *node) *node {
		n.parent, at.children = at, append(at.children, n)
		return n
	}
	switch token := token.(type) {
	case xml.StartElement:
		return adopt(newElement(at, token)), nil
	case xml.EndElement:
		if at.prefix != token.Name.Space || at.local != token.Name.Local {
			return nil, fmt.Errorf("reference: stray end tag %s", token.Name.Local)
		}
		return at.parent, nil
	case xml.CharData:
		if last := len(at.children) - 1; last >= 0 && at.children[last].kind == textNode {
			at.children[last].value += string(token)
		} else if at.kind != rootNode && len(token) > 0 {
			adopt(&node{kind: textNode, value: string(token)})
		}
	case xml.Comment:
		adopt(&node{kind: commentNode, value: string(token)})
	case xml.ProcInst:
		if token.Target != "xml" {
			adopt(&node{kind: instructionNode, local: token.Target, value: string(token.Inst)})
		}
	case xml.Directive:
		return at, d.readDTD(string(token))
	}
	return at, nil
}

var idDeclaration = regexp.MustCompile(`<!ATTLIST\s+(\S+)\s+(\S+)\s+ID\s+#(?:IMPLIED|REQUIRED)\s*>`)

func (d *Document) readDTD(doctype string) error {
	declarations := idDeclaration.FindAllStringSubmatch(doctype, -1)
	if len(declarations) != strings.Count(doctype, "<!ATTLIST")+strings.Count(doctype, "<!ENTITY") {
		return errors.New("reference: the DTD declares more than ID attributes")
	}
	for _, names := range declarations {
		d.idNames[names[1]+" "+names[2]] = true
	}
	return nil
}

func newElement(parent *node, tag xml.StartElement) *node {
	element := &node{kind: elementNode, prefix: tag.Name.Space, local: tag.Name.Local}
	scope := map[string]string{"xml": xmlNamespace}
	for _, namespace := range parent.namespaces {
		scope[namespace.local] = namespace.value
	}
	for _, a := range tag.Attr {
		switch {
		case a.Name.Space == "xmlns":
			scope[a.Name.Local] = a.Value
		case a.Name == xml.Name{Local: "xmlns"}:
			scope[""] = a.Value
		default:
			attribute := &node{kind: attributeNode, prefix: a.Name.Space, local: a.Name.Local, value: a.Value, parent: element}
			element.attributes = append(element.attributes, attribute)
		}
	}
	element.uri = scope[element.prefix]
	for _, attribute := range element.attributes {
		if attribute.prefix != "" {
			attribute.uri = scope[attribute.prefix]
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(scope)) {
		if uri := scope[prefix]; uri != "" {
			element.namespaces = append(element.namespaces, &node{kind: namespaceNode, local: prefix, value: uri, parent: element})
		}
	}
	return element
}

// number lists n and everything under it in document order.
func (d *Document) number(n *node, address string) {
	n.order, n.address = len(d.nodes), address
	d.nodes = append(d.nodes, n)
	for _, namespace := range n.namespaces {
		d.number(namespace, address+"/#"+namespace.local)
	}
	for _, attribute := range n.attributes {
		d.number(attribute, address+"/@"+attribute.name())
	}
	for i, child := range n.children {
		d.number(child, address+"/"+strconv.Itoa(i+1))
	}
}

// Addresses gives the address of every node, in document order, for choosing a context.
func (d *Document) Addresses() []string { return nodeSet(d.nodes).addresses() }

// elementWithID gives the first element that has the ID, or nil.
func (d *Document) elementWithID(id string) *node {
	for _, n := range d.nodes {
		if n.kind == attributeNode && n.value == id && (n.name() == "xml:id" || d.idNames[n.parent.name()+" "+n.name()]) {
			return n.parent
		}
	}
	return nil
}

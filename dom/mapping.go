package dom

import (
	"errors"
	"sync"

	"github.com/antchfx/xmlquery"
	"golang.org/x/net/html"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

var errNoTop = errors.New("dom: the top of a tree must be a document or an element")

// An attribute is an attribute or a namespace node of one of the caller's elements.
type attribute[N any] struct {
	element                   N
	prefix, local, uri, value string
}

// A mapping pairs the caller's nodes with the ids of their copies.
type mapping[N comparable] struct {
	doc   *xdm.Document
	byID  []N         // nil for attributes
	later map[N]int32 // the pieces of a text node after its first

	// ids is made on first use: queries that start at the top do not need it.
	ids     map[N]int32
	makeIDs sync.Once

	// toNode makes a node for an attribute, and toAttribute knows such nodes.
	toNode      func(attribute[N]) N
	toAttribute func(N) (attribute[N], bool)
}

// newTree labels the copy, once m has all its nodes.
func newTree[N *xmlquery.Node | *html.Node](m *mapping[N], copied *tree.Tree, opts []xtwig.CompileOption) (*Tree[N], error) {
	c := xdm.Configure[xtwig.LoadOption](nil)
	doc, err := xdm.NewDocument(copied, c.Scheme, c.Tuning)
	if err != nil {
		return nil, err
	}
	m.doc = doc
	m.extend(copied.Len())
	return &Tree[N]{nodes: m, dialect: dialectOf(opts)}, nil
}

// add records the next node in document order.
func (m *mapping[N]) add(n N, id int32) {
	if int(id) >= len(m.byID) {
		m.extend(int(id))
		m.byID = append(m.byID, n)
		return
	}
	if m.later == nil {
		m.later = map[N]int32{}
	}
	m.later[n] = id
}

func (m *mapping[N]) extend(length int) { m.byID = append(m.byID, make([]N, length-len(m.byID))...) }

func (m *mapping[N]) original(n xtwig.Node) N {
	var none N
	id := bridge.Node(n).ID()
	if _, isNamespace := bridge.Node(n).Binding(); !isNamespace && m.byID[id] != none {
		return m.byID[id]
	}
	return m.toNode(m.describe(n))
}

func (m *mapping[N]) describe(n xtwig.Node) attribute[N] {
	inner, t := bridge.Node(n), m.doc.Tree()
	if id, isNamespace := inner.Binding(); isNamespace {
		b := t.Namespace(id)
		if b.Prefix == "" {
			return attribute[N]{element: m.byID[inner.ID()], local: "xmlns", value: b.URI}
		}
		return attribute[N]{element: m.byID[inner.ID()], prefix: "xmlns", local: b.Prefix, value: b.URI}
	}
	name := t.Name(t.NameID(inner.ID()))
	return attribute[N]{m.byID[t.Parent(inner.ID())], name.Prefix, name.Local, name.URI, inner.Text()}
}

func (m *mapping[N]) indexed(n N) (xtwig.Node, bool) {
	if id, ok := m.id(n); ok {
		return bridge.PublicNode(m.doc.Node(id)), true
	}
	if a, ok := m.toAttribute(n); ok {
		return m.findAttribute(a)
	}
	return xtwig.Node{}, false
}

func (m *mapping[N]) id(n N) (int32, bool) {
	for id, top := range m.byID[:min(2, len(m.byID))] {
		if n == top {
			return int32(id), true
		}
	}
	m.makeIDs.Do(func() {
		var none N
		m.ids = make(map[N]int32, len(m.byID))
		for id, n := range m.byID {
			if n != none {
				m.ids[n] = int32(id)
			}
		}
	})
	id, ok := m.ids[n]
	if !ok {
		id, ok = m.later[n]
	}
	return id, ok
}

// findAttribute prefers a's very name. Failing that it takes the same local name
// and value, since xmlquery's own attribute nodes have lost their prefix.
func (m *mapping[N]) findAttribute(a attribute[N]) (found xtwig.Node, ok bool) {
	id, ok := m.id(a.element)
	if !ok {
		return xtwig.Node{}, false
	}
	element := m.doc.Node(id)
	var candidates []xtwig.Node
	for n := range bridge.PublicNode(element).Attributes() {
		candidates = append(candidates, n)
	}
	for _, binding := range m.doc.Tree().Namespaces(id) {
		candidates = append(candidates, bridge.PublicNode(element.WithBinding(binding)))
	}
	for _, n := range candidates {
		if b := m.describe(n); b.local == a.local && b.value == a.value {
			if found = n; b.prefix == a.prefix {
				break
			}
		}
	}
	return found, found != xtwig.Node{}
}

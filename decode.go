package xtwig

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// Decode fills the struct that v points to. Each field with a tag such as `xpath:"channel/title"`
// gets the value of that expression at n. The others are left alone, but for those of an embedded struct.
//
//	string, []byte             the text, as it is
//	a number, bool             the text without the space around it; none is zero
//	time.Time                  a date or a time of XML Schema, RFC 3339 or a feed, or by a tag `layout:"…"`
//	time.Duration              as time.ParseDuration reads it, or such as PT1H30M
//	encoding.TextUnmarshaler   what it makes of the text
//	a struct                   its own fields, at the node
//	a slice                    an element for each node; any other type takes the first
//	a pointer                  a new value, if there is a node
//	Node, Value                the node, and the whole result
//
// A field is left alone if its expression selects nothing. Names match as a reader expects: an unprefixed
// one in any default namespace, though its parent's own is preferred, and a prefix as the document binds it.
// A type's expressions are compiled once. Strings are copies, so they do not keep the document alive.
// The error is a [*DecodeError].
func (n Node) Decode(v any) error { return plain.Decode(n, v) }

// Decode is [Node.Decode] at the root element, which for a record is its own.
func (d *Document) Decode(v any) error { return plain.Decode(d.Element(), v) }

// Element returns d's root element.
func (d *Document) Element() Node {
	for n := range d.Root().Children() {
		if n.Kind() == ElementNode {
			return n
		}
	}
	return Node{}
}

// Decode is [Node.Decode] with the compiler's prefixes and functions too.
func (c *Compiler) Decode(at Node, v any) (err error) {
	defer at.guard().Catch(&err)
	target := reflect.ValueOf(v)
	if target.Kind() != reflect.Pointer || target.Elem().Kind() != reflect.Struct {
		return &DecodeError{Err: fmt.Errorf("it needs a pointer to a struct, and not %T or a nil one", v)}
	}
	if at == (Node{}) {
		return &DecodeError{Err: errNoNode}
	}
	t := target.Type().Elem()
	d, fault := c.decoderFor(t)
	if fault != nil {
		return fault
	}
	if fault := d.decode(at, target.Elem(), 0); fault != nil {
		return fault.within(t.Name())
	}
	return nil
}

func (c *Compiler) decoderFor(t reflect.Type) (*structDecoder, *DecodeError) {
	known, ok := c.decoders.Load(t)
	if !ok {
		if t.Kind() != reflect.Struct {
			return nil, &DecodeError{Err: fmt.Errorf("it needs a struct, and not %v", t)}
		}
		m := decoderMaker{options: append([]CompileOption{WithAnyNamespace(), WithOptionalPrefixes()}, c.options...), made: map[reflect.Type]*structDecoder{}}
		d, fault := m.forStruct(t)
		if fault != nil {
			return nil, fault.within(t.Name())
		}
		d.keepsNodes = m.keepsNodes
		known, _ = c.decoders.LoadOrStore(t, d)
	}
	return known.(*structDecoder), nil
}

// A DecodeError says which field could not be filled, and why.
type DecodeError struct {
	Field string // such as Feed.Items[2].Date
	Line  int    // of the node, or 0 if the fault is in the type
	Err   error  // such as an [*ExprError], or the error of an UnmarshalText
}

func (e *DecodeError) Error() string {
	place := ""
	if e.Line > 0 {
		place = " from line " + strconv.Itoa(e.Line)
	}
	return strings.TrimSpace("xtwig: cannot decode "+e.Field) + place + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *DecodeError) Unwrap() error { return e.Err }

func (e *DecodeError) within(outer string) *DecodeError {
	if outer != "" && e.Field != "" && e.Field[0] != '[' {
		outer += "."
	}
	e.Field = outer + e.Field
	return e
}

func (e *DecodeError) atIndex(i int) *DecodeError { return e.within("[" + strconv.Itoa(i) + "]") }

func faultAt(n Node, err error) *DecodeError {
	line, _ := n.Location()
	return &DecodeError{Line: line, Err: err}
}

type structDecoder struct {
	fields     []fieldDecoder
	keepsNodes bool // at any depth; it is set only in the outermost
}

type fieldDecoder struct {
	name  string
	index int
	query *Query // nil for an embedded struct, which is decoded at the same node
	// fromValue fills the field from what the query gives at a node.
	fromValue func(at Node, v Value, target reflect.Value, depth int) *DecodeError
	// fromFirst is set if the field needs only the first node, and fromEach if it is a slice.
	fromFirst, fromEach nodeDecoder
	// natives is set if the query ends in an unprefixed name. It is the query, less any elements that are foreign.
	natives *Query
}

// A nodeDecoder fills a target from one node.
type nodeDecoder func(n Node, target reflect.Value, depth int) *DecodeError

func (d *structDecoder) decode(n Node, target reflect.Value, depth int) *DecodeError {
	if depth > maxNesting {
		return faultAt(n, errors.New("the struct is decoded into itself without end"))
	}
	for i := range d.fields {
		f := &d.fields[i]
		if fault := f.decode(n, target.Field(f.index), depth+1); fault != nil && depth < maxNamed {
			return fault.within(f.name)
		} else if fault != nil {
			return fault
		}
	}
	return nil
}

func (f *fieldDecoder) decode(n Node, target reflect.Value, depth int) *DecodeError {
	if f.query == nil {
		return f.fromFirst(n, target, depth)
	}
	var room [16]labels.NodeID
	switch found, ok := f.selectPlainly(n, room[:]); {
	case ok && len(found) == 0:
		return nil
	case ok && f.fromFirst != nil:
		return f.fromFirst(n.at(found[0]), target, depth)
	case ok:
		resize(target, len(found))
		for i, id := range found {
			if fault := f.fromEach(n.at(id), target.Index(i), depth); fault != nil {
				return fault.atIndex(i)
			}
		}
		return nil
	}
	v, err := f.query.Eval(context.Background(), n)
	if err == nil && f.natives != nil && hasForeign(v) {
		var natives Value
		if natives, err = f.natives.Eval(context.Background(), n); natives.Len() > 0 {
			v = natives
		}
	}
	if err != nil {
		return faultAt(n, err)
	}
	return f.fromValue(n, v, target, depth)
}

// selectPlainly finds the nodes of most fields without an evaluation, or reports false.
func (f *fieldDecoder) selectPlainly(n Node, room []labels.NodeID) (found []labels.NodeID, ok bool) {
	if f.fromFirst == nil && f.fromEach == nil || n.holder() != 0 {
		return nil, false
	} else if f.fromFirst != nil {
		room = room[:1]
	}
	found, ok = f.query.program.SelectPlainly(n.node, room)
	if !ok || f.fromEach != nil && len(found) == len(room) {
		return nil, false
	}
	t := n.inner().Document().Tree()
	return found, f.natives == nil || !slices.ContainsFunc(found, func(id labels.NodeID) bool { return isForeign(t, id) })
}

// isForeign reports whether an element is in another namespace than its parent, as Atom's link is in RSS.
func isForeign(t *tree.Tree, element labels.NodeID) bool {
	return t.Name(t.NameID(element)).URI != t.Name(t.NameID(t.Parent(element))).URI
}

func hasForeign(v Value) bool {
	for n := range v.Nodes() {
		if n.Kind() == ElementNode && isForeign(n.inner().Document().Tree(), n.inner().ID()) {
			return true
		}
	}
	return false
}

// maxNamed is how many levels of fields an error names.
const maxNamed = 32

type decoderMaker struct {
	options    []CompileOption
	made       map[reflect.Type]*structDecoder // so that a type can hold itself
	keepsNodes bool
}

func (m *decoderMaker) forStruct(t reflect.Type) (*structDecoder, *DecodeError) {
	if d := m.made[t]; d != nil {
		return d, nil
	}
	d := new(structDecoder)
	m.made[t] = d
	for field := range t.Fields() {
		expr, isTagged := field.Tag.Lookup("xpath")
		isEmbedded := field.Anonymous && (field.Type.Kind() == reflect.Struct ||
			field.IsExported() && field.Type.Kind() == reflect.Pointer && field.Type.Elem().Kind() == reflect.Struct)
		if expr == "-" || !isTagged && (!isEmbedded || !hasTags(field.Type)) {
			continue
		}
		if !field.IsExported() && !isEmbedded {
			return nil, &DecodeError{Field: field.Name, Err: errors.New("it is not exported")}
		}
		f, err := m.forField(field, expr, isTagged)
		if err != nil {
			return nil, err.within(field.Name)
		}
		d.fields = append(d.fields, f)
	}
	return d, nil
}

func hasTags(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.Tag.Get("xpath") != "" })
}

func (m *decoderMaker) forField(field reflect.StructField, expr string, isTagged bool) (f fieldDecoder, fault *DecodeError) {
	f.name, f.index = field.Name, field.Index[0]
	t, layout := field.Type, field.Tag.Get("layout")
	isList := t.Kind() == reflect.Slice && textDecoderFor(t, layout) == nil
	if isTagged {
		var err error
		if f.query, f.natives, err = m.compile(expr, isList || t == reflect.TypeFor[Value]()); err != nil {
			return f, &DecodeError{Err: err}
		}
	}
	switch {
	case t == reflect.TypeFor[Value]():
		m.keepsNodes = true
		f.fromValue = func(_ Node, v Value, target reflect.Value, _ int) *DecodeError {
			target.Set(reflect.ValueOf(v))
			return nil
		}
	case isList:
		f.fromEach, fault = m.forNode(t.Elem(), layout)
		f.fromValue = listDecoder(f.fromEach)
	default:
		f.fromFirst, fault = m.forNode(t, layout)
		f.fromValue = firstDecoder(f.fromFirst, textDecoderFor(t, layout))
	}
	return f, fault
}

// compile returns a field's two queries. It asks a path that may select many nodes for just the first, unless all are wanted.
func (m *decoderMaker) compile(expr string, wantsAll bool) (q, natives *Query, err error) {
	if q, err = Compile(expr, m.options...); err != nil {
		return nil, nil, err
	}
	path, isPath := q.ast.(*parser.Path)
	if !isPath || len(path.Steps) == 0 {
		return q, nil, nil
	}
	if last := path.Steps[len(path.Steps)-1]; last.Axis != parser.Attribute && last.Test.Kind == parser.NameTest && last.Test.Prefix == "" && last.Test.Local != "*" {
		if natives, err = Compile("("+expr+")[namespace-uri() = namespace-uri(..)]", m.options...); err != nil {
			return nil, nil, err
		}
	}
	goesFar := func(s parser.Step) bool {
		return s.Axis != parser.Child && s.Axis != parser.Attribute && s.Axis != parser.Self
	}
	if !wantsAll && slices.ContainsFunc(path.Steps, goesFar) {
		q, err = newQuery(expr, firstOf(path), m.options)
	}
	return q, natives, err
}

func (m *decoderMaker) forNode(t reflect.Type, layout string) (nodeDecoder, *DecodeError) {
	switch fromText := textDecoderFor(t, layout); {
	case t == reflect.TypeFor[Node]():
		m.keepsNodes = true
		return func(n Node, target reflect.Value, _ int) *DecodeError {
			target.Set(reflect.ValueOf(n))
			return nil
		}, nil
	case fromText != nil:
		return func(n Node, target reflect.Value, _ int) *DecodeError {
			if err := fromText(n.Text(), target); err != nil {
				return faultAt(n, err)
			}
			return nil
		}, nil
	case t.Kind() == reflect.Struct && t.NumField() > 0 && !hasTags(t):
		return nil, &DecodeError{Err: fmt.Errorf("%v has neither xpath tags nor an UnmarshalText method", t)}
	case t.Kind() == reflect.Struct:
		d, fault := m.forStruct(t)
		return d.decode, fault
	case t.Kind() == reflect.Pointer && t.Elem().Kind() != reflect.Pointer:
		inner, fault := m.forNode(t.Elem(), layout)
		return func(n Node, target reflect.Value, depth int) *DecodeError {
			target.Set(reflect.New(t.Elem()))
			return inner(n, target.Elem(), depth)
		}, fault
	}
	return nil, &DecodeError{Err: fmt.Errorf("a node cannot become a %v", t)}
}

func errNoNodes(at Node, v Value) *DecodeError {
	return faultAt(at, fmt.Errorf("it needs nodes, and the expression gives a %v", v.Kind()))
}

func listDecoder(each nodeDecoder) func(Node, Value, reflect.Value, int) *DecodeError {
	return func(at Node, v Value, target reflect.Value, depth int) *DecodeError {
		if v.Kind() != NodeSetValue {
			return errNoNodes(at, v)
		} else if v.Len() == 0 {
			return nil
		}
		resize(target, v.Len())
		i := 0
		for n := range v.Nodes() {
			if fault := each(n, target.Index(i), depth); fault != nil {
				return fault.atIndex(i)
			}
			i++
		}
		return nil
	}
}

// resize makes a slice anew, so that the caller's old one is not written to.
func resize(slice reflect.Value, length int) {
	slice.SetZero()
	slice.Grow(length)
	slice.SetLen(length)
}

func firstDecoder(fromNode nodeDecoder, fromText textDecoder) func(Node, Value, reflect.Value, int) *DecodeError {
	return func(at Node, v Value, target reflect.Value, depth int) *DecodeError {
		switch n, found := v.First(); {
		case found:
			return fromNode(n, target, depth)
		case v.Kind() == NodeSetValue:
			return nil
		case fromText == nil:
			return errNoNodes(at, v)
		}
		if err := fromText(v.String(), target); err != nil {
			return faultAt(at, err)
		}
		return nil
	}
}

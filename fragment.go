package xtwig

import (
	"cmp"
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// A Fragment is XML that is built from Go values, for [Editor.Add]. No value can become markup.
// A fault in building one is kept, and is the error of Add. The zero Fragment is empty.
type Fragment struct {
	xml         string
	isAttribute bool
	declaration string // that an attribute needs
	err         error
}

// NewElement makes an element. Its name means what it would in XML at the place where it is added,
// or has a prefix of [Editor.BindPrefix]. Each part of its content is one of these:
//
//   - a Fragment: an attribute, text or a child
//   - a [Node] of any document, which is copied with the namespaces that it uses. As in pasted
//     XML, an element that has none takes the default one of its new place
//   - a string, a bool, a number, or an [encoding.TextMarshaler] such as a time, which is text
//   - a slice of those, or a pointer to one
//   - nil, which is nothing
func NewElement(name string, content ...any) Fragment {
	b := builder{err: checkName(name)}
	b.add(reflect.ValueOf(content), 0)
	if b.content.Len() == 0 {
		return Fragment{xml: "<" + name + b.attributes.String() + "/>", err: b.err}
	}
	return Fragment{xml: "<" + name + b.attributes.String() + ">" + b.content.String() + "</" + name + ">", err: b.err}
}

// NewAttr makes an attribute for [NewElement], of a value that [NewText] takes. Of nil it makes none.
func NewAttr(name string, value any) Fragment {
	if isNil(reflect.ValueOf(value)) {
		return Fragment{err: checkName(name)}
	}
	text, err := textOf(reflect.ValueOf(value))
	return Fragment{xml: " " + name + `="` + write.EscapeValue(text, '"') + `"`, isAttribute: true, err: cmp.Or(checkName(name), err)}
}

func isNil(v reflect.Value) bool { return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() }

// NewText makes text of a string, a bool, a number or an [encoding.TextMarshaler].
func NewText(value any) Fragment {
	text, err := textOf(reflect.ValueOf(value))
	return Fragment{xml: write.EscapeText(text), err: err}
}

// XML returns the fragment as text, for [Editor.Replace], or else the fault in building it.
func (f Fragment) XML() (string, error) {
	if f.err != nil {
		return "", f.err
	}
	return f.xml, nil
}

func checkName(name string) error {
	if _, _, ok := scan.SplitName(name); !ok {
		return &EditError{Code: EditIllegalName, Message: fmt.Sprintf("%q is not a legal name", name)}
	}
	return nil
}

type builder struct {
	attributes, content strings.Builder
	err                 error
}

// maxNesting ends a slice that holds itself, and a struct that is decoded into itself.
const maxNesting = scan.MaxDepth

func (b *builder) add(v reflect.Value, depth int) {
	if !v.IsValid() || b.err != nil {
		return
	}
	switch part := v.Interface().(type) {
	case nil:
		return
	case Fragment:
		b.addFragment(part)
		return
	case Node:
		b.addFragment(copyOf(part))
		return
	case encoding.TextMarshaler, []byte:
		b.addFragment(NewText(part))
		return
	}
	switch kind := v.Kind(); {
	case depth > maxNesting:
		b.err = &EditError{Code: EditPastLimit, Message: "an element's content holds itself"}
	case kind == reflect.Interface, kind == reflect.Pointer:
		b.add(v.Elem(), depth+1)
	case kind == reflect.Slice, kind == reflect.Array:
		for _, part := range v.Seq2() {
			b.add(part, depth+1)
		}
	default:
		b.addFragment(NewText(v.Interface()))
	}
}

func (b *builder) addFragment(f Fragment) {
	if b.err = f.err; f.isAttribute {
		for _, attribute := range []string{f.declaration, f.xml} {
			if !strings.HasPrefix(attribute, " xmlns:") || !strings.Contains(b.attributes.String(), attribute) {
				b.attributes.WriteString(attribute)
			}
		}
	} else {
		b.content.WriteString(f.xml)
	}
}

func copyOf(n Node) Fragment {
	switch {
	case n == Node{}:
		return Fragment{}
	case n.Kind() == NamespaceNode:
		return NewAttr(scan.DeclaringName(n.Name()), n.Text())
	case n.Kind() == AttributeNode:
		f := NewAttr(n.Name(), n.Text())
		if prefix, _, _ := scan.SplitName(n.Name()); prefix != "" && prefix != "xml" {
			f.declaration = NewAttr(scan.DeclaringName(prefix), n.NamespaceURI()).xml
		}
		return f
	}
	var xml strings.Builder
	err := n.write(&xml, tree.Layout{Prune: true})
	return Fragment{xml: xml.String(), err: err}
}

func textOf(v reflect.Value) (text string, err error) {
	if isNil(v) {
		return "", nil
	}
	marshaler, marshals := v.Interface().(encoding.TextMarshaler)
	if v = reflect.Indirect(v); marshals {
		var bytes []byte
		if bytes, err = marshaler.MarshalText(); err != nil {
			return "", &EditError{Code: EditIllegalText, Message: "a " + v.Type().String() + " has no text", Err: err}
		}
		v = reflect.ValueOf(bytes)
	}
	switch {
	case v.Kind() == reflect.String:
		text = v.String()
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		text = string(v.Bytes())
	case v.CanFloat() && math.IsInf(v.Float(), 0):
		text = strings.TrimPrefix(strings.ToUpper(fmt.Sprint(v.Float())), "+")
	case v.CanFloat():
		text = strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits()) // XPath 1.0 reads no exponent
	case v.Kind() == reflect.Bool, v.CanInt(), v.CanUint():
		text = fmt.Sprint(v.Interface())
	default:
		return "", &EditError{Code: EditIllegalText, Message: "a " + v.Type().String() + " has no text"}
	}
	return text, publicError(tree.CheckText(text))
}

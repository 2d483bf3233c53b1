package json

import (
	"math"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// FromXML is fn:xml-to-json.
func FromXML(c *types.Context, n xdm.Node, indent bool) string {
	w := writer{c: c, indent: indent}
	if types.NodeKind(n) == tree.Root {
		elements := 0
		for child := range w.elements(n) {
			n, elements = child, elements+1
		}
		if elements != 1 {
			refuse(n.Document().Node(0), "it has %d elements", elements)
		}
	}
	if types.NodeKind(n) != tree.Element {
		refuse(n, "it is neither a document nor an element")
	}
	w.value(n, w.labelsOf(n), 0)
	return w.out.String()
}

func refuse(n xdm.Node, format string, args ...any) {
	types.Raise("FOJS0006", "%s does not represent JSON: "+format, append([]any{types.Node(n).Describe()}, args...)...)
}

// A writer checks the elements that represent JSON, and writes that. It recurs only as deep as a tree can be.
type writer struct {
	c      *types.Context
	out    types.TextBuilder
	indent bool
}

// labels are what an element's attributes say.
type labels struct {
	key                               string
	hasKey, hasEscapedKey, hasEscaped bool
	escapedKey, escaped               bool
}

func (w *writer) labelsOf(element xdm.Node) (l labels) {
	for a := range types.Attributes(element) {
		w.c.Spend(4)
		switch name := types.NodeName(a); name.Expanded() {
		case types.QName{Local: "key"}:
			l.hasKey, l.key = true, a.Text()
		case types.QName{Local: "escaped-key"}:
			l.hasEscapedKey, l.escapedKey = true, w.boolean(a, a.Text())
		case types.QName{Local: "escaped"}:
			l.hasEscaped, l.escaped = true, w.boolean(a, a.Text())
		default:
			if name.URI == "" || name.URI == types.FunctionNamespace {
				refuse(element, "it has the attribute %s", name)
			}
		}
	}
	return l
}

func (w *writer) boolean(n xdm.Node, text string) bool {
	b, ok := types.TryCast(w.c, types.String(text), types.BooleanType)
	if !ok {
		refuse(n, "%s is neither true nor false", types.Quote(text))
	}
	return b.Boolean()
}

// elements yields the child elements of a node that may have no text but white space.
func (w *writer) elements(parent xdm.Node) func(yield func(xdm.Node) bool) {
	return func(yield func(xdm.Node) bool) {
		for child := range types.Children(parent) {
			w.c.Spend(8)
			switch kind := types.NodeKind(child); {
			case kind == tree.Text && (parent.ID() == 0 || types.TrimSpace(child.Text()) != ""):
				refuse(parent, "it has the text %s", types.Quote(child.Text()))
			case kind == tree.Element && !yield(child):
				return
			}
		}
	}
}

// text returns the string value of an element that may have no elements.
func (w *writer) text(element xdm.Node) string {
	for child := range types.Children(element) {
		if w.c.Spend(2); types.NodeKind(child) == tree.Element {
			refuse(element, "it has an element inside")
		}
	}
	return w.c.NodeText(element)
}

func (w *writer) value(element xdm.Node, l labels, depth int) {
	name := types.NodeName(element)
	if name.URI != types.FunctionNamespace {
		refuse(element, "it is not in the namespace %s", types.FunctionNamespace)
	} else if l.hasEscaped && name.Local != "string" && depth > 0 {
		refuse(element, "only a string can be escaped")
	}
	switch name.Local {
	case "map":
		w.members(element, "{", "}", depth)
	case "array":
		w.members(element, "[", "]", depth)
	case "string":
		w.string(w.text(element), l.escaped)
	case "boolean":
		w.out.Write(w.c, types.Boolean(w.boolean(element, w.text(element))).String())
	case "number":
		text := w.text(element)
		number, ok := types.ParseDouble(text)
		if w.c.Spend(32 + len(text)); !ok || math.IsNaN(number) || math.IsInf(number, 0) {
			refuse(element, "%s is not a finite number", types.Quote(text))
		}
		w.out.Write(w.c, types.Double(number).String())
	case "null":
		if w.text(element) != "" {
			refuse(element, "it is not empty")
		}
		w.out.Write(w.c, "null")
	default:
		refuse(element, "the names are map, array, string, number, boolean and null")
	}
}

func (w *writer) members(parent xdm.Node, opening, closing string, depth int) {
	var keys types.Keys
	isMap, separator := opening == "{", ""
	w.out.Write(w.c, opening)
	for element := range w.elements(parent) {
		w.out.Write(w.c, separator)
		w.newLine(depth + 1)
		l := w.labelsOf(element)
		if isMap {
			w.key(element, l, &keys)
		} else if l.hasKey || l.hasEscapedKey {
			refuse(element, "a member of an array has no key")
		}
		w.value(element, l, depth+1)
		separator = ","
	}
	if separator != "" {
		w.newLine(depth)
	}
	w.out.Write(w.c, closing)
}

func (w *writer) newLine(depth int) {
	if w.indent {
		w.out.NewLine(w.c, depth)
	}
}

func (w *writer) key(element xdm.Node, l labels, earlier *types.Keys) {
	if !l.hasKey {
		refuse(element, "an entry of a map needs a key")
	}
	w.string(l.key, l.escapedKey)
	if w.out.Write(w.c, ":"); w.indent {
		w.out.Write(w.c, " ")
	}
	if l.escapedKey {
		l.key = w.unescaped(l.key)
	}
	if _, isNew := earlier.Add(w.c, types.String(l.key)); !isNew {
		refuse(element, "its map already has the key %s", types.Quote(l.key))
	}
}

// unescaped expands valid escape sequences, for comparing. A lone surrogate gets bytes that no character has.
func (w *writer) unescaped(key string) string {
	plain := w.c.Buffer(len(key))
	for {
		before, _, found := strings.Cut(key, `\`)
		if plain = append(plain, before...); !found {
			return w.c.Finish(plain)
		}
		r, size := unescape(key[len(before):])
		if key = key[len(before)+size:]; utf16.IsSurrogate(r) {
			plain = append(plain, 0xFF, byte(r>>8), byte(r))
		} else {
			plain = utf8.AppendRune(plain, r)
		}
	}
}

// string writes a string, in which escape sequences may already stand.
func (w *writer) string(text string, isEscaped bool) {
	w.out.Write(w.c, `"`)
	done := 0
	for i, r := range text {
		switch w.c.Spend(1); {
		case i < done:
		case r == '\\' && isEscaped:
			_, size := unescape(text[i:])
			if size == 0 {
				types.Raise("FOJS0007", "a string that is marked as escaped has an invalid escape sequence at %s", types.Quote(text[i:]))
			}
			w.out.Write(w.c, text[done:i+size])
			done = i + size
		case r == '"', r == '\\', r == '/', IsControl(r):
			w.out.Write(w.c, text[done:i], Escape(r))
			done = i + utf8.RuneLen(r)
		}
	}
	w.out.Write(w.c, text[done:], `"`)
}

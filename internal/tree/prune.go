package tree

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A usedPrefix is a prefix, and the written element that must declare it.
type usedPrefix struct {
	element int32
	prefix  string
}

// usedPrefixes finds the declarations that top and the nodes below it rely on. Values count too,
// since formats such as Word's and SOAP have prefixes in them.
func (t *Tree) usedPrefixes(top int32) map[usedPrefix]bool {
	u := prefixUse{Tree: t, used: map[usedPrefix]bool{}, declarers: map[string][]int32{}}
	if top == 0 {
		top = t.FirstContent(t.Holder())
		for top != None && t.Kind(top) != Element {
			top = t.NextSibling(top)
		}
	}
	if top != None && t.Kind(top) == Element {
		for _, id := range t.Namespaces(top) {
			u.declarers[t.Namespace(id).Prefix] = []int32{top}
		}
		u.element(top)
	}
	return u.used
}

type prefixUse struct {
	*Tree
	used      map[usedPrefix]bool
	declarers map[string][]int32 // by prefix, the innermost last
}

func (u *prefixUse) use(prefix string) {
	if declarers := u.declarers[prefix]; len(declarers) > 0 {
		u.used[usedPrefix{declarers[len(declarers)-1], prefix}] = true
	}
}

func (u *prefixUse) element(n int32) {
	for _, d := range u.declared(n) {
		prefix := u.Namespace(d.binding).Prefix
		u.declarers[prefix] = append(u.declarers[prefix], n)
	}
	u.use(u.nameOf(n).Prefix)
	for child := u.FirstChild(n); child != None; child = u.NextSibling(child) {
		switch name := u.nameOf(child); name.Kind {
		case Element:
			u.element(child)
		case Attribute:
			value := u.leafValue(child)
			if name.Prefix != "" {
				u.use(name.Prefix)
			}
			if name.Local == "type" && name.URI == schemaInstance && !strings.Contains(value, ":") {
				u.use("")
			}
			u.words(value, true)
		case Text:
			u.words(u.leafValue(child), false)
		}
	}
	for _, d := range u.declared(n) {
		prefix := u.Namespace(d.binding).Prefix
		u.declarers[prefix] = u.declarers[prefix][:len(u.declarers[prefix])-1]
	}
}

const schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"

// words uses each word of a value that a colon follows. In an attribute bare ones count too;
// in text they are most likely prose.
func (u *prefixUse) words(value string, bare bool) {
	isGap := func(r rune) bool {
		return r < utf8.RuneSelf && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.:", r)
	}
	for word := range strings.FieldsFuncSeq(value, isGap) {
		if _, afterAxis, ok := strings.Cut(word, "::"); ok {
			word = afterAxis
		}
		if prefix, _, hasColon := strings.Cut(strings.TrimLeft(word, "-."), ":"); prefix != "" && (hasColon || bare) {
			u.use(prefix)
		}
	}
}

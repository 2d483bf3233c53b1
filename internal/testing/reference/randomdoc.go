package reference

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Namespaces holds the prefixes that random queries use. Documents bind the
// same URIs, not always to the same prefixes.
var Namespaces = map[string]string{"p": "urn:p", "q": "urn:q"}

// Variables holds the variables that random queries use: a string, a float64 or a bool each.
var Variables = map[string]any{"one": 1.0, "two": 2.0, "digit": "1", "word": "x", "yes": true, "no": false}

// Few names and values, the first ones most often, make queries find something.
var (
	elementNames   = []string{"a", "a", "a", "b", "b", "b", "c", "c", "d"}
	attributeNames = []string{"x", "y", "a"}
	texts          = []string{"1", "1", "1", "2", "2", "3", "x", "x", "y", "0", "-1", "1.0", "2.5", "10", " 2 ", "x y", "é𝄞", " ", "i1", "i2 i3"}
	languages      = []string{"en", "en-GB", "EN", "de", ""}
	targets        = []string{"a", "t"}
)

func pick[T any](r *rand.Rand, list ...T) T { return list[r.IntN(len(list))] }

func chance(r *rand.Rand, percent int) bool { return r.IntN(100) < percent }

type documentMaker struct {
	strings.Builder
	r          *rand.Rand
	namespaces bool
	bushiness  int // a child takes up to one part in this many of its parent's nodes
	ids        int
}

// RandomDocument gives a document of about so many nodes, attributes aside.
// Some are deep and some wide, and about a third use namespaces.
func RandomDocument(r *rand.Rand, nodes int) string {
	m := documentMaker{r: r, namespaces: chance(r, 35), bushiness: pick(r, 1, 1, 2, 4, 10)}
	m.aside(15)
	declarations := ""
	if m.namespaces {
		declarations = ` xmlns:p="urn:p" xmlns:q="urn:q"`
	}
	m.element(nodes-1, declarations)
	m.aside(15)
	return m.String()
}

// aside may write a comment or a processing instruction.
func (m *documentMaker) aside(percent int) bool {
	switch {
	case !chance(m.r, percent):
		return false
	case chance(m.r, 50):
		fmt.Fprintf(m, "<!--%s-->", pick(m.r, texts...))
	default:
		fmt.Fprintf(m, "<?%s %s?>", pick(m.r, targets...), pick(m.r, texts...))
	}
	return true
}

func (m *documentMaker) element(descendants int, declarations string) {
	name := pick(m.r, elementNames...)
	if m.namespaces {
		name = pick(m.r, "", "", "", "", "p:", "q:") + name
		if declarations == "" && chance(m.r, 15) {
			declarations = " " + pick(m.r, `xmlns="urn:p"`, `xmlns=""`, `xmlns=""`, `xmlns:q="urn:p"`, `xmlns:p="urn:q"`, `xmlns:r="urn:r"`)
		}
	}
	m.WriteString("<" + name + declarations)
	m.attributes()
	if descendants <= 0 {
		m.WriteString("/>")
		return
	}
	m.WriteString(">")
	m.content(descendants)
	m.WriteString("</" + name + ">")
}

func (m *documentMaker) attributes() {
	for _, i := range m.r.Perm(len(attributeNames)) {
		if chance(m.r, 45-15*i) {
			fmt.Fprintf(m, ` %s="%s"`, attributeNames[i], pick(m.r, "", pick(m.r, texts...), pick(m.r, texts...), pick(m.r, texts[:8]...), "1"))
		}
	}
	if m.namespaces && chance(m.r, 15) {
		fmt.Fprintf(m, ` %s:x="%s"`, pick(m.r, "p", "q"), pick(m.r, texts...))
	}
	if chance(m.r, 12) {
		m.ids++
		fmt.Fprintf(m, ` xml:id="i%d"`, m.ids)
	}
	if chance(m.r, 8) {
		fmt.Fprintf(m, ` xml:lang="%s"`, pick(m.r, languages...))
	}
}

func (m *documentMaker) content(nodes int) {
	if nodes == 1 && chance(m.r, 80) {
		m.text()
		return
	}
	for most := max(2, nodes/m.bushiness); nodes > 0; nodes-- {
		switch {
		case m.aside(7):
		case chance(m.r, 15):
			m.text()
		default:
			inside := min(nodes-1, pick(m.r, 0, 1, 1, m.r.IntN(most), m.r.IntN(most), m.r.IntN(most)))
			m.element(inside, "")
			nodes -= inside
		}
	}
}

// text now and then takes a form that an engine must decode.
func (m *documentMaker) text() {
	switch text := pick(m.r, texts...); m.r.IntN(20) {
	case 0:
		m.WriteString("<![CDATA[" + text + "]]>")
	case 1:
		m.WriteString(pick(m.r, "&#49;", "&#x78;", "&amp;"))
	default:
		m.WriteString(text)
	}
}

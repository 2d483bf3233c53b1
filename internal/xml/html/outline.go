package html

import (
	"strings"
	"unicode"

	"github.com/xtwig/xtwig/internal/tree"
)

// An outline is what must survive writing. That excludes white space beside tags, and the
// bare elements that HTML implies.
type outline struct {
	items   []string
	letters uint64 // a sum over the characters of text and values, in any order
}

func outlineOf(t *tree.Tree) *outline {
	o := &outline{}
	o.children(t, 0)
	return o
}

func (o *outline) add(markup, text string) {
	o.items = append(o.items, markup+text)
	for _, r := range text {
		if !unicode.IsSpace(r) {
			o.letters += uint64(r) * uint64(r)
		}
	}
}

func (o *outline) children(t *tree.Tree, parent int32) {
	for n := t.FirstChild(parent); n != tree.None; n = t.NextSibling(n) {
		name := t.Name(t.NameID(n))
		switch tag := strings.ToLower(name.Qualified); name.Kind {
		case tree.Element:
			isImplied := tag == "html" || tag == "head" || tag == "body" || tag == "tbody" || tag == "colgroup"
			if !isImplied {
				o.add("<"+tag+">", "")
			}
			if o.children(t, n); !isImplied {
				o.add("</"+tag+">", "")
			}
		case tree.Attribute:
			o.add(tag+"=", t.Text(n))
		case tree.Text:
			if text := strings.Trim(t.Text(n), space); text != "" {
				o.add("", text)
			}
		default:
			o.add("<!-->", "")
		}
	}
}

// difference returns the first item of want that o lacks, or "".
func (o *outline) difference(want *outline) string {
	for i, item := range want.items {
		if i == len(o.items) || o.items[i] != item {
			return string([]rune(item)[:min(len([]rune(item)), 40)])
		}
	}
	if len(o.items) > len(want.items) {
		return "the end"
	}
	return ""
}

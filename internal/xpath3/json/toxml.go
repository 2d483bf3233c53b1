package json

import (
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// ToXML returns the tree of fn:json-to-xml. Its error is for one of the limits on trees.
func ToXML(c *types.Context, text string, o Options) (*tree.Tree, error) {
	x := converter{parser: parser{scanner: newScanner(c, text, o)}, out: tree.NewBuilder()}
	x.element(nil)
	x.end()
	return x.out.Finish()
}

// A converter makes an element of each value. Its parser reads those that are left out.
type converter struct {
	parser
	out     *tree.Builder
	started bool
}

// element reads a value, which has a key if it is in an object.
func (x *converter) element(key *string) {
	switch x.peek() {
	case '{':
		x.start("map", key)
		x.entries()
	case '[':
		x.start("array", key)
		for more := x.open(']'); more; more = x.more(']') {
			x.element(nil)
		}
	case '"':
		x.start("string", key)
		text := x.string()
		x.markEscaped("escaped", text)
		x.content(text)
	case 't':
		x.start("boolean", key)
		x.content(x.word("true"))
	case 'f':
		x.start("boolean", key)
		x.content(x.word("false"))
	case 'n':
		x.start("null", key)
		x.word("null")
	default:
		x.start("number", key)
		x.content(x.number())
	}
	x.out.End()
}

func (x *converter) entries() {
	var seen types.Keys
	for more := x.open('}'); more; more = x.more('}') {
		key, isNew := x.key(), true
		if x.Duplicates != Retain {
			_, isNew = seen.Add(x.c, types.String(key))
		}
		if isNew {
			x.element(&key)
		} else {
			x.repeated(key)
			x.value()
		}
	}
}

// account is for a node that is about to be made.
func (x *converter) account(value string) {
	const nodeSize = 32
	x.c.Charge(nodeSize + int64(len(value)))
	x.c.Spend(16)
}

func (x *converter) start(name string, key *string) {
	x.account("")
	if x.out.Start("", name, types.FunctionNamespace); !x.started {
		x.out.Declare("", types.FunctionNamespace)
		x.started = true
	}
	if key != nil {
		x.attribute("key", *key)
		x.markEscaped("escaped-key", *key)
	}
}

func (x *converter) attribute(name, value string) {
	x.account(value)
	x.out.Attr("", name, "", value, false)
}

func (x *converter) markEscaped(attribute, text string) {
	if x.Escape && strings.Contains(text, `\`) {
		x.attribute(attribute, "true")
	}
}

func (x *converter) content(text string) {
	x.account(text)
	x.out.Text(text)
}

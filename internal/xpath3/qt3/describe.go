package qt3

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// longestText bounds what a failure shows of an expression or an answer, in bytes.
const longestText = 600

func shorten(text string) string {
	if len(text) <= longestText {
		return text
	}
	return strings.ToValidUTF8(text[:longestText], "") + "…"
}

// String words the assertion for a failure.
func (a assertion) String() string {
	switch kind := strings.TrimPrefix(a.Kind, "assert-"); kind {
	case "all-of", "any-of", "not":
		parts := make([]string, len(a.Of))
		for i, part := range a.Of {
			parts[i] = part.String()
		}
		return kind + "(" + strings.Join(parts, "; ") + ")"
	case "error":
		return "error " + a.Code
	case "count":
		return "count " + strconv.Itoa(a.Count)
	case "string-value":
		return kind + " " + strconv.Quote(a.Value)
	default:
		return strings.TrimSpace(kind + " " + a.Value)
	}
}

// outcome words the result, or the error, for a failure.
func (t *trial) outcome() string {
	if fault, ok := errors.AsType[*types.Error](t.raised); ok {
		if fault.Code.URI == types.ErrorNamespace {
			return "error " + fault.Error()
		}
		return fmt.Sprintf("error Q{%s}%v", fault.Code.URI, fault)
	}
	if t.raised != nil {
		return t.raised.Error()
	}
	var d description
	d.sequence(t.result)
	return d.String()
}

// A description shows a value with its types, and stops soon after longestText.
type description struct{ strings.Builder }

// next starts a list's part with that number, if there is room.
func (d *description) next(part int) bool {
	if d.Len() > longestText {
		return false
	}
	if part > 0 {
		d.WriteString(", ")
	}
	return true
}

func (d *description) sequence(s types.Sequence) {
	if s.IsOne() {
		d.item(s.Item())
		return
	}
	d.WriteString("(")
	for i := 0; i < s.Len() && d.next(i); i++ {
		d.item(s.At(i))
	}
	d.WriteString(")")
}

func (d *description) item(item types.Item) {
	switch item.Type() {
	case types.StringType:
		d.WriteString(strconv.Quote(item.Text()))
	case types.IntegerType, types.FunctionType:
		d.WriteString(item.String())
	case types.BooleanType:
		d.WriteString(item.String() + "()")
	case types.NodeType:
		if n := item.Node(); types.NodeKind(n) > tree.Element {
			fmt.Fprintf(d, "%s %q", n.Path(), n.Text())
		} else {
			_ = n.Document().Tree().Write(d, n.ID(), tree.Layout{}) // a Builder never fails
		}
	case types.ArrayType:
		d.WriteString("[")
		for i, members := 0, item.Array().Members(); i < len(members) && d.next(i); i++ {
			d.sequence(members[i])
		}
		d.WriteString("]")
	case types.MapType:
		d.entries(item.Map())
	default:
		fmt.Fprintf(d, "%v(%q)", item.Type(), item.String())
	}
}

func (d *description) entries(m *types.Map) {
	d.WriteString("map{")
	i := 0
	for key, value := range m.All {
		if !d.next(i) {
			break
		}
		d.item(key)
		d.WriteString(": ")
		d.sequence(value)
		i++
	}
	d.WriteString("}")
}

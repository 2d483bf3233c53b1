package hint

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// suggest guesses what was meant by a name that matches nothing.
func (q *inquiry) suggest(t trail, step *syntax.Step) string {
	local := step.Name.Local
	if step.Kind != nil || local == "*" || step.Axis == parser.Namespace {
		return ""
	}
	if n, ok := q.first(t, step.Axis, "*", local); ok {
		namespace := "no namespace"
		if n.NamespaceURI() != "" {
			namespace = "the namespace " + n.NamespaceURI()
		}
		q.sawNamespace = true
		return fmt.Sprintf("; %s is in %s there: try %s", local, namespace, q.spell(t, step.Axis, n))
	} else if q.onlyNamespaces {
		return ""
	}
	axis, other := parser.Child, parser.Attribute
	if step.Axis == parser.Attribute {
		axis, other = other, axis
	}
	if n, ok := q.first(t, other, "*", local); ok {
		return "; did you mean " + q.spell(t, other, n) + "?"
	}
	present := q.localNames(t, step.Axis)
	if near, ok := spelling.Nearest(local, present); ok {
		if n, ok := q.first(t, step.Axis, "*", near); ok {
			return "; did you mean " + q.spell(t, step.Axis, n) + "?"
		}
	}
	anywhere := syntax.Locate("//").Trail
	if n, ok := q.first(anywhere, axis, "*", local); ok {
		return "; it occurs elsewhere: try //" + q.spell(anywhere, axis, n)
	}
	if len(present) > maxListed {
		return ""
	}
	var steps []string
	for _, name := range present {
		if n, ok := q.first(t, step.Axis, "*", name); ok {
			steps = append(steps, q.spell(t, step.Axis, n))
		}
	}
	if len(steps) == 0 { // HTML has names that XPath cannot write
		return ""
	}
	return "; there is only " + strings.Join(steps, ", ")
}

// maxListed is as many names as a hint can list and still be read at a glance.
const maxListed = 10

func nameStep(axis parser.Axis, prefix, local string) *syntax.Step {
	return &syntax.Step{Axis: axis, Name: syntax.Name{Prefix: prefix, Local: local}}
}

// first tries a step of our own making. One that cannot run is just no suggestion.
func (q *inquiry) first(t trail, axis parser.Axis, prefix, local string) (xtwig.Node, bool) {
	v, _ := q.try(t.alone(nameStep(axis, prefix, local)))
	n := v.First().Node()
	return n, n != xtwig.Node{}
}

// spell returns a step that does match n: by its name as written if that works.
func (q *inquiry) spell(t trail, axis parser.Axis, n xtwig.Node) string {
	prefix := strings.TrimSuffix(strings.TrimSuffix(n.Name(), n.LocalName()), ":")
	if _, ok := q.first(t, axis, prefix, n.LocalName()); !ok {
		prefix = "*"
	}
	return abbreviate(syntax.Format(nameStep(axis, prefix, n.LocalName())))
}

// localNames lists the names on an axis.
func (q *inquiry) localNames(t trail, axis parser.Axis) []string {
	v, _ := q.try(t.alone(nameStep(axis, "*", "*")))
	names := map[string]bool{}
	for n := range v.Nodes() {
		names[n.LocalName()] = true
	}
	return slices.Sorted(maps.Keys(names))
}

package reference

import (
	"math"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/parser"
)

type arguments []value

func (a arguments) str(i int) string  { return a[i].asString() }
func (a arguments) num(i int) float64 { return a[i].asNumber() }
func (a arguments) nodes() nodeSet    { return mustBeNodes(a[0]) }

// A function that takes from no arguments to one defaults to the context node.
type function struct {
	least, most int
	body        func(c context, a arguments) value
}

var functions = map[string]function{
	"last":          {0, 0, func(c context, _ arguments) value { return number(c.size) }},
	"position":      {0, 0, func(c context, _ arguments) value { return number(c.position) }},
	"count":         {1, 1, func(_ context, a arguments) value { return number(len(a.nodes())) }},
	"id":            {1, 1, id},
	"local-name":    ofFirstNode(func(n *node) string { return n.local }),
	"namespace-uri": ofFirstNode(func(n *node) string { return n.uri }),
	"name":          ofFirstNode((*node).name),

	"string":           {0, 1, func(_ context, a arguments) value { return str(a.str(0)) }},
	"concat":           {2, math.MaxInt, func(_ context, a arguments) value { return join(a, "") }},
	"starts-with":      ofTwoStrings(strings.HasPrefix),
	"contains":         ofTwoStrings(strings.Contains),
	"substring-before": {2, 2, substringBefore},
	"substring-after":  {2, 2, substringAfter},
	"substring":        {2, 3, substring},
	"string-length":    {0, 1, func(_ context, a arguments) value { return number(len([]rune(a.str(0)))) }},
	"normalize-space":  {0, 1, func(_ context, a arguments) value { return str(strings.Join(words(a.str(0)), " ")) }},
	"translate":        {3, 3, translate},

	"boolean": {1, 1, func(_ context, a arguments) value { return boolean(a[0].asBool()) }},
	"not":     {1, 1, func(_ context, a arguments) value { return boolean(!a[0].asBool()) }},
	"true":    {0, 0, func(context, arguments) value { return boolean(true) }},
	"false":   {0, 0, func(context, arguments) value { return boolean(false) }},
	"lang":    {1, 1, lang},

	"number":  {0, 1, func(_ context, a arguments) value { return number(a.num(0)) }},
	"sum":     {1, 1, func(_ context, a arguments) value { return sum(a.nodes()) }},
	"floor":   ofNumber(math.Floor),
	"ceiling": ofNumber(math.Ceil),
	"round":   ofNumber(round),

	"ends-with":   ofTwoStrings(strings.HasSuffix),
	"string-join": {2, 2, func(_ context, a arguments) value { return join(members(a[0]), a.str(1)) }},
	"abs":         ofNumber(math.Abs),
	"min":         extreme(slices.Min),
	"max":         extreme(slices.Max),
	"avg":         {1, 1, func(_ context, a arguments) value { return sum(a.nodes()) / number(len(a.nodes())) }},
	"exists":      {1, 1, func(_ context, a arguments) value { return boolean(len(members(a[0])) > 0) }},
	"empty":       {1, 1, func(_ context, a arguments) value { return boolean(len(members(a[0])) == 0) }},
	"distinct":    {1, 1, distinct},
	"lca":         {1, 1, lca},
}

func (c context) call(call *parser.Call) value {
	if call.Prefix == "" && call.Local == "closure" && len(call.Args) == 2 {
		return c.closure(c.nodes(call.Args[0]), call.Args[1])
	}
	f, ok := functions[call.Local]
	if !ok || call.Prefix != "" || len(call.Args) < f.least || len(call.Args) > f.most {
		fail("no function fits %s", call)
	}
	if len(call.Args) == 0 {
		return f.body(c, arguments{nodeSet{c.node}})
	}
	return f.body(c, each(call.Args, c.eval))
}

// closure applies step to each node alone, so its position and size are 1.
func (w *walker) closure(pending nodeSet, step parser.Expr) value {
	var reached nodeSet
	for pending = slices.Clone(pending); len(pending) > 0; pending = pending[1:] {
		for _, n := range (context{w, pending[0], 1, 1}).nodes(step) {
			if !slices.Contains(reached, n) {
				reached, pending = append(reached, n), append(pending, n)
			}
		}
	}
	return reached.ordered()
}

func ofFirstNode(property func(*node) string) function {
	return function{0, 1, func(_ context, a arguments) value { return str(strings.Join(each(a.nodes().first(), property), "")) }}
}

func ofTwoStrings(test func(s, part string) bool) function {
	return function{2, 2, func(_ context, a arguments) value { return boolean(test(a.str(0), a.str(1))) }}
}

func ofNumber(f func(float64) float64) function {
	return function{1, 1, func(_ context, a arguments) value { return number(f(a.num(0))) }}
}

// extreme is NaN if there are no nodes, or any is not a number.
func extreme(choose func([]float64) float64) function {
	return function{1, 1, func(_ context, a arguments) value {
		if len(a.nodes()) == 0 {
			return number(math.NaN())
		}
		return number(choose(each(members(a[0]), value.asNumber)))
	}}
}

func join(values []value, separator string) str {
	return str(strings.Join(each(values, value.asString), separator))
}

func words(s string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(" \t\r\n", r) })
}

func id(c context, a arguments) value {
	var found nodeSet
	for _, word := range words(join(members(a[0]), " ").asString()) {
		if element := c.doc.elementWithID(word); element != nil {
			found = append(found, element)
		}
	}
	return found.ordered()
}

func substringBefore(_ context, a arguments) value {
	return str(a.str(0)[:max(0, strings.Index(a.str(0), a.str(1)))])
}

func substringAfter(_ context, a arguments) value {
	_, after, _ := strings.Cut(a.str(0), a.str(1))
	return str(after)
}

func substring(_ context, a arguments) value {
	var kept []rune
	position, start := 0.0, round(a.num(1))
	for _, r := range a.str(0) {
		if position++; position >= start && (len(a) == 2 || position < start+round(a.num(2))) {
			kept = append(kept, r)
		}
	}
	return str(kept)
}

func translate(_ context, a arguments) value {
	var result []rune
	from, to := []rune(a.str(1)), []rune(a.str(2))
	for _, r := range a.str(0) {
		if i := slices.Index(from, r); i < 0 {
			result = append(result, r)
		} else if i < len(to) {
			result = append(result, to[i])
		}
	}
	return str(result)
}

func lang(c context, a arguments) value {
	for n := c.node; n != nil; n = n.parent {
		for _, attribute := range n.attributes {
			if attribute.name() == "xml:lang" {
				return boolean(strings.HasPrefix(strings.ToLower(attribute.value)+"-", strings.ToLower(a.str(0))+"-"))
			}
		}
	}
	return boolean(false)
}

func sum(set nodeSet) (total number) {
	for _, text := range members(set) {
		total += number(text.asNumber())
	}
	return total
}

func round(f float64) float64 {
	if f < 0 && f-math.Trunc(f) == -0.5 {
		return math.Ceil(f) // math.Round would take this half away from zero
	}
	return math.Round(f)
}

func distinct(_ context, a arguments) value {
	seen := map[string]bool{}
	return a.nodes().where(func(n *node) bool {
		first := !seen[n.text()]
		seen[n.text()] = true
		return first
	})
}

func lca(c context, a arguments) value {
	set := a.nodes()
	if len(set) == 0 {
		return set
	}
	return c.doc.axis(parser.AncestorOrSelf, set[0]).where(func(candidate *node) bool {
		return !slices.ContainsFunc(set, func(n *node) bool { return n != candidate && !isAncestor(candidate, n) })
	}).first()
}

package reference

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/suite"
	"github.com/xtwig/xtwig/parser"
)

// A Result is an expression's value. Compare it with the engine's as
// result.Accepts(address.Answer(value)).
type Result = suite.Answer

// Eval evaluates expr at the node with an address such as "/" or "/1/@x", with
// [Namespaces] and [Variables] bound. Apart from syntax, it finds a fault only
// in a part of the expression that it evaluates.
func (d *Document) Eval(expr, contextAddress string) (Result, error) {
	return d.evalWith(expr, contextAddress, Namespaces, Variables)
}

// A fault is an error in the expression. It travels as a panic, which keeps the
// walker as short as the specification.
type fault string

func fail(format string, args ...any) { panic(fault(fmt.Sprintf(format, args...))) }

func (d *Document) evalWith(expr, address string, namespaces map[string]string, variables map[string]any) (result Result, err error) {
	tree, err := parser.Parse(expr)
	if err != nil {
		return Result{}, err
	}
	at := slices.IndexFunc(d.nodes, func(n *node) bool { return n.address == address })
	if at < 0 {
		return Result{}, fmt.Errorf("reference: no node at %q", address)
	}
	defer func() {
		if r := recover(); r != nil {
			message, ok := r.(fault)
			if !ok {
				panic(r)
			}
			err = errors.New("reference: " + string(message))
		}
	}()
	w := &walker{d, namespaces, variables, map[visit]value{}}
	switch v := (context{w, d.nodes[at], 1, 1}).eval(tree).(type) {
	case nodeSet:
		return suite.Nodes(v.addresses()), nil
	case number:
		return Result{Kind: suite.Number, Number: v.asNumber()}, nil
	case boolean:
		return Result{Kind: suite.Boolean, Bool: v.asBool()}, nil
	default:
		return Result{Kind: suite.String, Text: v.asString()}, nil
	}
}

// A walker is one evaluation.
type walker struct {
	doc        *Document
	namespaces map[string]string
	variables  map[string]any
	paths      map[visit]value // without it, nested predicates take exponential time
}

type visit struct {
	path *parser.Path
	from *node
}

// A context is that of section 1.
type context struct {
	*walker
	node           *node
	position, size int
}

func (c context) eval(e parser.Expr) value {
	switch e := e.(type) {
	case *parser.Literal:
		return str(e.Value)
	case *parser.Number:
		return number(e.Value)
	case *parser.Variable:
		return c.variable(e)
	case *parser.Negation:
		return number(-c.eval(e.Operand).asNumber())
	case *parser.Call:
		return c.call(e)
	case *parser.Filter:
		return c.filter(c.nodes(e.Primary), e.Predicates)
	case *parser.Path:
		return c.path(e)
	}
	chain := e.(*parser.Chain)
	left := c.eval(chain.Operands[0])
	for i, operator := range chain.Operators {
		left = c.apply(operator, left, chain.Operands[i+1])
	}
	return left
}

func (c context) nodes(e parser.Expr) nodeSet { return mustBeNodes(c.eval(e)) }

func mustBeNodes(v value) nodeSet {
	if !is[nodeSet](v) {
		fail("%q is not a node-set", v.asString())
	}
	return v.(nodeSet)
}

func (c context) variable(e *parser.Variable) value {
	switch v := c.variables[e.String()[1:]].(type) {
	case string:
		return str(v)
	case float64:
		return number(v)
	case bool:
		return boolean(v)
	}
	fail("%s is not bound", e)
	return nil
}

func (c context) apply(operator parser.Operator, left value, right parser.Expr) value {
	switch operator {
	case parser.Or:
		return boolean(left.asBool() || c.eval(right).asBool())
	case parser.And:
		return boolean(left.asBool() && c.eval(right).asBool())
	case parser.Union:
		return slices.Concat(mustBeNodes(left), c.nodes(right)).ordered()
	case parser.Add:
		return number(left.asNumber() + c.eval(right).asNumber())
	case parser.Subtract:
		return number(left.asNumber() - c.eval(right).asNumber())
	case parser.Multiply:
		return number(left.asNumber() * c.eval(right).asNumber())
	case parser.Divide:
		return number(left.asNumber() / c.eval(right).asNumber())
	case parser.Modulo:
		return number(math.Mod(left.asNumber(), c.eval(right).asNumber()))
	default:
		return boolean(compare(operator, left, c.eval(right)))
	}
}

func (c context) path(path *parser.Path) value {
	if path.Start != nil {
		return c.steps(c.nodes(path.Start), path.Steps)
	}
	v := visit{path, c.node}
	if path.Absolute {
		v.from = c.doc.nodes[0]
	}
	if c.paths[v] == nil {
		c.paths[v] = c.steps(nodeSet{v.from}, path.Steps)
	}
	return c.paths[v]
}

func (w *walker) steps(set nodeSet, steps []parser.Step) nodeSet {
	for _, step := range steps {
		var next nodeSet
		test := w.nodeTest(step)
		for _, n := range set {
			next = append(next, w.filter(w.doc.axis(step.Axis, n).where(test), step.Predicates)...)
		}
		set = next.ordered()
	}
	return set
}

// filter counts positions in the order of the list.
func (w *walker) filter(list nodeSet, predicates []parser.Expr) nodeSet {
	for _, predicate := range predicates {
		position, size := 0, len(list)
		list = list.where(func(n *node) bool {
			position++
			v := context{w, n, position, size}.eval(predicate)
			if is[number](v) {
				return v.asNumber() == float64(position)
			}
			return v.asBool()
		})
	}
	return list
}

func (w *walker) nodeTest(step parser.Step) func(*node) bool {
	test := step.Test
	switch test.Kind {
	case parser.AnyNode:
		return func(*node) bool { return true }
	case parser.TextTest:
		return func(n *node) bool { return n.kind == textNode }
	case parser.CommentTest:
		return func(n *node) bool { return n.kind == commentNode }
	case parser.ProcInstTest:
		return func(n *node) bool { return n.kind == instructionNode }
	case parser.TargetTest:
		return func(n *node) bool { return n.kind == instructionNode && n.local == test.Local }
	}
	principal := elementNode
	switch step.Axis {
	case parser.Attribute:
		principal = attributeNode
	case parser.Namespace:
		principal = namespaceNode
	}
	anyNamespace := test.Prefix == "*" || test.Prefix == "" && test.Local == "*"
	uri := w.resolve(test.Prefix)
	return func(n *node) bool {
		return n.kind == principal && (anyNamespace || n.uri == uri) && (test.Local == "*" || n.local == test.Local)
	}
}

func (w *walker) resolve(prefix string) string {
	switch prefix {
	case "", "*":
		return ""
	case "xml":
		return xmlNamespace
	}
	uri, ok := w.namespaces[prefix]
	if !ok {
		fail("the prefix %s is not bound", prefix)
	}
	return uri
}

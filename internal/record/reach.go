package record

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/parser"
)

// A Reach is how far some expressions may look beyond a record.
type Reach struct {
	// Ancestors is set if they may step up from its element.
	Ancestors bool
	// Unknown names the first thing that they ask and a stream cannot know, or is "".
	Unknown string

	names []string
}

// ReachOf studies a query on records with some names, and the fields that are evaluated at its results.
func ReachOf(names []string, query parser.Expr, fields []parser.Expr) Reach {
	r := &Reach{names: names}
	rows := r.expr(query, root, len(fields) == 0)
	for _, field := range fields {
		r.expr(field, rows, true)
	}
	return *r
}

// A depth is how far below the record's element some nodes are.
type depth struct {
	least       int
	isExact     bool
	isRoot      bool // they include the root node, which is just above the element
	isAttribute bool
}

var (
	root     = depth{isRoot: true, isExact: true}
	anywhere = depth{}
)

func (r *Reach) cannotKnow(what string) {
	if r.Unknown == "" {
		r.Unknown = what
	}
}

// expr returns the depth of e's nodes. isRead says whether their content is used.
func (r *Reach) expr(e parser.Expr, at depth, isRead bool) depth {
	to := anywhere
	switch e := e.(type) {
	case *parser.Chain:
		op := e.Operators[0]
		for i, operand := range e.Operands {
			side := r.expr(operand, at, op == parser.Union && isRead || op != parser.Union && op != parser.And && op != parser.Or)
			if i == 0 || side.least < to.least {
				to = depth{least: side.least, isRoot: to.isRoot || side.isRoot}
			}
		}
	case *parser.Negation:
		r.expr(e.Operand, at, true)
	case *parser.Call:
		return r.call(e, at)
	case *parser.Filter:
		to = r.expr(e.Primary, at, isRead)
		if path, ok := e.Primary.(*parser.Path); ok && len(path.Steps) > 0 && to.least == 0 {
			r.checkPositions(path.Steps[len(path.Steps)-1].Test, e.Predicates)
		}
		r.predicates(e.Predicates, to)
	case *parser.Path:
		if to = at; e.Absolute {
			to = root
		} else if e.Start != nil {
			to = r.expr(e.Start, at, false)
		}
		for _, s := range e.Steps {
			to = r.step(s, to)
			r.predicates(s.Predicates, to)
		}
		if isRead {
			r.read(to)
		}
	}
	return to
}

func (r *Reach) read(nodes depth) {
	if nodes.least < 0 && nodes.isExact && !nodes.isAttribute {
		r.cannotKnow("the whole content of a record's ancestor")
	}
}

func (r *Reach) call(e *parser.Call, at depth) depth {
	r.Ancestors = r.Ancestors || e.Local == "lang"
	readsNoContent := []string{"boolean", "count", "empty", "exists", "local-name", "name", "namespace-uri", "not", "closure", "lca"}
	if len(e.Args) == 0 && slices.Contains([]string{"normalize-space", "number", "string", "string-length"}, e.Local) {
		r.read(at)
	}
	to := anywhere
	for i, arg := range e.Args {
		if e.Local == "closure" && i == 1 {
			at = anywhere
		}
		to.least = min(to.least, r.expr(arg, at, !slices.Contains(readsNoContent, e.Local)).least)
	}
	return to
}

func (r *Reach) predicates(all []parser.Expr, at depth) {
	for _, predicate := range all {
		r.expr(predicate, at, false)
	}
}

// isRecordName reports whether a test names a record's element. Prefixes may differ and mean the same.
func (r *Reach) isRecordName(test parser.NodeTest) bool {
	return test.Kind == parser.NameTest && slices.ContainsFunc(r.names, func(name string) bool {
		return name[strings.IndexByte(name, ':')+1:] == test.Local
	})
}

func (r *Reach) mayBeRecord(test parser.NodeTest) bool {
	return test.Kind == parser.AnyNode || test.Kind == parser.NameTest && test.Local == "*" || r.isRecordName(test)
}

func (r *Reach) checkPositions(test parser.NodeTest, predicates []parser.Expr) {
	if !r.mayBeRecord(test) || !slices.ContainsFunc(predicates, isPositional) {
		return
	}
	// As in /*[1], the first of any name is a way to say the record itself.
	if first, ok := predicates[0].(*parser.Number); !ok || first.Value != 1 || r.isRecordName(test) {
		r.cannotKnow("a record's position among its siblings")
	}
}

func isPositional(predicate parser.Expr) bool {
	var usesPosition func(parser.Expr) bool
	usesPosition = func(e parser.Expr) bool {
		switch e := e.(type) {
		case *parser.Call:
			return e.Local == "position" || e.Local == "last" || slices.ContainsFunc(e.Args, usesPosition)
		case *parser.Chain:
			return slices.ContainsFunc(e.Operands, usesPosition)
		}
		return false
	}
	_, isNumber := predicate.(*parser.Number)
	return isNumber || usesPosition(predicate)
}

func (r *Reach) step(s parser.Step, from depth) depth {
	to := depth{least: from.least, isExact: from.isExact}
	switch s.Axis {
	case parser.Self:
		return from
	case parser.Attribute, parser.Namespace:
		to.least, to.isAttribute = from.least+1, true
	case parser.Child, parser.Descendant, parser.DescendantOrSelf:
		if from.least < 0 {
			r.cannotKnow("what a record's ancestor holds besides that record")
		}
		if from.isRoot {
			r.checkPositions(s.Test, s.Predicates)
		} else if s.Axis != parser.DescendantOrSelf {
			to.least++
		}
		to.isExact, to.isRoot = from.isExact && s.Axis == parser.Child, from.isRoot && passesRoot(s)
		if to.least == 0 && !r.mayBeRecord(s.Test) {
			to = depth{least: 1}
		} else if to.least == 0 && r.isRecordName(s.Test) {
			to.isExact = true
		}
	case parser.Parent, parser.Ancestor, parser.AncestorOrSelf:
		if from == root {
			return root
		}
		if to.least--; s.Axis != parser.Parent {
			to = depth{least: -1, isExact: from.isExact && from.least <= 0 && s.Axis == parser.Ancestor}
		}
		if r.isRecordName(s.Test) { // no record is inside another
			to = depth{least: max(to.least, 0), isExact: to.least <= 0}
		}
		r.Ancestors = r.Ancestors || to.least < 0
	case parser.Following, parser.Preceding:
		r.cannotKnow("the " + s.Axis.String() + " nodes outside a record")
		return anywhere
	default:
		if from.least <= 0 {
			r.cannotKnow("the siblings of a record or its ancestors")
		}
	}
	return to
}

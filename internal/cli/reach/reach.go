// Package reach tells how far expressions may look beyond a record of a stream.
package reach

import (
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// A Reach is how far some expressions may look beyond a record.
type Reach struct {
	// Ancestors is set if they may step up from its element.
	Ancestors bool
	// Unknown names the first thing that they ask and a stream cannot know, or is "".
	Unknown string

	names     []string
	variables map[string]depth
}

// Of studies queries on records with some names, and the fields that are evaluated at their results.
func Of(names []string, queries, fields []syntax.Expr) Reach {
	r := &Reach{names: names, variables: map[string]depth{}}
	for _, query := range queries {
		rows := r.expr(query, root, len(fields) == 0)
		for _, field := range fields {
			r.expr(field, rows, true)
		}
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
func (r *Reach) expr(e syntax.Expr, at depth, isRead bool) (to depth) {
	switch e := e.(type) {
	case *syntax.Chain:
		return r.chain(e, at, isRead)
	case *syntax.Sequence:
		return r.either(e.Items, at, isRead)
	case *syntax.If:
		r.expr(e.Condition, at, false)
		return r.either([]syntax.Expr{e.Then, e.Else}, at, isRead)
	case *syntax.Binding:
		defer func(outer map[string]depth) { r.variables = outer }(maps.Clone(r.variables))
		for _, clause := range e.Clauses {
			r.variables[clause.Name.String()] = r.expr(clause.Value, at, false)
		}
		return r.expr(e.Body, at, isRead && e.Kind <= syntax.Let)
	case *syntax.Call:
		return r.call(e, at)
	case *syntax.Filter:
		to = r.expr(e.Base, at, isRead)
		if last := lastStep(e.Base); last != nil && to.least == 0 {
			r.checkPositions(last, e.Predicates)
		}
		r.either(e.Predicates, to, false)
		return to
	case *syntax.Path:
		if e.Absolute {
			at = root
		}
		return r.inTurn(e.Steps, at, isRead)
	case *syntax.Step:
		to = r.step(e, at)
		r.either(e.Predicates, to, false)
	case *syntax.ContextItem:
		to = at
	case *syntax.Variable:
		to = r.variables[e.Name.String()]
	case *syntax.FunctionReference:
		r.Ancestors = r.Ancestors || slices.Contains(lookUp, e.Name.Local)
	default:
		r.either(syntax.Children(e), at, true)
	}
	if isRead {
		r.read(to)
	}
	return to
}

// either returns the depth of the nodes of any of some expressions.
func (r *Reach) either(all []syntax.Expr, at depth, isRead bool) (to depth) {
	for i, e := range all {
		if side := r.expr(e, at, isRead); i == 0 || side.least < to.least {
			to = depth{least: side.least, isRoot: to.isRoot || side.isRoot}
		}
	}
	return to
}

// inTurn evaluates each expression at the nodes of the one before.
func (r *Reach) inTurn(steps []syntax.Expr, at depth, isRead bool) depth {
	for i, step := range steps {
		at = r.expr(step, at, isRead && i == len(steps)-1)
	}
	return at
}

func (r *Reach) chain(e *syntax.Chain, at depth, isRead bool) depth {
	switch e.Operators[0].Operator {
	case syntax.SimpleMap:
		return r.inTurn(e.Operands, at, isRead)
	case syntax.Union, syntax.Intersect, syntax.Except:
		return r.either(e.Operands, at, isRead)
	case syntax.And, syntax.Or, syntax.Is, syntax.Precedes, syntax.Follows:
		return r.either(e.Operands, at, false)
	}
	return r.either(e.Operands, at, true)
}

func lastStep(e syntax.Expr) *syntax.Step {
	if path, ok := e.(*syntax.Path); ok && len(path.Steps) > 0 {
		e = path.Steps[len(path.Steps)-1]
	}
	step, _ := e.(*syntax.Step)
	return step
}

func (r *Reach) read(nodes depth) {
	if nodes.least < 0 && nodes.isExact && !nodes.isAttribute {
		r.cannotKnow("the whole content of a record's ancestor")
	}
}

// Some kinds of function.
var (
	lookUp         = []string{"lang", "base-uri"}
	readTheContext = []string{"data", "normalize-space", "number", "string", "string-length"}
	readNoContent  = []string{
		"boolean", "count", "empty", "exists", "local-name", "name", "namespace-uri", "node-name", "not", "closure", "lca", "path", "root", "base-uri",
	}
)

func (r *Reach) call(e *syntax.Call, at depth) depth {
	name := e.Name.Local
	if name == "collection" {
		return root
	}
	r.Ancestors = r.Ancestors || slices.Contains(lookUp, name)
	if len(e.Args) == 0 && slices.Contains(readTheContext, name) {
		r.read(at)
	}
	to := anywhere
	for i, arg := range e.Args {
		if name == "closure" && i == 1 {
			at = anywhere
		}
		to.least = min(to.least, r.expr(arg, at, !slices.Contains(readNoContent, name)).least)
	}
	return to
}

// isRecordName reports whether a step names a record's element. Prefixes may differ and mean the same.
func (r *Reach) isRecordName(s *syntax.Step) bool {
	return s.Kind == nil && slices.ContainsFunc(r.names, func(name string) bool {
		return name[strings.IndexByte(name, ':')+1:] == s.Name.Local
	})
}

func isAnyNode(s *syntax.Step) bool { return s.Kind != nil && s.Kind.Kind == syntax.AnyNode }

func (r *Reach) mayBeRecord(s *syntax.Step) bool {
	if s.Kind != nil {
		return isAnyNode(s) || s.Kind.Kind == syntax.ElementNode
	}
	return s.Name.Local == "*" || r.isRecordName(s)
}

func (r *Reach) checkPositions(s *syntax.Step, predicates []syntax.Expr) {
	if !r.mayBeRecord(s) || !slices.ContainsFunc(predicates, isPositional) {
		return
	}
	// As in /*[1], the first of any name is a way to say the record itself.
	if first, ok := predicates[0].(*syntax.Literal); !ok || first.Text != "1" || r.isRecordName(s) {
		r.cannotKnow("a record's position among its siblings")
	}
}

func isPositional(predicate syntax.Expr) bool {
	var usesPosition func(syntax.Expr) bool
	usesPosition = func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Call:
			return e.Name.Local == "position" || e.Name.Local == "last" || slices.ContainsFunc(e.Args, usesPosition)
		case *syntax.Chain:
			return slices.ContainsFunc(e.Operands, usesPosition)
		}
		return false
	}
	literal, ok := predicate.(*syntax.Literal)
	return ok && literal.Kind != syntax.StringLiteral || usesPosition(predicate)
}

func (r *Reach) step(s *syntax.Step, from depth) depth {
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
			r.checkPositions(s, s.Predicates)
		} else if s.Axis != parser.DescendantOrSelf {
			to.least++
		}
		to.isExact, to.isRoot = from.isExact && s.Axis == parser.Child, from.isRoot && s.Axis == parser.DescendantOrSelf && isAnyNode(s)
		if to.least == 0 && !r.mayBeRecord(s) {
			to = depth{least: 1}
		} else if to.least == 0 && r.isRecordName(s) {
			to.isExact = true
		}
	case parser.Parent, parser.Ancestor, parser.AncestorOrSelf:
		if from == root {
			return root
		}
		if to.least--; s.Axis != parser.Parent {
			to = depth{least: -1, isExact: from.isExact && from.least <= 0 && s.Axis == parser.Ancestor}
		}
		if r.isRecordName(s) { // no record is inside another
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

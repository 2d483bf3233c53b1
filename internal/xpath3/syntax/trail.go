package syntax

import "slices"

// trailTo closes all that text leaves open, and returns the trail to its last token, which
// is at offset. It returns nil if the text has a mistake.
func trailTo(offset int, text string) []Expr {
	end := stateBefore(text, len(text))
	root := ParseEither(text + end.closing())
	if root == nil {
		return nil
	}
	trail := ancestry(At(offset), root)
	slices.Reverse(trail)
	return trail
}

// ancestry returns the expression in e whose name or string is at a place, and then those around it.
func ancestry(at At, e Expr) []Expr {
	if place, ok := wordOf(e); ok && place == at {
		return []Expr{e}
	}
	for _, child := range Children(e) {
		if trail := ancestry(at, child); trail != nil {
			return append(trail, e)
		}
	}
	return nil
}

func wordOf(e Expr) (At, bool) {
	switch e := e.(type) {
	case *Step:
		return e.Name.At, e.Kind == nil
	case *Variable:
		return e.Name.At, true
	case *Call:
		return e.Name.At, true
	case *Literal:
		return e.At, true
	default:
		return 0, false
	}
}

// comparedWith returns what the end of a trail is compared with, alone or as an item of a sequence, or nil.
func comparedWith(trail []Expr) Expr {
	for i := len(trail) - 2; i >= 0; i-- {
		if _, isSequence := trail[i].(*Sequence); isSequence {
			continue
		}
		if precedenceOf(trail[i]) == comparisonLevel {
			if first := trail[i].(*Chain).Operands[0]; first != trail[i+1] {
				return first
			}
		}
		break
	}
	return nil
}

// inScope returns the variables that a trail binds for its end.
func inScope(trail []Expr) (names []Name) {
	for i, e := range trail {
		switch e := e.(type) {
		case *Binding:
			for _, clause := range e.clausesBefore(trail[i+1]) {
				names = append(names, clause.Name)
			}
		case *Function:
			for _, param := range e.Params {
				names = append(names, param.Name)
			}
		}
	}
	return names
}

func (e *Binding) clausesBefore(child Expr) []Clause {
	if i := slices.IndexFunc(e.Clauses, func(c Clause) bool { return c.Value == child }); i >= 0 {
		return e.Clauses[:i]
	}
	return e.Clauses
}

// Within returns an expression for all the values that e would have at the end of a
// [Cursor]'s trail, or of any stretch of one. It stands where the trail's first expression does.
// At the end of //item[@sale][p, for example, child::* becomes //item[@sale]/child::*.
//
// The parameters of an inline function have no values to take, and are left unbound.
func Within(trail []Expr, e Expr) Expr {
	for i := len(trail) - 2; i >= 0; i-- {
		if outer, ok := trail[i].(*Binding); ok {
			e = bound(outer, outer.clausesBefore(trail[i+1]), e)
		} else if focus := focusOf(trail[i], trail[i+1]); focus != nil {
			e = ForEach(focus, e)
		}
	}
	return e
}

func bound(outer *Binding, clauses []Clause, body Expr) Expr {
	switch {
	case len(clauses) == 0:
		return body
	case outer.Kind == Let:
		return &Binding{outer.At, Let, clauses, body}
	default:
		return &Binding{outer.At, For, clauses, body}
	}
}

// focusOf returns the items that outer makes the context of its child inner, or nil if it passes on its own.
func focusOf(outer, inner Expr) Expr {
	switch e := outer.(type) {
	case *Path:
		if i := slices.Index(e.Steps, inner); i == 1 && !e.Absolute {
			return e.Steps[0]
		} else if i > 0 || e.Absolute {
			return &Path{e.At, e.Absolute, e.Steps[:i]}
		}
	case *Step:
		step := *e
		step.Predicates = e.Predicates[:slices.Index(e.Predicates, inner)]
		return &step
	case *Filter:
		if i := slices.Index(e.Predicates, inner); i == 0 {
			return e.Base
		} else if i > 0 {
			return &Filter{e.At, e.Base, e.Predicates[:i]}
		}
	case *Call:
		if e.Name.String() == "closure" && len(e.Args) == 2 && e.Args[1] == inner {
			return e.Args[0]
		}
	case *Chain:
		if precedenceOf(e) != simpleMapLevel {
			return nil
		}
		if i := slices.Index(e.Operands, inner); i == 1 {
			return e.Operands[0]
		} else if i > 1 {
			return &Chain{e.At, e.Operands[:i], e.Operators[:i-1]}
		}
	}
	return nil
}

// ForEach returns focus/e, or focus ! e if e need not give nodes. It keeps to XPath 1.0 where it can.
func ForEach(focus, e Expr) Expr {
	if _, isFocus := e.(*ContextItem); isFocus {
		return focus
	}
	at := At(focus.Offset())
	absolute, steps := stepsOf(e)
	if absolute {
		return e
	}
	if _, fromVariable := steps[0].(*Variable); fromVariable {
		return e
	}
	if _, givesNodes := steps[len(steps)-1].(*Step); !givesNodes {
		return &Chain{at, []Expr{focus, e}, []Infix{{at, SimpleMap}}}
	}
	absolute, first := stepsOf(focus)
	return &Path{at, absolute, slices.Concat(first, steps)}
}

func stepsOf(e Expr) (absolute bool, steps []Expr) {
	if path, ok := e.(*Path); ok {
		return path.Absolute, path.Steps
	}
	return false, []Expr{e}
}

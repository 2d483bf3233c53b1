package syntax

// Inspect calls visit for e and, unless it returns false, inspects the expressions
// directly inside e, from left to right. It never passes nil.
func Inspect(e Expr, visit func(Expr) bool) {
	if visit(e) {
		eachChild(e, func(child Expr) { Inspect(child, visit) })
	}
}

// Children returns the expressions directly inside e, in the order that [Inspect] visits them.
func Children(e Expr) (children []Expr) {
	eachChild(e, func(child Expr) { children = append(children, child) })
	return children
}

func eachChild(e Expr, visit func(Expr)) {
	each := func(children ...Expr) {
		for _, child := range children {
			if child != nil {
				visit(child)
			}
		}
	}
	switch e := e.(type) {
	case *Sequence:
		each(e.Items...)
	case *Binding:
		for _, clause := range e.Clauses {
			each(clause.Value)
		}
		each(e.Body)
	case *If:
		each(e.Condition, e.Then, e.Else)
	case *Chain:
		each(e.Operands...)
	case *Unary:
		each(e.Operand)
	case *TypeOperation:
		each(e.Operand)
	case *Path:
		each(e.Steps...)
	case *Step:
		each(e.Predicates...)
	case *Filter:
		each(e.Base)
		each(e.Predicates...)
	case *Call:
		each(e.Args...)
	case *DynamicCall:
		each(e.Function)
		each(e.Args...)
	case *Lookup:
		each(e.Base, e.Key)
	case *Function:
		each(e.Body)
	case *Map:
		for i, key := range e.Keys {
			each(key, e.Values[i])
		}
	case *Array:
		each(e.Members...)
	}
}

package syntax

// A precedence says how tightly an expression holds together.
type precedence uint8

// The precedences of appendix A.4, from the loosest. Arrows leave no node, and need none.
// Of the postfixes only a predicate needs one, because a second would join the same [Filter].
const (
	commaLevel precedence = iota
	singleLevel
	orLevel
	andLevel
	comparisonLevel
	concatenationLevel
	rangeLevel
	additiveLevel
	multiplicativeLevel
	unionLevel
	intersectLevel
	typeLevel
	unaryLevel
	simpleMapLevel
	pathLevel
	stepLevel
	filterLevel
	primaryLevel
)

func (o Operator) precedence() precedence {
	switch o {
	case Or:
		return orLevel
	case And:
		return andLevel
	case Concatenate:
		return concatenationLevel
	case To:
		return rangeLevel
	case Add, Subtract:
		return additiveLevel
	case Multiply, Divide, IntegerDivide, Modulo:
		return multiplicativeLevel
	case Union:
		return unionLevel
	case Intersect, Except:
		return intersectLevel
	case SimpleMap:
		return simpleMapLevel
	default:
		return comparisonLevel
	}
}

func (r *nextOperand) infix() Infix {
	operator, _ := operatorNamed(r.Tokens[0].Value)
	return Infix{r.at(), operator}
}

// climb builds first and as much of rest as is joined to it by operators no looser than
// loosest. It returns what is left of rest.
func (b *builder) climb(first *typedExpr, rest []*nextOperand, loosest precedence) (Expr, []*nextOperand) {
	e := b.typed(first)
	var chain *Chain
	for len(rest) > 0 {
		infix := rest[0].infix()
		level := infix.Operator.precedence()
		switch {
		case level < loosest:
			return e, rest
		case chain == nil || level < chain.Operators[0].Operator.precedence():
			chain = &Chain{At: first.at(), Operands: append(make([]Expr, 0, 2), e)}
			e = chain
		case level == comparisonLevel && precedenceOf(chain.Operands[1]) == Concatenate.precedence():
			b.fail(infix.At, "a comparison cannot be compared again without parentheses; || joins strings, so write 'or' for either")
		case level == comparisonLevel:
			b.fail(infix.At, "a comparison cannot be compared again without parentheses; write a < b and b < c, or (a = b) = c")
		case level == rangeLevel:
			b.fail(infix.At, "a range has only two ends, so 'to' cannot follow it")
		}
		var operand Expr
		operand, rest = b.climb(rest[0].Operand, rest[1:], level+1)
		chain.Operands, chain.Operators = append(chain.Operands, operand), append(chain.Operators, infix)
	}
	return e, nil
}

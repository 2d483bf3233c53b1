package syntax

import (
	"strconv"
	"strings"
)

// Format writes e without abbreviations, as text that parses back to the same tree but for its offsets.
func Format(e Expr) string {
	var p printer
	p.expr(e, commaLevel)
	return p.String()
}

// A printer writes expressions, with parentheses only where the tree needs them.
type printer struct{ strings.Builder }

func (p *printer) write(words ...string) {
	for _, word := range words {
		p.WriteString(word)
	}
}

// commas writes n things between a pair of brackets.
func (p *printer) commas(open string, n int, item func(i int), end string) {
	p.write(open)
	for i := range n {
		if i > 0 {
			p.write(", ")
		}
		item(i)
	}
	p.write(end)
}

func (p *printer) list(open string, items []Expr, end string) {
	p.commas(open, len(items), func(i int) { p.expr(items[i], singleLevel) }, end)
}

func (p *printer) enclose(open string, e Expr, end string) {
	p.write(open)
	p.expr(e, commaLevel)
	p.write(end)
}

// precedenceOf says how tightly e holds together once it is written.
func precedenceOf(e Expr) precedence {
	switch e := e.(type) {
	case *Sequence:
		if len(e.Items) > 0 {
			return commaLevel
		}
	case *Binding, *If:
		return singleLevel
	case *Chain:
		return e.Operators[0].Operator.precedence()
	case *TypeOperation:
		return typeLevel
	case *Unary:
		return unaryLevel
	case *Path:
		return pathLevel
	case *Step:
		return stepLevel
	case *Filter:
		return filterLevel
	}
	return primaryLevel
}

// expr writes e in a place that takes nothing looser than loosest.
func (p *printer) expr(e Expr, loosest precedence) {
	if precedenceOf(e) < loosest {
		p.enclose("(", e, ")")
		return
	}
	switch e := e.(type) {
	case *Sequence:
		if p.list("", e.Items, ""); len(e.Items) == 0 {
			p.write("()")
		}
	case *Binding:
		p.binding(e)
	case *If:
		p.enclose("if (", e.Condition, ") then ")
		p.expr(e.Then, singleLevel)
		p.write(" else ")
		p.expr(e.Else, singleLevel)
	case *Chain:
		p.chain(e)
	case *TypeOperation:
		p.typeOperation(e)
	case *Unary:
		p.unary(e)
	case *Path:
		p.path(e)
	case *Step:
		p.step(e)
	case *Filter:
		if _, isDot := e.Base.(*ContextItem); isDot { // so that XPath 1.0 can read it too
			p.write("(.)")
		} else {
			p.expr(e.Base, primaryLevel)
		}
		p.predicates(e.Predicates)
	case *DynamicCall:
		p.expr(e.Function, filterLevel)
		p.list("(", e.Args, ")")
	case *Lookup:
		p.lookup(e)
	default:
		p.primary(e)
	}
}

func (p *printer) binding(e *Binding) {
	keyword := bindingKeywords[e.Kind]
	p.commas(keyword+" ", len(e.Clauses), func(i int) {
		p.write("$", e.Clauses[i].Name.String(), " ", binder(keyword), " ")
		p.expr(e.Clauses[i].Value, singleLevel)
	}, " "+bodyKeyword(keyword)+" ")
	p.expr(e.Body, singleLevel)
}

func (p *printer) chain(e *Chain) {
	for i, operand := range e.Operands {
		if i > 0 {
			p.write(" ", e.Operators[i-1].Operator.String(), " ")
		}
		if i < len(e.Operators) && precedenceOf(e) >= additiveLevel && endsInType(operand) {
			p.enclose("(", operand, ")") // or the type would take a + or a * for its own
		} else {
			p.expr(operand, precedenceOf(e)+1)
		}
	}
}

func endsInType(e Expr) bool {
	if chain, ok := e.(*Chain); ok {
		return endsInType(chain.Operands[len(chain.Operands)-1])
	}
	return precedenceOf(e) == typeLevel
}

func (p *printer) typeOperation(e *TypeOperation) {
	p.expr(e.Operand, unaryLevel)
	keyword := typeOperators[e.Kind]
	p.write(" ", keyword, " ", secondWord(keyword), " ")
	p.sequenceType(e.Type)
}

func (p *printer) unary(e *Unary) {
	if e.Negative {
		p.write("-")
	} else {
		p.write("--") // XPath 1.0 has no plus sign
	}
	p.expr(e.Operand, simpleMapLevel)
}

func (p *printer) path(e *Path) {
	if len(e.Steps) == 0 {
		p.write("(/)") // a lone slash would take the next word for a step
	}
	for i, step := range e.Steps {
		if i > 0 || e.Absolute {
			p.write("/")
		}
		p.expr(step, stepLevel)
	}
}

func (p *printer) step(e *Step) {
	p.write(e.Axis.String(), "::")
	if e.Kind != nil {
		p.kindTest(e.Kind)
	} else {
		p.write(e.Name.String())
	}
	p.predicates(e.Predicates)
}

func (p *printer) predicates(predicates []Expr) {
	for _, predicate := range predicates {
		p.enclose("[", predicate, "]")
	}
}

func (p *printer) lookup(e *Lookup) {
	p.expr(e.Base, filterLevel)
	if e.Key == nil {
		p.write("?*")
	} else {
		p.enclose("?(", e.Key, ")")
	}
}

func (p *printer) primary(e Expr) {
	switch e := e.(type) {
	case nil:
		p.write("?")
	case *Literal:
		if e.Kind == StringLiteral {
			p.write(quote(e.Text))
		} else {
			p.write(e.Text)
		}
	case *Variable:
		p.write("$", e.Name.String())
	case *ContextItem:
		p.write(".")
	case *Call:
		p.call(e)
	case *FunctionReference:
		p.write(e.Name.String(), "#", strconv.Itoa(e.Arity))
	case *Function:
		p.function(e)
	case *Map:
		p.commas("map {", len(e.Keys), func(i int) {
			p.expr(e.Keys[i], singleLevel)
			p.write(": ")
			p.expr(e.Values[i], singleLevel)
		}, "}")
	case *Array:
		if e.Curly {
			p.enclose("array {", e.Members[0], "}")
		} else {
			p.list("[", e.Members, "]")
		}
	}
}

func quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func (p *printer) call(e *Call) {
	name := e.Name.String()
	if !isReserved(name) {
		p.list(name+"(", e.Args, ")")
		return
	}
	p.write("(") // only an arrow can name such a function
	p.expr(e.Args[0], unaryLevel)
	p.list(" => "+name+"(", e.Args[1:], "))")
}

func (p *printer) function(e *Function) {
	p.commas("function(", len(e.Params), func(i int) {
		p.write("$", e.Params[i].Name.String())
		p.declaration(e.Params[i].Type)
	}, ")")
	p.declaration(e.Result)
	p.enclose(" {", e.Body, "}")
}

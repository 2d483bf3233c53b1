package syntax

import (
	"math"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

func (b *builder) postfix(at At, r *postfixExpr) Expr {
	e := b.primary(at, &r.primaryExpr)
	for i, p := range r.Postfixes {
		switch {
		case p.Key != nil:
			e = &Lookup{p.at(), e, b.key(p.Key)}
		case p.Arguments != nil:
			e = &DynamicCall{p.at(), e, b.arguments(p.Arguments)}
		case i > 0 && r.Postfixes[i-1].Predicate != nil:
			filter := e.(*Filter)
			filter.Predicates = append(filter.Predicates, b.expr(p.Predicate))
		default:
			e = &Filter{at, e, []Expr{b.expr(p.Predicate)}}
		}
	}
	return e
}

func (b *builder) primary(at At, r *primaryExpr) Expr {
	switch {
	case r.Variable != nil:
		return &Variable{at, buildName(r.Variable)}
	case r.Literal != nil:
		return buildLiteral(r.Literal)
	case r.Arguments != nil:
		return &Call{at, buildName(r.Name), b.arguments(r.Arguments)}
	case r.Name != nil:
		arity, err := strconv.ParseInt(r.Arity, 10, 32)
		if err != nil {
			arity = math.MaxInt32
		}
		return &FunctionReference{at, buildName(r.Name), int(arity)}
	case r.ContextItem:
		return &ContextItem{at}
	case r.Group != nil:
		return b.group(r.Group)
	case r.Key != nil:
		return &Lookup{at, &ContextItem{at}, b.key(r.Key)}
	case r.Function != nil:
		return &Function{at, buildAll(r.Function.Params, (*param).build), r.Function.Result.declared(), b.enclosed(r.Function.Body)}
	case r.Map != nil:
		return b.mapConstructor(at, r.Map)
	case r.CurlyArray != nil:
		return &Array{at, true, []Expr{b.enclosed(r.CurlyArray)}}
	default:
		return &Array{at, false, buildAll(r.Members, b.single)}
	}
}

func (b *builder) arguments(r *argumentList) []Expr {
	return buildAll(r.Arguments, func(r *argument) Expr {
		if r.Value == nil {
			return nil
		}
		return b.single(r.Value)
	})
}

func (b *builder) key(r *keySpecifier) Expr {
	switch {
	case r.Key != nil:
		return buildLiteral(r.Key)
	case r.Group != nil:
		return b.group(r.Group)
	default:
		return nil
	}
}

func (b *builder) group(r *parenthesizedExpr) Expr { return b.orEmpty(r.at(), r.Expr) }
func (b *builder) enclosed(r *enclosedExpr) Expr   { return b.orEmpty(r.at(), r.Expr) }

func (b *builder) orEmpty(at At, r *expr) Expr {
	if r == nil {
		return &Sequence{At: at}
	}
	return b.expr(r)
}

func (b *builder) mapConstructor(at At, r *mapConstructor) Expr {
	e := &Map{At: at}
	for _, entry := range r.Entries {
		e.Keys, e.Values = append(e.Keys, b.single(entry.Key)), append(e.Values, b.single(entry.Value))
	}
	return e
}

func (r *param) build() Param { return Param{buildName(r.Name), r.Type.declared()} }

// buildLiteral takes a name too, as the string that it spells.
func buildLiteral(token *lexer.Token) *Literal {
	e := &Literal{At(token.Pos.Offset), StringLiteral, token.Value}
	switch token.Type {
	case integerToken:
		e.Kind = IntegerLiteral
	case decimalToken:
		e.Kind = DecimalLiteral
	case doubleToken:
		e.Kind = DoubleLiteral
	case stringToken:
		e.Text = unquote(token.Value)
	}
	return e
}

func unquote(literal string) string {
	quote := literal[:1]
	return strings.ReplaceAll(literal[1:len(literal)-1], quote+quote, quote)
}

func buildName(token *lexer.Token) Name {
	name := Name{At: At(token.Pos.Offset), Local: token.Value}
	if rest, braced := strings.CutPrefix(token.Value, "Q{"); braced {
		uri, local, _ := strings.Cut(rest, "}")
		words := strings.FieldsFunc(uri, func(r rune) bool { return strings.ContainsRune(whiteSpace, r) })
		name.URI, name.Local, name.Braced = strings.Join(words, " "), local, true
	} else if prefix, local, found := strings.Cut(token.Value, ":"); found {
		name.Prefix, name.Local = prefix, local
	} else if token.Value == "*" {
		name.Prefix = "*"
	}
	return name
}

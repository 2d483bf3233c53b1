package report

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// A Field is a column, which is evaluated at each result.
type Field struct {
	Name, Expr string
	Query      *lang.Query
	// first, if not nil, asks a path of XPath 1.0 for just its first node, which is all that a cell shows.
	first *lang.Query
}

// AddField takes NAME=EXPR, or an expression that is its own name. An equals sign inside a
// bracket or a string, or in <=, >=, !=, := or =>, belongs to the expression.
func (f *Format) AddField(text string) error {
	name, expr, named := strings.Cut(text, "=")
	if !named || strings.TrimRight(name, "<>!") != name || !namesField(name, expr) {
		name, expr = text, text
		if attribute, ok := strings.CutPrefix(text, "@"); ok {
			if _, _, isName := scan.SplitName(strings.TrimPrefix(attribute, "*:")); isName {
				name = attribute // a spreadsheet would take @id for a formula
			}
		}
	}
	for _, other := range f.Fields {
		if other.Name == name {
			return errors.New("another field has that name")
		}
	}
	f.Fields = append(f.Fields, Field{Name: name, Expr: expr})
	return nil
}

// namesField reports whether what stands before the first equals sign is a name, and not the start of an expression.
func namesField(name, rest string) bool {
	if _, err := parser.Parse(rest); err == nil && !strings.HasSuffix(name, " :") {
		return true
	}
	if syntax.ParseEither(name+"="+rest) == nil {
		return syntax.ParseEither(rest) != nil || !strings.ContainsAny(name, `[('"`)
	}
	return !strings.ContainsAny(name, `[('"{$`) && !strings.HasPrefix(rest, ">")
}

// CompileFields compiles those that have been added.
func (f *Format) CompileFields(o *lang.Options) (err error) {
	for i := range f.Fields {
		field := &f.Fields[i]
		if field.Query, err = o.Compile(field.Expr); err != nil {
			return err
		}
		if ast, _ := parser.Parse(field.Expr); isPath(ast) && field.Query.Version() == lang.XPath1 {
			field.first, _ = o.Compile("(" + field.Expr + ")[1]") // unless that passes a limit
		}
	}
	return nil
}

func isPath(e parser.Expr) bool {
	_, ok := e.(*parser.Path)
	chain, isChain := e.(*parser.Chain)
	return ok || isChain && chain.Operators[0] == parser.Union
}

// own returns an error of the query for the first node as one of the field's expression.
func (f *Field) own(err error) error {
	if fault, ok := errors.AsType[*lang.Error](err); ok && f.first != nil {
		return &lang.Error{Expr: f.Expr, ExprError: &xtwig.ExprError{Code: fault.Code, Offset: fault.Offset - len("("), Message: fault.Message}}
	}
	return err
}

// A Row is a result, and the values of the fields at it. Those hold until the next.
type Row struct {
	Item   lang.Item
	Fields []lang.Value
}

// Rows yields a row for each item of a value. An error is the last.
func Rows(ctx context.Context, v lang.Value, fields []Field) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		columns, row := make([]func() (lang.Value, error, bool), len(fields)), Row{Fields: make([]lang.Value, len(fields))}
		for i, f := range fields {
			var stop func()
			columns[i], stop = column(ctx, cmp.Or(f.first, f.Query), v)
			defer stop()
		}
		for row.Item = range v.All {
			var err error
			for i := 0; i < len(columns) && err == nil; i++ {
				row.Fields[i], err, _ = columns[i]()
				err = fields[i].own(err)
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// column pulls a field's value for each row in turn.
func column(ctx context.Context, field *lang.Query, rows lang.Value) (next func() (lang.Value, error, bool), stop func()) {
	row := rows.First().Node()
	if rows.Len() > 1 || row == (xtwig.Node{}) {
		return iter.Pull2(field.EvalEach(ctx, rows))
	}
	// A record is usually one row, which would not repay a coroutine.
	return func() (lang.Value, error, bool) {
		value, err := field.Eval(ctx, row)
		return value, err, true
	}, func() {}
}

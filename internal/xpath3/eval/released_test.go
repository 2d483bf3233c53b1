package eval

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/labels"
)

// typeIn1 returns the type that an expression has in XPath 1.0.
func typeIn1(e syntax.Expr) xtwig.ValueKind {
	v, _ := evalIn1(syntax.Format(e), emptyDocument)
	return v.Kind()
}

var emptyDocument, _ = xtwig.LoadString("<empty/>")

func evalIn1(expr string, doc *xtwig.Document) (xtwig.Value, error) {
	var vars []xtwig.EvalOption
	for name, value := range reference.Variables {
		vars = append(vars, xtwig.Var(name, value))
	}
	q := xtwig.MustCompile(expr, xtwig.WithNamespace("p", "urn:p"), xtwig.WithNamespace("q", "urn:q"))
	return q.Eval(context.Background(), doc.Root(), vars...)
}

// meansTheSame reports whether an expression avoids all that appendix H of the specification says
// has changed without becoming an error, and our own functions that XPath 3.1 has in another form.
func meansTheSame(whole syntax.Expr) (same bool) {
	if whole == nil {
		return false
	}
	same = true
	syntax.Inspect(whole, func(e syntax.Expr) bool {
		var operands []xtwig.ValueKind
		for _, operand := range syntax.Children(e) {
			operands = append(operands, typeIn1(operand))
		}
		has := func(t xtwig.ValueKind) bool { return slices.Contains(operands, t) }
		switch e := e.(type) {
		case *syntax.Chain:
			switch op := e.Operators[0].Operator; {
			case op <= syntax.And, op == syntax.Union:
			case op <= syntax.GeneralNotEqual: // a node is cast to a boolean
				same = same && (!has(xtwig.BooleanValue) || !has(xtwig.NodeSetValue))
			case op <= syntax.GeneralGreaterOrEqual: // two texts are compared as text
				same = same && has(xtwig.NumberValue)
			default: // no node gives nothing, and not NaN; integers and decimals are exact, and have no -0
				same = same && !has(xtwig.NodeSetValue) && (op == syntax.Add || op == syntax.Subtract) && len(operands) == 2
			}
		case *syntax.Call:
			switch e.Name.Local {
			case "min", "max", "avg", "floor", "ceiling", "round", "abs": // of nothing they are nothing
				same = same && !has(xtwig.NodeSetValue)
			case "string", "concat": // numbers are written in other ways
				same = same && !has(xtwig.NumberValue)
			case "id": // it takes only well-formed names
				same = false
			}
		}
		return same
	})
	return same
}

// asXPath1 returns a result in the form that XPath 1.0 would give it.
func asXPath1(value sequence) xtwig.Value {
	var v xdm.Value
	switch it := value.First(); {
	case it.Type() == types.BooleanType:
		v = xdm.BooleanValue(it.Boolean())
	case it.Type().IsNumeric():
		v = xdm.NumberValue(it.Double())
	case it.Type().IsText():
		v = xdm.StringValue(it.Text())
	default:
		var nodes []xdm.Node
		for n := range value.All {
			nodes = append(nodes, n.Node())
		}
		if v, _ = xdm.NodesValue(nodes...); !slices.Equal(slices.Collect(v.Nodes), nodes) {
			v = xdm.StringValue("the nodes are out of order")
		}
	}
	return bridge.PublicValue(v)
}

// Where XPath 1.0 converts a value and 3.1 refuses to, the query does not mean the same on that document.
var refusals = []string{"XPTY0004", "FORG0001", "FORG0006"}

func TestBothLanguagesAgree(t *testing.T) {
	t.Parallel()
	in := &Input{Variables: map[types.QName]sequence{}}
	for name := range reference.Variables {
		v, _ := evalIn1("$"+name, emptyDocument)
		in.Variables[types.QName{Local: name}] = types.FromXPath1(nil, bridge.Value(v))
	}
	asked, compared := 0, 0
	for seed := range rounds(50, 1000) {
		r := rand.New(rand.NewPCG(seed, 31))
		xml, schemes := reference.RandomDocument(r, 10+r.IntN(120)), labels.All()
		doc := must.Load(t, xml, xtwig.WithLabels(schemes[int(seed)%len(schemes)]))
		in.Item = itemOf(doc.Root())
		for range 40 {
			expr := reference.RandomQuery(r)
			if ast, _ := syntax.Parse(expr); !meansTheSame(ast) {
				continue
			}
			want, err := evalIn1(expr, doc)
			if err != nil {
				t.Fatalf("%s: %v", expr, err)
			}
			for _, p := range []*Program{compile(t, expr, false), compile(t, expr, true)} {
				for name, tuning := range tunings {
					in.Tuning = tuning
					got, err := p.Eval(t.Context(), in)
					if asked++; slices.Contains(refusals, codeOf(err)) {
						continue
					}
					if compared++; err != nil || !address.Answer(want).Accepts(address.Answer(asXPath1(got))) {
						t.Fatalf("%s\n%s gives %s (error %v)\nand 1.0 gives %v\nin %s", expr, name, spell(got), err, address.Answer(want), xml)
					}
				}
			}
		}
	}
	if t.Logf("%d answers compared, of %d asked for", compared, asked); compared < asked*3/4 || asked < 10_000 {
		t.Error("that is too few")
	}
}

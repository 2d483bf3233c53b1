package exec_test

import (
	"cmp"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
	"github.com/xtwig/xtwig/plan"
)

func program(tb testing.TB, expr string, logical plan.Options, options exec.Options) *exec.Program {
	tb.Helper()
	ast, err := parser.Parse(expr)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	p, err := plan.Build(ast, logical)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	return exec.NewProgram(p, options)
}

func measure(tb testing.TB, p *exec.Program, at xtwig.Node) exec.Measure {
	tb.Helper()
	m, err := p.Measure(tb.Context(), bridge.Node(at), exec.Input{})
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// measureWarm measures an expression once the indexes that it wants have been built.
func measureWarm(tb testing.TB, expr string, at xtwig.Node) exec.Measure {
	tb.Helper()
	p := program(tb, expr, plan.Options{}, exec.Options{})
	measure(tb, p, at)
	measure(tb, p, at)
	return measure(tb, p, at)
}

func exprFault(tb testing.TB, err error, want parser.Code) {
	tb.Helper()
	if got, ok := errors.AsType[*xtwig.ExprError](err); !ok || got.Code != want {
		tb.Errorf("got the error %v, want one of kind %q", err, want)
	}
}

// countingScheme is a containment scheme that counts the calls of its comparators.
func countingScheme(calls *atomic.Int64) *labels.Scheme {
	type label struct{ start, end, level, parent int32 }
	return labels.Define(labels.Info{Name: "counting", Relabels: "always"}, labels.Rules[label]{
		Label: func(t *labels.Table[label]) error {
			starts, tag := []int32{-1}, int32(0)
			for n, entering := range labels.Tags(t.Tree(), 0) {
				if top := len(starts) - 1; entering {
					starts = append(starts, tag)
				} else {
					t.Set(n, label{starts[top], tag, int32(top - 1), starts[top-1]})
					starts = starts[:top]
				}
				tag++
			}
			return nil
		},
		Compare:    func(a, b label) int { calls.Add(1); return cmp.Compare(a.start, b.start) },
		IsAncestor: func(a, d label) bool { calls.Add(1); return a.start < d.start && d.start < a.end },
		IsSibling:  func(a, b label) bool { calls.Add(1); return a != b && a.parent == b.parent },
		Level:      func(a label) int { return int(a.level) },
		Format:     func(a label) string { return fmt.Sprint(a) },
		Encode:     func(*labels.Encoder, label) {},
		Decode:     func(*labels.Decoder) label { return label{} },
	})
}

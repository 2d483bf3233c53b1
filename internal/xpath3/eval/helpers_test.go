package eval

import (
	"errors"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// tunings make a small document take the ways that are meant for large ones.
var tunings = map[string]*Tuning{
	"default":   &defaultTuning,
	"singly":    oneByOne,
	"batches":   {Few: 0, Batch: 1024, Parallel: 1 << 30},
	"all cores": {Few: 1, Batch: 3, Parallel: 1},
}

var oneByOne = &Tuning{Few: 1 << 30, Batch: 1024, Parallel: 1 << 30}

func rounds(short, long uint64) uint64 {
	if testenv.IsLong() {
		return long
	}
	return short
}

func compile(tb testing.TB, expr string, asWritten bool) *Program {
	tb.Helper()
	p, err := Compile(expr, plan.Options{Static: types.Static{Namespaces: reference.Namespaces}, JoinsOnly: asWritten})
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	return p
}

func itemOf(n xtwig.Node) item { return types.Node(bridge.Node(n)) }

// spell writes a value so that two are the same only if their items and types are.
func spell(value sequence) string {
	var words []string
	for it := range value.All {
		if it.Type() == types.NodeType {
			words = append(words, address.Of(bridge.PublicNode(it.Node())))
		} else {
			words = append(words, it.Type().String()+serialize.Compact(it))
		}
	}
	return strings.Join(words, " ")
}

func codeOf(err error) string {
	if e, ok := errors.AsType[*types.Error](err); ok {
		return e.Code.Local
	}
	return ""
}

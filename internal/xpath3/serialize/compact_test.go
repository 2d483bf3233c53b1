package serialize_test

import (
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func newContext(t *testing.T) *types.Context {
	c := &types.Context{}
	c.Start(&budget.Budget{Context: t.Context(), Memory: 1 << 30})
	return c
}

func TestCompact(t *testing.T) {
	c := newContext(t)
	parsed, err := tree.Parse([]byte(`<a>x<b>/y</b></a>`), scan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	config := xdm.Configure[func(*xdm.Config)](nil)
	doc, err := xdm.NewDocument(parsed, config.Scheme, config.Tuning)
	if err != nil {
		t.Fatal(err)
	}
	array := func(members ...types.Sequence) types.Item { return types.NewArray(c, members) }
	entries := types.NewEntry(c, types.Integer(2), array().Sequence()).Map().Put(c, types.String("2"), types.Sequence{})
	for want, item := range map[string]types.Item{
		`[[1000000,0.1,1.0E21,1.0E-7,-0,"NaN","-INF"]]`: array(types.Doubles([]float64{1e6, 0.1, 1e21, 1e-7, math.Copysign(0, -1), math.NaN(), math.Inf(-1)})),
		`[null,true,0.1]`:                array(types.Sequence{}, types.Boolean(true).Sequence(), types.Float(0.1).Sequence()),
		`123456789012345678901234567.89`: types.Cast(c, types.String("123456789012345678901234567.89"), types.DecimalType),
		`"é/\"\\\n\u001B\u009B�"`:        types.String("é/\"\\\n\x1B\u009B\xFF"),
		`{"2":[],"2":null}`:              entries.Item(),
		`"x/y"`:                          types.Node(doc.Node(0)),
		`"(anonymous)#0"`:                new(types.Function).Item(),
	} {
		if got := serialize.Compact(item); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCompactKeepsTheOrderOfALargeMap(t *testing.T) {
	c := newContext(t)
	m, want := types.NewEntry(c, types.String("first"), types.Sequence{}).Map(), `{"first":null`
	for i := int64(1000); i > 0; i-- {
		n := types.Integer(i)
		m, want = m.Put(c, n, n.Sequence()), want+`,"`+n.String()+`":`+n.String()
	}
	if got := serialize.Compact(m.Item()); got != want+"}" {
		t.Errorf("got %s", got)
	}
}

func TestCompactOfDeepNesting(t *testing.T) {
	const depth = 500_000
	c, item := newContext(t), types.Integer(1)
	for range depth {
		item = types.NewArray(c, []types.Sequence{types.NewEntry(c, types.String("a"), item.Sequence()).Sequence()})
	}
	if serialize.Compact(item) != strings.Repeat(`[{"a":`, depth)+"1"+strings.Repeat("}]", depth) {
		t.Error("the text differs")
	}
}

func TestWriteCompactEndsWithItsWriter(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	endless := types.NewArray(newContext(t), []types.Sequence{types.Range(1, types.MaxRange)})
	if err := serialize.WriteCompact(writer, endless); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

package xpath3

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A sliceForm says what a Go slice becomes.
type sliceForm bool

const (
	asSequence sliceForm = false
	asArray    sliceForm = true
)

// fromGo converts a value as [Var] describes.
func fromGo(value any, form sliceForm) (_ Sequence, err error) {
	if n, ok := value.(xtwig.Node); ok { // the usual context item, which needs nothing below
		return Sequence{fromNode(n), mapped.SetOf(bridge.Node(n).Memory())}, nil
	}
	defer budget.Catch(&err)
	c := new(converter)
	c.Dynamic = new(types.Dynamic)
	c.Start(&budget.Budget{Context: context.Background(), Memory: math.MaxInt64}) // the caller already has as much
	converted := c.value(value, form)
	return Sequence{converted, c.memories}, nil
}

func fromNode(n xtwig.Node) types.Sequence {
	if n == (xtwig.Node{}) {
		return types.Sequence{}
	}
	return types.Node(bridge.Node(n)).Sequence()
}

type converter struct {
	types.Context
	nesting  int
	memories *mapped.Set
}

func (c *converter) keep(n xtwig.Node) xtwig.Node {
	c.memories = c.memories.With(mapped.SetOf(bridge.Node(n).Memory()))
	return n
}

func (c *converter) value(value any, form sliceForm) types.Sequence {
	if v := reflect.ValueOf(value); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return types.Sequence{}
	}
	switch v := value.(type) {
	case Sequence:
		c.memories = c.memories.With(v.memories)
		return v.value
	case Item:
		c.memories = c.memories.With(v.memories)
		return v.value.Sequence()
	case xtwig.Node:
		return fromNode(c.keep(v))
	case *xtwig.Document:
		return fromNode(c.keep(v.Root()))
	case xtwig.Value:
		first, _ := v.First()
		defer bridge.Node(c.keep(first)).Memory().Guard().Catch(nil)
		return types.FromXPath1(&c.Context, bridge.Value(v))
	case time.Time:
		return types.MomentOf(v).Item(types.DateTimeType).Sequence()
	case time.Duration:
		return types.Duration{Seconds: int64(v / time.Second), Nanos: int32(v % time.Second)}.Item(types.DayTimeDurationType).Sequence()
	case *big.Int:
		return types.BigInteger(v).Sequence()
	case *big.Rat:
		return types.FromRat(v).Sequence()
	case json.Number:
		to := types.IntegerType
		if strings.ContainsAny(string(v), "eE") {
			to = types.DoubleType
		} else if strings.Contains(string(v), ".") {
			to = types.DecimalType
		}
		return types.Cast(&c.Context, types.String(string(v)), to).Sequence()
	}
	return c.byKind(reflect.ValueOf(value), form)
}

func (c *converter) byKind(v reflect.Value, form sliceForm) types.Sequence {
	if c.nesting++; c.nesting > maxNesting {
		budget.Abort(fmt.Errorf("it nests deeper than the limit of %d levels; does it hold itself?", maxNesting))
	}
	defer func() { c.nesting-- }()
	var item types.Item
	switch kind := v.Kind(); {
	case kind == reflect.String:
		if item = types.String(v.String()); !utf8.ValidString(v.String()) {
			budget.Abort(errors.New("it has a string that is not UTF-8; give bytes as a []byte"))
		}
	case kind == reflect.Bool:
		item = types.Boolean(v.Bool())
	case v.CanInt():
		item = types.Integer(v.Int())
	case v.CanUint():
		item = types.BigInteger(new(big.Int).SetUint64(v.Uint()))
	case kind == reflect.Float32:
		item = types.Float(float32(v.Float()))
	case kind == reflect.Float64:
		item = types.Double(v.Float())
	case kind == reflect.Pointer:
		return c.value(v.Elem().Interface(), form)
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		item = types.Text(types.Base64BinaryType, string(v.Bytes()))
	case kind == reflect.Slice, kind == reflect.Array:
		return c.slice(v, form)
	case kind == reflect.Map:
		item = c.entries(v)
	default:
		budget.Abort(fmt.Errorf("XPath has no value for the Go type %v", v.Type()))
	}
	return item.Sequence()
}

func (c *converter) slice(v reflect.Value, form sliceForm) types.Sequence {
	members := make([]types.Sequence, v.Len())
	for i := range members {
		members[i] = c.value(v.Index(i).Interface(), asArray)
	}
	if form == asArray {
		return types.NewArray(&c.Context, members).Sequence()
	}
	return types.Concat(&c.Context, members...)
}

// entries sorts a map's keys, so that the order of its entries is the same each time.
func (c *converter) entries(v reflect.Value) types.Item {
	type entry struct {
		key   types.Item
		value types.Sequence
	}
	all := make([]entry, 0, v.Len())
	for key, value := range v.Seq2() {
		k := c.value(key.Interface(), asArray)
		if !k.IsOne() || !k.Type().IsAtomic() {
			budget.Abort(fmt.Errorf("a map's key must be one atomic value, and is %s", k.Describe()))
		}
		all = append(all, entry{k.Item(), c.value(value.Interface(), asArray)})
	}
	slices.SortFunc(all, func(a, b entry) int {
		if r := types.Relate(&c.Context, a.key, b.key, nil); r <= types.After && a.key.Type() == b.key.Type() {
			return int(r)
		}
		return cmp.Compare(a.key.Type(), b.key.Type())
	})
	var m types.MapBuilder
	for _, e := range all {
		value, isNew := m.Entry(&c.Context, e.key)
		if *value = e.value; !isNew {
			budget.Abort(fmt.Errorf("two keys of a map are the same value, %s", e.key))
		}
	}
	return m.Item(&c.Context)
}

package xtwig

import (
	"context"
	"errors"
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/parser"
)

// Eval compiles an expression and evaluates it at n. Recent expressions stay
// compiled. No prefix is bound: a [Compiler] has the same short form with options.
func (n Node) Eval(expr string, opts ...EvalOption) (Value, error) {
	return plain.Eval(n, expr, opts...)
}

// First is [Node.Eval] for just the first node in document order, and whether
// there is one. It looks no further than it must.
func (n Node) First(expr string, opts ...EvalOption) (Node, bool, error) {
	return plain.First(n, expr, opts...)
}

// A Compiler holds options, such as prefixes, for any number of expressions, and keeps the recent
// ones compiled. Make one and keep it: goroutines may share it. The zero Compiler has no options.
type Compiler struct {
	options                    []CompileOption
	wholeQueries, firstQueries queryCache
	decoders                   sync.Map // a *structDecoder for each reflect.Type
}

var plain Compiler

// NewCompiler returns a compiler with some options.
func NewCompiler(opts ...CompileOption) *Compiler { return &Compiler{options: slices.Clone(opts)} }

// Eval is [Node.Eval] with the compiler's options.
func (c *Compiler) Eval(at Node, expr string, opts ...EvalOption) (Value, error) {
	q, err := c.wholeQueries.get(expr, c.options, func(ast parser.Expr) parser.Expr { return ast })
	if err != nil {
		return Value{}, err
	}
	return q.Eval(context.Background(), at, opts...)
}

// First is [Node.First] with the compiler's options.
func (c *Compiler) First(at Node, expr string, opts ...EvalOption) (Node, bool, error) {
	q, err := c.firstQueries.get(expr, c.options, firstOf)
	var v Value
	if err == nil {
		v, err = q.Eval(context.Background(), at, opts...)
	}
	if err != nil {
		return Node{}, false, c.whyNoFirst(at, expr, opts, err)
	}
	first, found := v.First()
	return first, found, nil
}

func firstOf(nodes parser.Expr) parser.Expr {
	return &parser.Filter{Primary: nodes, Predicates: []parser.Expr{&parser.Number{Value: 1}}}
}

// whyNoFirst words a fault of First in terms of the caller's own expression.
func (c *Compiler) whyNoFirst(at Node, expr string, opts []EvalOption, err error) error {
	if fault, ok := errors.AsType[*ExprError](err); ok && fault.Code == parser.WrongType {
		if v, own := c.Eval(at, expr, opts...); own == nil {
			return &ExprError{Code: parser.WrongType, Message: "the result is a " + v.Kind().String() + ", not a node-set"}
		}
	}
	return err
}

// A queryCache has a few places for each expression, which others may take. So it
// is bounded, and needs no lock.
type queryCache [1024][4]atomic.Pointer[Query]

// maxCachedLength keeps a few huge expressions from filling memory.
const maxCachedLength = 1 << 10

var cacheSeed = maphash.MakeSeed()

func (c *queryCache) get(expr string, opts []CompileOption, adapt func(parser.Expr) parser.Expr) (*Query, error) {
	places := &c[maphash.String(cacheSeed, expr)%uint64(len(c))]
	slot := &places[rand.IntN(len(places))]
	for i := range places {
		if q := places[i].Load(); q == nil {
			slot = &places[i]
			break
		} else if q.text == expr {
			return q, nil
		}
	}
	expr = strings.Clone(expr) // it may be a part of something large
	ast, err := parser.Parse(expr)
	if err != nil {
		return nil, err
	}
	q, err := newQuery(expr, adapt(ast), opts)
	if err == nil && len(expr) <= maxCachedLength {
		slot.Store(q)
	}
	return q, err
}

package xtwig

import (
	"context"
	"errors"
	"hash/maphash"
	"math/rand/v2"
	"strings"
	"sync/atomic"

	"github.com/xtwig/xtwig/parser"
)

// Eval compiles an expression and evaluates it at n. Recent expressions stay
// compiled. No prefix is bound, so write *:name for a name in a namespace. For
// options or a context, use [Compile].
func (n Node) Eval(expr string, opts ...EvalOption) (Value, error) {
	q, err := wholeQueries.get(expr, func(ast parser.Expr) parser.Expr { return ast })
	if err != nil {
		return Value{}, err
	}
	return q.Eval(context.Background(), n, opts...)
}

// First is [Node.Eval] for just the first node in document order, and whether
// there is one. It looks no further than it must.
func (n Node) First(expr string, opts ...EvalOption) (Node, bool, error) {
	q, err := firstQueries.get(expr, func(ast parser.Expr) parser.Expr {
		return &parser.Filter{Primary: ast, Predicates: []parser.Expr{&parser.Number{Value: 1}}}
	})
	var v Value
	if err == nil {
		v, err = q.Eval(context.Background(), n, opts...)
	}
	if err != nil {
		return Node{}, false, n.whyNoFirst(expr, opts, err)
	}
	first, found := v.First()
	return first, found, nil
}

// whyNoFirst words a fault of First in terms of the caller's own expression.
func (n Node) whyNoFirst(expr string, opts []EvalOption, err error) error {
	if fault, ok := errors.AsType[*ExprError](err); ok && fault.Code == parser.WrongType {
		if v, own := n.Eval(expr, opts...); own == nil {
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

var (
	wholeQueries, firstQueries queryCache
	cacheSeed                  = maphash.MakeSeed()
)

func (c *queryCache) get(expr string, adapt func(parser.Expr) parser.Expr) (*Query, error) {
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
	q, err := newQuery(expr, adapt(ast), nil)
	if err == nil && len(expr) <= maxCachedLength {
		slot.Store(q)
	}
	return q, err
}

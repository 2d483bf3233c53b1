package lang

import (
	"context"
	"errors"
	"iter"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Collection is what collection() gives.
type Collection struct {
	// Documents makes a pass over them, some at a time.
	Documents iter.Seq2[[]*xtwig.Document, error]
	// IsStreamed says that each use of collection() is to make a pass of its own. Otherwise the first keeps them all.
	IsStreamed bool
	Size       int64 // of their sources, as far as that is known
}

// Passes say how an expression reads the collection.
type Passes = plan.Passes

// Passes returns those of the query.
func (q *Query) Passes() Passes {
	if q.released != nil {
		return Passes{}
	}
	p, _ := q.program()
	return p.Passes
}

// Rereading returns the query in a form whose loops make a pass over the collection for each turn, and do not keep it.
func (q *Query) Rereading() *Query {
	options := q.options
	options.rereads = true
	again, _ := options.Compile(q.Text) // it has compiled once
	return again
}

// KeepCollection reads a collection that is not streamed now, rather than on its first use.
func (f *Files) KeepCollection() error {
	_, err := f.whole()
	return err
}

// SetCollection gives the queries that have been compiled with [Options.HasCollection] their collection.
func (f *Files) SetCollection(c Collection) {
	f.collection = c
	f.whole = sync.OnceValues(func() (all types.Collection, _ error) {
		var roots []types.Item
		for docs, err := range c.Documents {
			if err != nil {
				return all, err
			}
			for _, doc := range docs {
				roots, all.URIs = append(roots, NodeItem(doc.Root()).Item), append(all.URIs, bridge.Document(doc).Origin.URI)
			}
		}
		all.Items = types.Items(roots)
		return all, nil
	})
}

func (f *Files) defaultCollection() (types.Collection, error) {
	if f.whole == nil {
		return types.Collection{}, errors.New("--slurp makes one of the inputs")
	}
	return f.whole()
}

func (f *Files) stream(yield func(types.Sequence, error) bool) {
	if !f.collection.IsStreamed {
		all, err := f.defaultCollection()
		yield(all.Items, err)
		return
	}
	for docs, err := range f.collection.Documents {
		roots := make([]types.Item, len(docs))
		for i, doc := range docs {
			roots[i] = NodeItem(doc.Root()).Item
		}
		if !yield(types.Items(roots), err) {
			return
		}
	}
}

// Stream evaluates an expression of XPath 3.1 with no context item. It may yield a long value in
// pieces, so that it need never be whole. An error is the last.
func (q *Query) Stream(ctx context.Context, inPieces bool) iter.Seq2[Value, error] {
	return func(yield func(Value, error) bool) {
		p, _ := q.program()
		in := p.input
		in.MaxMemory = budget.MemoryLimit(in.MaxMemory, q.options.Files.collection.Size)
		if !inPieces || !p.Main.Body.Long {
			items, err := p.Eval(ctx, &in)
			yield(Value{items: items, isXPath3: true}, q.worded(err))
		} else if err := p.Stream(ctx, &in, func(piece types.Sequence) bool {
			return yield(Value{items: piece, isXPath3: true, isPiece: true}, nil)
		}); err != nil {
			yield(Value{}, q.worded(err))
		}
	}
}

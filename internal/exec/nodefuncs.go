package exec

import (
	"fmt"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

func (b *binder) nodeFunction(e *algebra.Expr, at shape) nodeSet {
	trace := b.open(func() string { return e.Text + "()" })
	switch e.Text {
	case "id":
		return b.closeNodes(trace, b.id(e.Args[0], at))
	case "closure":
		return b.closeNodes(trace, b.closure(e, at))
	}
	arg, f := b.nodes(e.Args[0], at), (*run).distinct
	set := nodeSet{shape: arg.shape}
	if e.Text == "lca" {
		f, set.shape = (*run).lca, shape{kinds: arg.shape.kinds | snapshot.Parents, rows: at.rows}
	}
	set.from = func(r *run, at posting, _ want) index.List { return f(r, arg.from(r, at, all)) }
	return b.closeNodes(trace, set)
}

func (b *binder) id(e *algebra.Expr, at shape) nodeSet {
	set := nodeSet{shape: b.identifiable()}
	if set.shape.rows = at.rows; e.Type == algebra.String {
		arg := b.text(e, at)
		set.from = func(r *run, at posting, _ want) index.List {
			ids, out := arg(r, at), r.buffer()
			r.spendUnless(r.doc.snapshot.HasIDs())
			*out = r.appendIdentified(*out, ids)
			return r.ordered(out)
		}
		return set
	}
	arg := b.textNodes(e, at)
	set.shape.rows = arg.shape.rows
	set.from = func(r *run, at posting, _ want) index.List { return r.identified(arg.from(r, at, all)) }
	if arg.over != nil {
		set.over = func(r *run, in index.List) index.List { return r.identified(arg.over(r, in)) }
	}
	return set
}

// identifiable returns the shape of the elements that may have an ID.
func (b *binder) identifiable() shape {
	if !b.rootShape().known || !b.canFollow() {
		return shape{kinds: snapshot.Elements}
	}
	ids := matcher{kinds: snapshot.Attributes, names: slices.Sorted(slices.Values(b.tree.IDNames()))}
	var paths []index.Path
	for _, e := range b.entries {
		if len(ids.names) > 0 && ids.matchesName(b.tree, e.Name) {
			paths = append(paths, e.Parent)
		}
	}
	slices.Sort(paths)
	return b.shapeOf(slices.Compact(paths))
}

func (r *run) identified(references index.List) index.List {
	if references.Len() == 0 {
		return references
	}
	r.spendUnless(r.doc.snapshot.HasIDs())
	out := r.buffer()
	r.anyNode(references, func(p posting) bool {
		*out = r.appendIdentified(*out, r.textOf(p))
		return false
	})
	return r.ordered(out)
}

func (r *run) appendIdentified(dst []posting, ids string) []posting {
	r.methods |= byIDIndex
	for id := range funcs.Tokens(ids) {
		r.spend(4)
		if p, ok := r.doc.snapshot.WithID(id); ok {
			dst = append(dst, p)
		}
	}
	return dst
}

func (r *run) distinct(nodes index.List) index.List {
	out, seen := r.buffer(), map[string]bool{}
	r.anyNode(nodes, func(p posting) bool {
		built := len(r.text)
		if text := r.textOf(p); !seen[text] {
			*out, seen[r.lastingText(text, built)] = append(*out, p), true
		}
		return false
	})
	return index.Sorted(*out)
}

// lca needs only the first node and the last: the others lie between them.
func (r *run) lca(nodes index.List) index.List {
	if nodes.Len() < 2 {
		return nodes
	}
	last := r.nth(nodes, want{1, lastEnd}).First()
	common := r.order.LCA(nodes.First().Label, last.Label)
	return r.single(posting{Label: common, Node: r.order.Node(common)})
}

// closure applies its step to each wave of new nodes as a set, until none is new.
func (b *binder) closure(e *algebra.Expr, at shape) nodeSet {
	start := b.nodes(e.Args[0], at)
	step := inLoop(b, func() nodeSet { return b.nodes(e.Args[1], anything) })
	over := step.over
	if over == nil {
		over = func(r *run, in index.List) index.List {
			return r.gather(in, func(at posting) index.List { return step.from(r, at, all) })
		}
	}
	reach := func(r *run, wave index.List) index.List {
		position, size := r.position, r.size
		r.position, r.size = 1, 1
		out, seen := r.buffer(), map[posting]bool{}
		for m := r.mark(); wave.Len() > 0; r.release(m) {
			found := len(*out)
			for _, p := range snapshot.Flatten(over(r, wave)) {
				if r.spend(2); !seen[p] {
					*out, seen[p] = append(*out, p), true
				}
			}
			wave = index.Sorted((*out)[found:])
		}
		r.position, r.size = position, size
		return r.ordered(out)
	}
	set := nodeSet{shape: shape{kinds: step.shape.kinds, rows: start.shape.rows}}
	set.from = func(r *run, at posting, _ want) index.List { return reach(r, start.from(r, at, all)) }
	return set
}

// A FunctionError is the error that a caller's function returned.
type FunctionError struct {
	Name   string // of the function
	Offset int    // of the call, in bytes from the start of the expression
	Err    error
}

func (e *FunctionError) Error() string {
	return fmt.Sprintf("xpath: offset %d: %s(): %v", e.Offset, e.Name, e.Err)
}

// Unwrap returns the function's own error.
func (e *FunctionError) Unwrap() error { return e.Err }

func (b *binder) custom(e *algebra.Expr, at shape) scalar[Value] {
	f, args := b.options.Functions[e.Text], bindAll(e.Args, at, b.value)
	return func(r *run, at posting) Value {
		m, values := r.mark(), make([]Value, len(args))
		for i, arg := range args {
			values[i] = arg(r, at)
		}
		r.release(m)
		v, err := r.call(f, values)
		if err != nil {
			panic(failure{&FunctionError{e.Text, e.Offset, err}})
		}
		if doc := v.first.doc; doc != nil && doc != r.doc {
			fail(parser.BadArgument, e.Offset, "%s() returned nodes of another document", e.Text)
		}
		return v
	}
}

func (r *run) call(f Function, args []Value) (Value, error) {
	if r.calling != nil {
		r.calling.Lock()
		defer r.calling.Unlock()
	}
	r.checkpoint() // there is no telling how long a call takes
	return f(r.ctx, args)
}

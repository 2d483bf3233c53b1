package exec

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// EvalEach runs the program at each node of a set, as batches of one evaluation. An
// error comes after the values of the nodes before its own, and is the last.
func (p *Program) EvalEach(ctx context.Context, rows xdm.Value, in *Input) iter.Seq2[xdm.Value, error] {
	return func(yield func(xdm.Value, error) bool) {
		doc := rows.First().Document()
		if doc == nil {
			return
		}
		// Under RootAtContext, / would differ within a batch.
		if rows.Len() <= doc.Tuning().Few || p.options.RootAtContext {
			for n := range rows.Nodes {
				var v xdm.Value
				if err := p.Eval(ctx, n, in, &v); !yield(v, err) || err != nil {
					return
				}
			}
			return
		}
		r := p.newRun(cmp.Or(ctx, context.Background()), doc, in, nil)
		defer r.finish()
		var contexts []posting
		var cuts []int32
		if err := r.attemptGuarded(r.Memory, func() {
			r.Checkpoint()
			contexts = r.flatten(r.imported(rows))
			r.start[0] = contexts[0]
			r.begin(r.bind(r.pathsOf(contexts), true))
			cuts, r.foresight = r.cuts(r.plan.Root.Scope, contexts), 0
		}); err != nil {
			yield(xdm.Value{}, r.worded(err))
			return
		}
		for i := 1; i < len(cuts) && r.each(contexts[cuts[i-1]:cuts[i]], yield); i++ {
		}
	}
}

// each yields the values for some contexts, and reports whether to go on. If they
// fail, it tries each half in turn.
func (r *run) each(contexts []posting, yield func(xdm.Value, error) bool) bool {
	m, ceiling := r.mark(), r.Memory
	if len(contexts) > 1 {
		ceiling = r.ceilingFor(shareFor(r.plan.Root.Scope))
	}
	var values []xdm.Value
	err := r.attemptGuarded(ceiling, func() {
		r.Checkpoint()
		values = r.values(r.plan.Root.Args[0], batch{size: len(contexts), nodes: contexts})
	})
	r.release(m)
	switch half := len(contexts) / 2; {
	case err == nil:
		return !slices.ContainsFunc(values, func(v xdm.Value) bool { return !yield(r.doc.Own(v), nil) })
	case half > 0 && r.Context.Err() == nil && !r.abandoned.Load():
		return r.each(contexts[:half], yield) && r.each(contexts[half:], yield)
	}
	yield(xdm.Value{}, r.worded(err))
	return false
}

// attemptGuarded is attempt on a document that may be mapped. A run that meets damage is not used again.
func (r *run) attemptGuarded(ceiling int64, work func()) (err error) {
	memory := r.tree.Memory()
	defer func() {
		if memory.Damage() != nil {
			r.abandoned.Store(true)
		}
	}()
	defer memory.Guard().Catch(&err)
	return r.attempt(ceiling, work)
}

// pathsOf returns the paths of some nodes, ascending, or nil if they have none.
func (r *run) pathsOf(nodes []posting) []summary.Path {
	if r.sawNamespaces.Load() || r.program.options.JoinsOnly {
		return nil
	}
	r.needSummary()
	// The latest node on each level, which is usually the next one's ancestor too.
	type known struct {
		node labels.NodeID
		path summary.Path
	}
	levels := []known{{0, summary.Root}}
	var pathOf func(n labels.NodeID, level int) summary.Path
	pathOf = func(n labels.NodeID, level int) summary.Path {
		for len(levels) <= level {
			levels = append(levels, known{node: labels.None})
		}
		r.Spend(stepCost)
		if levels[level].node != n {
			path := r.snapshot.ChildPath(pathOf(r.tree.Parent(n), level-1), n)
			levels[level] = known{n, path}
		}
		return levels[level].path
	}
	seen := map[summary.Path]bool{}
	var paths []summary.Path
	for _, p := range nodes {
		if path := pathOf(p.Node, r.order.Level(p.Label)); !seen[path] {
			seen[path], paths = true, append(paths, path)
		}
	}
	slices.Sort(paths)
	return paths
}

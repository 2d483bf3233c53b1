package physical

import (
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/parser"
)

// Some predicates ask only about the names of a node and its ancestors, as
// [self::a or self::b], [starts-with(name(), 'x')] and [not(ancestor::c)] do. All
// the nodes on one path then answer alike, so the binder asks one node of each
// path, and the step reads the list of just the paths that pass.

// maxClimbed bounds the work of asking all the paths, each of which may climb to the root.
const maxClimbed = 1 << 18

// decideByPath returns the shape that a step's predicates of that kind leave, and
// the other predicates.
func (b *binder) decideByPath(to shape, predicates []*algebra.Expr) (shape, []*algebra.Expr) {
	if !to.known || len(to.paths) == 0 {
		return to, predicates
	}
	var others []*algebra.Expr
	for i, e := range predicates {
		if e.Positional() {
			return to, append(others, predicates[i:]...)
		}
		if e.Uses != 0 && readsOnlyNames(e, maxClimbs) && b.canFollow() && b.depthOfAll(to.paths) <= maxClimbed {
			if passed := b.shapeOf(b.passing(e, to.paths)); passed.exact || passed.Kinds == 0 {
				passed.rows, passed.whole = to.rows*float64(passed.Total)/float64(max(to.Total, 1)), to.whole
				to = passed
				continue
			}
		}
		others = append(others, e)
	}
	return to, others
}

// depthOfAll returns the sum of some paths' lengths.
func (b *binder) depthOfAll(paths []summary.Path) (sum int) {
	depths := make([]int, len(b.entries))
	for p, e := range b.entries[1:] {
		depths[p+1] = depths[e.Parent] + 1
	}
	for _, p := range paths {
		sum += depths[p]
	}
	return sum
}

func (b *binder) passing(e *algebra.Expr, paths []summary.Path) (passed []summary.Path) {
	test := Bind(Request{Expr: e, Mode: Walked, Meter: b.Meter})
	walks := test.Walks(b.Snapshot.Tree, b.Meter)
	for _, p := range paths {
		if b.Holds(test.Root, walks, b.Snapshot.Sample(p)) {
			passed = append(passed, p)
		}
	}
	return passed
}

// maxClimbs bounds the nesting of climbs, which the walker repeats.
const maxClimbs = 1

// readsOnlyNames reports whether a scalar depends on nothing but the names of
// the context node and its ancestors, and cannot fail.
func readsOnlyNames(e *algebra.Expr, climbs int) bool {
	switch {
	case e.Type == algebra.NodeSet, e.Op == algebra.OpVariable, e.Fallible, e.Calls(funcs.Lang):
		return false
	case e.Op == algebra.OpCall && e.Func.Flags != 0 && e.Type == algebra.String: // replace() can refuse its constants
		return false
	case e.Op == algebra.OpCall && len(e.Args) == 1 && e.Args[0].Type == algebra.NodeSet:
		return (e.Calls(funcs.ToBoolean) || e.Calls(funcs.Count) || e.Func.OfName != nil) && staysOnPath(e.Args[0], climbs)
	}
	return every(e.Args, func(arg *algebra.Expr) bool { return readsOnlyNames(arg, climbs) })
}

// staysOnPath reports whether a node-set is chosen, by name, from the context
// node and its ancestors.
func staysOnPath(e *algebra.Expr, climbs int) bool {
	if e.Op != algebra.OpContext && e.Op != algebra.OpPath && e.Op != algebra.OpUnion {
		return false
	}
	if !every(e.Args, func(arg *algebra.Expr) bool {
		return staysOnPath(arg, climbs) && (e.Op == algebra.OpUnion || arg.Op == algebra.OpContext)
	}) {
		return false
	}
	return every(e.Steps, func(s algebra.Step) bool {
		if s.Axis == parser.Ancestor || s.Axis == parser.AncestorOrSelf {
			climbs--
		} else if s.Axis != parser.Self && s.Axis != parser.Parent {
			return false
		}
		return climbs >= 0 && every(s.Predicates, func(p *algebra.Expr) bool { return readsOnlyNames(p, climbs) })
	})
}

func every[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !test(x) })
}

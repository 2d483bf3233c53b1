package physical

import (
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// A region is a set of the five parts into which a context node divides its document.
type region uint8

const (
	ancestors region = 1 << iota
	preceding
	self
	descendants // attributes and namespace nodes too
	following
	everywhere = 1<<iota - 1
)

var axisRegions = [...]region{
	parser.Child: descendants, parser.Descendant: descendants, parser.Attribute: descendants, parser.Namespace: descendants,
	parser.Parent: ancestors, parser.Ancestor: ancestors, parser.AncestorOrSelf: ancestors | self,
	parser.Self: self, parser.DescendantOrSelf: self | descendants,
	parser.FollowingSibling: following, parser.Following: following, parser.PrecedingSibling: preceding, parser.Preceding: preceding,
}

// regionOf returns the parts in which a node-set may have nodes.
func regionOf(e *algebra.Expr) region {
	switch {
	case e.Op == algebra.OpContext:
		return self
	case e.Op != algebra.OpPath || e.Args[0].Op != algebra.OpContext:
		return everywhere
	}
	// Only these three hold the whole subtree of each of their nodes.
	first, closed := axisRegions[e.Steps[0].Axis], preceding|descendants|following
	if len(e.Steps) > 1 && (first&^closed != 0 || !every(e.Steps[1:], func(s algebra.Step) bool { return isDownward(s.Axis) })) {
		return everywhere
	}
	return first
}

// isDisjointUnion is true of a union such as preceding::* | ancestor::*, whose sides
// can have no node in common.
func isDisjointUnion(e *algebra.Expr) bool {
	var taken region
	return e.Op == algebra.OpUnion && every(e.Args, func(side *algebra.Expr) bool {
		own := regionOf(side)
		free := own&taken == 0
		taken |= own
		return free
	})
}

func sumOfCounts(sets []*algebra.Expr) *algebra.Expr {
	sum := algebra.Expr{Op: algebra.OpArithmetic, Type: algebra.Number, Operators: slices.Repeat([]parser.Operator{parser.Add}, len(sets)-1)}
	for _, set := range sets {
		sum.Args = append(sum.Args, algebra.Call(funcs.Count.Function(), set.Offset, set))
	}
	return algebra.New(sum)
}

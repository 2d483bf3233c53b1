package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

func (b *binder) comparison(e *algebra.Expr, at shape) *filter {
	left, op, right := e.Args[0], e.Operators[0], e.Args[1]
	isShared := b.isShared
	if op != parser.NotEqual && right.Type == algebra.NodeSet { // a line serves more nodes than a pivot
		isShared = func(e *algebra.Expr) bool { return b.isShared(e) && !leadsAlongLine(e) }
	}
	var q equality
	f := new(filter)
	switch {
	case left.Type != algebra.NodeSet:
		f.holds = b.compareScalars(left, op, right, at)
	case isShared(left) && !isShared(right):
		f.holds = b.compareWithDigest(left, op, right, at)
	case right.Type == algebra.Number:
		q.number = b.number(right, at)
		f = someValue(b, numberDomain, left, at, q.number, func(x, y float64) bool { return compareNumbers(x, op, y) }, nil)
	case right.Type == algebra.String:
		q.text = b.text(right, at)
		f = someValue(b, textDomain, left, at, q.text,
			func(x, y string) bool { return (x == y) == (op == parser.Equal) },
			func(r *run, p posting, y string) bool { return r.hasText(p, y) == (op == parser.Equal) })
	case !isShared(right):
		f.holds = b.compareSets(left, op, right, at)
	default:
		q.nodes = b.digest(right, at, op, !isEquality(op))
		f = b.someInDigest(left, at, op, q.nodes, func(x float64, d *digest) bool { return d.hasNumber(x, op) })
	}
	if f.cost, f.share = byNode, guessedShare; op == parser.Equal {
		f.share = equalityShare
	}
	if right.Uses != 0 {
		f.keep = nil
	}
	if left.Op == algebra.OpContext && op == parser.Equal && right.Uses == 0 {
		q.filter.holds, f.equals = f.holds, &q
	}
	return f
}

// isShared reports whether many context nodes give e one value.
func (b *binder) isShared(e *algebra.Expr) bool {
	_, hasPivot := b.pivotOf(e)
	return e.Uses == 0 || hasPivot
}

func isEquality(op parser.Operator) bool { return op == parser.Equal || op == parser.NotEqual }

func compareNumbers(x float64, op parser.Operator, y float64) bool {
	switch op {
	case parser.Equal:
		return x == y
	case parser.NotEqual:
		return x != y
	case parser.Less:
		return x < y
	case parser.LessOrEqual:
		return x <= y
	case parser.Greater:
		return x > y
	}
	return x >= y
}

func (b *binder) compareScalars(left *algebra.Expr, op parser.Operator, right *algebra.Expr, at shape) boolean {
	equal := op == parser.Equal
	switch left.Type {
	case algebra.Number:
		x, y := b.number(left, at), b.number(right, at)
		return func(r *run, at posting) bool { return compareNumbers(x(r, at), op, y(r, at)) }
	case algebra.String:
		x, y := b.text(left, at), b.text(right, at)
		return func(r *run, at posting) bool { return (x(r, at) == y(r, at)) == equal }
	}
	x, y := b.filter(left, at).holds, b.filter(right, at).holds
	return func(r *run, at posting) bool { return (x(r, at) == y(r, at)) == equal }
}

// someValue binds "the value of some node of e passes the test against the other
// value". testNode, if not nil, is a quicker way than to read a node's value first.
// The filter's keep is right only if the other value does not depend on the context.
func someValue[V, T any](b *binder, in *domain[V], e *algebra.Expr, at shape, other scalar[T], test func(V, T) bool, testNode func(*run, posting, T) bool) *filter {
	if testNode == nil {
		testNode = func(r *run, p posting, y T) bool { return test(in.node(r, p), y) }
	}
	set := b.textNodes(e, at)
	plain, scanner := someNode(set, other, testNode), b.scanner(e, &set, in.reading)
	if scanner == nil {
		return &filter{holds: plain}
	}
	f, wide := new(filter), set.wide
	if e.Op == algebra.OpContext {
		f.keep = keepByColumn(in, scanner, other, test, f)
	}
	f.holds = func(r *run, at posting) bool {
		xs, ok := in.values(scanner, r, at)
		switch {
		case !ok || wide && len(xs) > fewValues:
			return plain(r, at)
		case len(xs) == 0:
			return false
		}
		r.spend(len(xs))
		y := other(r, at)
		for _, x := range xs {
			if test(x, y) {
				return true
			}
		}
		return false
	}
	return f
}

func someNode[T any](nodes nodeSet, other scalar[T], test func(*run, posting, T) bool) boolean {
	if node := nodes.sole; node != nil {
		return func(r *run, at posting) bool {
			p, found := node(r, at)
			return found && test(r, p, other(r, at))
		}
	}
	return tryingFewFirst(nodes.wide, func(r *run, at posting, w want) (holds, sawAll bool) {
		xs := nodes.from(r, at, w)
		if xs.Len() == 0 {
			return false, true
		}
		y := other(r, at)
		return r.anyNode(xs, func(p posting) bool { return test(r, p, y) }), xs.Len() < w.most()
	})
}

// tryingFewFirst binds a test that holds if it does for some of the nodes. With
// a wide set, the nearest nodes often settle it.
func tryingFewFirst(wide bool, try func(*run, posting, want) (holds, sawAll bool)) boolean {
	wants := []want{{16, nearEnd}, {256, nearEnd}, {4096, nearEnd}, all}
	if !wide {
		wants = wants[len(wants)-1:]
	}
	return func(r *run, at posting) bool {
		for _, w := range wants {
			if holds, sawAll := try(r, at, w); holds || sawAll {
				return holds
			}
		}
		return false
	}
}

// compareWithDigest binds a comparison of a shared set with a value that is not.
func (b *binder) compareWithDigest(set *algebra.Expr, op parser.Operator, other *algebra.Expr, at shape) boolean {
	numeric := other.Type == algebra.Number || !isEquality(op)
	d := b.digest(set, at, op, numeric)
	holds := func(d *digest, y float64) bool {
		if isEquality(op) {
			return d.hasNumber(y, op)
		}
		return compareNumbers(d.least, op, y) || compareNumbers(d.most, op, y)
	}
	switch other.Type {
	case algebra.String:
		y := b.text(other, at)
		return func(r *run, at posting) bool { return d(r, at).hasText(y(r, at), op) }
	case algebra.Number:
		y := b.number(other, at)
		return func(r *run, at posting) bool { return holds(d(r, at), y(r, at)) }
	}
	return b.someInDigest(other, at, op, d, func(y float64, d *digest) bool { return holds(d, y) }).holds
}

// someInDigest binds a comparison of a set with the digest of another.
func (b *binder) someInDigest(e *algebra.Expr, at shape, op parser.Operator, d scalar[*digest], inequality func(float64, *digest) bool) *filter {
	if isEquality(op) {
		return someValue(b, textDomain, e, at, d, func(x string, d *digest) bool { return d.hasText(x, op) }, nil)
	}
	return someValue(b, numberDomain, e, at, d, inequality, nil)
}

// compareSets binds a comparison of two sets that both depend on the context.
func (b *binder) compareSets(left *algebra.Expr, op parser.Operator, right *algebra.Expr, at shape) boolean {
	lefts, rights := b.textNodes(left, at), b.textNodes(right, at)
	plain := b.compareNodes(left, lefts, op, right, rights)
	if isEquality(op) {
		x, y := b.scanner(left, &lefts, asTexts), b.scanner(right, &rights, asTexts)
		return compareColumns(textDomain, x, y, func(x, y string) bool { return (x == y) == (op == parser.Equal) }, plain)
	}
	x, y := b.scanner(left, &lefts, asNumbers), b.scanner(right, &rights, asNumbers)
	return compareColumns(numberDomain, x, y, func(x, y float64) bool { return compareNumbers(x, op, y) }, plain)
}

// maxPairs is the most pairs of values that are sooner tried than digested.
const maxPairs = fewValues * fewValues

func compareColumns[V any](in *domain[V], left, right *scanner, test func(x, y V) bool, plain boolean) boolean {
	if left == nil || right == nil {
		return plain
	}
	return func(r *run, at posting) bool {
		xs, hasLeft := in.values(left, r, at)
		ys, hasRight := in.values(right, r, at)
		if !hasLeft || !hasRight || int64(len(xs))*int64(len(ys)) > maxPairs {
			return plain(r, at)
		}
		r.spend(len(xs) * len(ys))
		for _, x := range xs[:min(len(xs), maxPairs)] { // there may be many, if there is no y
			for _, y := range ys {
				if test(x, y) {
					return true
				}
			}
		}
		return false
	}
}

func (b *binder) compareNodes(left *algebra.Expr, lefts nodeSet, op parser.Operator, right *algebra.Expr, rights nodeSet) boolean {
	if lefts.sole != nil && rights.sole != nil {
		return compareSoles(lefts.sole, op, rights.sole)
	}
	plain := tryingFewFirst(lefts.wide || rights.wide, func(r *run, at posting, w want) (holds, sawAll bool) {
		xs := lefts.from(r, at, w)
		if xs.Len() == 0 {
			return false, true
		}
		ys := rights.from(r, at, w)
		return r.somePair(xs, op, ys), max(xs.Len(), ys.Len()) < w.most()
	})
	var forward, mirrored inequality
	if !isEquality(op) {
		forward = func(x, y float64) bool { return compareNumbers(x, op, y) }
		mirrored = func(x, y float64) bool { return compareNumbers(y, op, x) }
	}
	switch {
	case op == parser.NotEqual || !b.remembers():
	case leadsAlongLine(right):
		return b.joinAlongLine(lefts, forward, rights.steps, plain)
	case leadsAlongLine(left):
		return b.joinAlongLine(rights, mirrored, lefts.steps, plain)
	}
	return plain
}

func compareSoles(left sole, op parser.Operator, right sole) boolean {
	return func(r *run, at posting) bool {
		x, found := left(r, at)
		if !found {
			return false
		}
		switch y, found := right(r, at); {
		case !found:
			return false
		case isEquality(op):
			return r.hasText(x, r.textOf(y)) == (op == parser.Equal)
		default:
			return compareNumbers(r.numberOf(x), op, r.numberOf(y))
		}
	}
}

func (r *run) somePair(xs index.List, op parser.Operator, ys index.List) bool {
	var d digest
	if !isEquality(op) {
		d.takeNumbers(r, ys, op)
		return r.anyNode(xs, func(p posting) bool { return d.hasNumber(r.numberOf(p), op) })
	}
	long, short := xs, ys
	if short.Len() > long.Len() {
		long, short = short, long
	}
	if short.Len() > fewValues {
		d.takeTexts(r, short, op)
		return r.anyNode(long, func(p posting) bool { return d.hasText(r.textOf(p), op) })
	}
	return r.anyNode(short, func(p posting) bool {
		y := r.textOf(p)
		return r.anyNode(long, func(p posting) bool { return r.hasText(p, y) == (op == parser.Equal) })
	})
}

// anyNode reports whether some node passes a test of its text.
func (r *run) anyNode(l index.List, test func(posting) bool) bool {
	m, nodes := r.mark(), snapshot.Flatten(l)
	for i, p := range nodes {
		if r.readAheadAt(nodes, i); test(p) {
			return true
		}
		r.release(m)
		r.spend(1)
	}
	return false
}

package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

// positions are predicates that count positions within each context's group.
//
// The first of them often says how much of a group matters, and then no more of
// it is fetched: [3] and [last() - 2] are an offset from one end, and
// [position() <= 5] is a limit.
type positions struct {
	offset  number // counts from 1; it stands for the first predicate
	fromFar bool   // the offset counts from the far end of the axis
	limit   number // no later position passes the first predicate
	counted []counted
	// skipsNear says that all pass but the nearest few, as in [position() > 1].
	skipsNear bool
	share     float64
}

// A counted predicate has one of two forms.
type counted struct {
	// position() op bound, where the bound depends on nothing but last().
	op    parser.Operator
	bound number
	// Any other.
	holds boolean
}

func (b *binder) positions(exprs []*algebra.Expr, at shape) *positions {
	p := &positions{share: guessedShare}
	op, x := positionAgainst(exprs[0])
	switch {
	case x == nil || x.Op == algebra.OpNumber && op != parser.Equal:
		if last := lastPassing(exprs[0]); last < math.MaxInt32 && exprs[0].Uses&algebra.Size == 0 {
			p.limit, p.share = constant(last), 0
		}
	case op == parser.Equal && x.Uses == 0:
		p.offset = b.number(x, at)
	case op == parser.Equal && x.Calls("last"):
		p.offset, p.fromFar = constant(1.0), true
	case op == parser.Equal && len(x.Operators) == 1 && x.Operators[0] == parser.Subtract &&
		x.Args[0].Calls("last") && x.Args[1].Op == algebra.OpNumber && isPosition(x.Args[1].Number):
		p.offset, p.fromFar = constant(x.Args[1].Number+1), true
	case (op == parser.Less || op == parser.LessOrEqual) && x.Op == algebra.OpVariable:
		p.limit, p.share = b.number(x, at), 0
	}
	if p.offset != nil {
		exprs, p.share = exprs[1:], 0
	}
	for _, e := range exprs {
		if op, x := positionAgainst(e); x != nil && op != parser.NotEqual && x.Uses&^algebra.Size == 0 {
			if p.counted = append(p.counted, counted{op: op, bound: b.number(x, at)}); op == parser.Equal {
				p.share = 0
			}
			p.skipsNear = len(exprs) == 1 && p.offset == nil && x.Uses == 0 && (op == parser.Greater || op == parser.GreaterOrEqual)
		} else {
			p.counted = append(p.counted, counted{holds: b.filter(e, at).holds})
		}
	}
	return p
}

// lastPassing returns a position after which none can pass a predicate, or +Inf.
func lastPassing(e *algebra.Expr) float64 {
	last := math.Inf(1)
	switch op, x := positionAgainst(e); {
	case e.Op == algebra.OpAnd:
		for _, term := range e.Args {
			last = min(last, lastPassing(term))
		}
	case e.Op == algebra.OpOr:
		last = 0
		for _, term := range e.Args {
			last = max(last, lastPassing(term))
		}
	case x != nil && x.Op == algebra.OpNumber && (op == parser.Equal || op == parser.Less || op == parser.LessOrEqual):
		last = x.Number
	}
	return last
}

// positionAgainst takes apart a comparison of position() with a number.
func positionAgainst(e *algebra.Expr) (parser.Operator, *algebra.Expr) {
	if e.Op != algebra.OpCompare || !e.Args[0].Calls("position") {
		return 0, nil
	}
	return e.Operators[0], e.Args[1]
}

func isPosition(f float64) bool { return f >= 1 && f <= math.MaxInt32 && f == math.Trunc(f) }

// choose returns the nodes that pass, of a group that take gives as wanted.
func (p *positions) choose(r *run, reverse bool, take func(want) index.List) index.List {
	var group index.List
	near := end(oneIf(reverse))
	switch {
	case p.offset != nil:
		offset := p.offset(r, r.start)
		if !isPosition(offset) {
			return group
		}
		w := want{int(offset), end(oneIf(reverse != p.fromFar))}
		group = r.nth(take(w), w)
	case p.limit != nil:
		if limit := p.limit(r, r.start); limit >= 1 {
			w := want{int(min(limit, math.MaxInt32)), near}
			group = r.trim(take(w), w)
		}
	default:
		group = take(want{0, near})
	}
	if len(p.counted) == 0 {
		return group
	}
	position, size := r.position, r.size
	for _, c := range p.counted {
		if r.size = group.Len(); r.size == 0 {
			break
		}
		if c.holds != nil {
			group = r.keepCounting(c.holds, group, reverse)
		} else {
			group = r.keepPositions(group, c.op, c.bound(r, group.First()), reverse)
		}
	}
	r.position, r.size = position, size
	return group
}

// keepPositions returns the nodes of a group for which position() op bound holds.
func (r *run) keepPositions(group index.List, op parser.Operator, bound float64, reverse bool) index.List {
	start, length := passingPositions(group.Len(), op, bound, reverse)
	if length == 0 {
		return index.List{}
	}
	return r.part(group, start, length)
}

// passingPositions returns the part of a group for which position() op bound holds.
func passingPositions(count int, op parser.Operator, bound float64, reverse bool) (start, length int) {
	size := float64(count)
	first, last := 1.0, size
	switch op {
	case parser.Greater:
		first = math.Floor(bound) + 1
	case parser.GreaterOrEqual:
		first = math.Ceil(bound)
	case parser.Less:
		last = math.Ceil(bound) - 1
	case parser.LessOrEqual:
		last = math.Floor(bound)
	default:
		first, last = math.Ceil(bound), math.Floor(bound)
	}
	if first, last = max(first, 1), min(last, size); math.IsNaN(bound) || first > last {
		return 0, 0
	}
	if reverse {
		first, last = size+1-last, size+1-first
	}
	return int(first) - 1, int(last-first) + 1
}

// keepsARange reports whether the predicates look at nothing but positions, and
// pass an unbroken range of them.
func (p *positions) keepsARange() bool {
	return !slices.ContainsFunc(p.counted, func(c counted) bool { return c.holds != nil })
}

// narrow is choose for a group that is a range of a list, if keepsARange.
func (p *positions) narrow(r *run, start, end int, reverse bool) (int, int) {
	if p.offset != nil {
		offset := p.offset(r, r.start)
		switch {
		case !isPosition(offset) || int(offset) > end-start:
			return start, start
		case reverse != p.fromFar:
			start = end - int(offset)
		default:
			start += int(offset) - 1
		}
		end = start + 1
	}
	size := r.size
	for _, c := range p.counted {
		if r.size = end - start; r.size == 0 {
			break
		}
		skipped, length := passingPositions(r.size, c.op, c.bound(r, r.start), reverse)
		start, end = start+skipped, start+skipped+length
	}
	r.size = size
	return start, end
}

func (r *run) keepCounting(holds boolean, group index.List, reverse bool) index.List {
	out, size := r.buffer(), group.Len()
	m, looping := r.mark(), r.looping
	r.looping = looping || size > 1
	for i, p := range snapshot.Flatten(group) {
		if r.position = i + 1; reverse {
			r.position = size - i
		}
		if holds(r, p) {
			*out = append(*out, p)
		}
		r.release(m)
		r.spend(1)
	}
	r.looping = looping
	return index.Sorted(*out)
}

// nth returns the last node that a want covers, alone, or nothing if l is shorter.
func (r *run) nth(l index.List, w want) index.List {
	switch {
	case l.Len() < w.limit:
		return index.List{}
	case w.end == lastEnd:
		return r.part(l, l.Len()-w.limit, 1)
	}
	return r.part(l, w.limit-1, 1)
}

// trim returns no more of l than is wanted.
func (r *run) trim(l index.List, w want) index.List {
	switch {
	case w.limit == 0 || l.Len() <= w.limit:
		return l
	case w.end == lastEnd:
		return r.part(l, l.Len()-w.limit, w.limit)
	}
	return r.part(l, 0, w.limit)
}

func (r *run) part(l index.List, start, length int) index.List {
	if run, ok := l.Contiguous(); ok {
		return index.Sorted(run[start : start+length])
	}
	from := r.cursor(l)
	from.Move(start)
	to := from
	to.Move(length)
	return l.Between(&from, &to)
}

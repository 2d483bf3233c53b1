package exec

import (
	"errors"
	"math"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/physical"
)

// A batch may need far more memory than any one of its contexts: a long string for each,
// say. This file makes such a batch smaller, so that only a context can pass the limit.

// The shares of the free memory, as divisors, that a batch may use before it is
// halved. Halving contexts that share work repeats that work.
const (
	shareOfFew  = 32
	shareOfMany = 4
)

func shareFor(scope int) int64 {
	if scope == physical.Local {
		return shareOfFew
	}
	return shareOfMany
}

func (r *run) ceilingFor(share int64) int64 { return r.Used() + (r.Memory-r.Used())/share }

// halving calls do for the contexts from start up to end or, if that needs too much
// memory, for each half of them in turn. do must have no effect until it is sure to
// finish. Only the scratch of a call for all the contexts outlives it.
func (r *run) halving(start, end int, share int64, do func(start, end int)) {
	// A batch inside another with no more room leaves the halving to that, or nested
	// retries would multiply.
	ceiling := r.ceilingFor(share)
	if end-start == 1 || ceiling >= r.Ceiling {
		do(start, end)
		return
	}
	m := r.mark()
	err := r.attempt(ceiling, func() { do(start, end) })
	if err == nil {
		return
	}
	if !errors.Is(err, budget.ErrOverflow) && !errors.Is(err, budget.ErrMemory) {
		budget.Abort(err)
	}
	middle := start + (end-start)/2
	for _, half := range [...][2]int{{start, middle}, {middle, end}} {
		r.release(m)
		r.halving(half[0], half[1], share, do)
	}
	r.release(m)
}

// attempt does something under another ceiling of memory, and returns what ended it, if anything.
func (r *run) attempt(ceiling int64, do func()) (err error) {
	outer := r.Ceiling
	r.Ceiling = ceiling
	defer func() { r.Ceiling = outer }()
	defer budget.Catch(&err)
	do()
	return nil
}

// affordable returns a count of items that may be too large for an int32, if it is not.
func (r *run) affordable(count int64) int {
	if count > math.MaxInt32 {
		budget.Abort(budget.ErrMemory)
	}
	return int(count)
}

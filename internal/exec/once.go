package exec

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
)

// A cell holds what does not depend on the context, from when a run first needs it
// until the evaluation ends.
type cell struct {
	state  cellState
	vector funcs.Vector
	nodes  index.List

	// Of a Lookup: the nodes that it must compare itself, or that it is no use.
	maybe   index.List
	tooMany bool

	// Of a node-set that is compared: the hash table of its values.
	hashed  cellState
	texts   *hashTable[string]
	numbers *hashTable[float64]
}

type cellState struct {
	done    atomic.Bool
	filling sync.Mutex
	err     error
}

// fill runs compute on c, unless some run has.
func (r *run) fill(state *cellState, c *cell, compute func(*cell)) *cell {
	if !state.done.Load() {
		r.fillNow(state, c, compute)
	}
	if state.err != nil {
		budget.Abort(state.err)
	}
	return c
}

func (r *run) fillNow(state *cellState, c *cell, compute func(*cell)) {
	state.filling.Lock()
	defer state.filling.Unlock()
	if state.done.Load() {
		return
	}
	// It is no part of the batch that happens to need it first.
	state.err = r.attempt(r.Memory, func() {
		defer r.release(r.mark())
		compute(c)
	})
	state.done.Store(true)
}

// once returns the cell with the value of a Once.
func (r *run) once(op *operator) *cell {
	c := &r.cells[op.Slot]
	return r.fill(&c.state, c, func(c *cell) {
		switch arg := op.Args[0]; op.Type() {
		case algebra.NodeSet:
			c.nodes = r.lasting(r.nodes(arg, r.atStart(), 0))
		case algebra.String:
			c.vector.Texts = []string{r.lastingText(r.vector(arg, r.atStart()).Texts[0])}
		case algebra.Number:
			c.vector.Numbers = []float64{r.vector(arg, r.atStart()).Numbers[0]}
		default:
			c.vector.Booleans = []bool{r.vector(arg, r.atStart()).Booleans[0]}
		}
	})
}

// lastingText returns a string that holds until the evaluation ends.
func (r *run) lastingText(s string) string {
	if r.IsScratch(s) {
		r.Hold(int64(len(s)))
	}
	return r.Lasting(s)
}

// Package budget counts the work and the memory of an evaluation, and ends it
// when its context is cancelled or its memory is used up.
//
// Work is counted, never timed, so a choice that rests on it is the same on every
// machine. An evaluation ends by a panic, which [Catch] turns into an error: a
// check after each call would cost the inner loops more than their work.
package budget

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/mapped"
)

const (
	// checkpointWork is the work between two looks at the context. A unit is one
	// step of an inner loop, so this is well under a millisecond.
	checkpointWork = 1 << 15
	// bytesPerWork makes a pass over text count like a pass over nodes.
	bytesPerWork = 16
)

// The errors that end a part of an evaluation, which then goes on another way.
var (
	ErrOutOfFuel = errors.New("the work passed its ration")
	ErrOverflow  = errors.New("the batch passed its share of memory")
)

// ErrMemory ends an evaluation that needs more than its limit.
var ErrMemory = errors.New("the evaluation passed its memory limit")

type failure struct{ err error }

// Abort ends the evaluation with an error.
func Abort(err error) { panic(failure{err}) }

// Catch, when deferred, stores the error of an [Abort]. Any other panic goes on.
func Catch(err *error) {
	switch recovered := recover().(type) {
	case nil:
	case failure:
		*err = recovered.err
	default:
		panic(recovered)
	}
}

// A Budget is what the goroutines of one evaluation share.
type Budget struct {
	Context context.Context
	Memory  int64        // the limit, in bytes
	kept    atomic.Int64 // bytes that are held until the evaluation ends

	mapping   *mapped.Memory
	trustedTo int64 // the work after which that is verified
}

// Distrust has a long evaluation of a mapped document verify it, at a small part of what it has cost by then.
// So damage cannot keep it going for ever. A nil mapping ends that.
func (b *Budget) Distrust(mapping *mapped.Memory, nodes int) {
	const workPerNode = 32
	b.mapping, b.trustedTo = mapping, workPerNode*int64(nodes)
}

// Reset readies b for another evaluation.
func (b *Budget) Reset(ctx context.Context, memory int64) {
	b.Context, b.Memory = ctx, memory
	if b.kept.Load() != 0 {
		b.kept.Store(0)
	}
}

// A Meter counts what one goroutine spends of a budget.
type Meter struct {
	*Budget
	// Ceiling is the memory in use from which a charge ends in [ErrOverflow].
	Ceiling int64
	// BytesRead is the text that has been read.
	BytesRead int64

	credit   int   // work until the next checkpoint
	credited int64 // all the credit that it has been given
	rationed bool
	used     int64
	scratch  textScratch
}

// Start readies m for an evaluation.
func (m *Meter) Start(b *Budget) {
	m.Budget, m.Ceiling, m.BytesRead = b, b.Memory, 0
	m.credit, m.credited, m.rationed = checkpointWork, checkpointWork, false
	m.used, m.scratch.block = 0, m.scratch.block[:0]
}

// Ration makes work past an amount end in [ErrOutOfFuel].
func (m *Meter) Ration(fuel int) { m.credit, m.credited, m.rationed = fuel, m.Work()+int64(fuel), true }

// Unration undoes Ration.
func (m *Meter) Unration() { m.rationed = false }

// Work returns the work that has been spent.
func (m *Meter) Work() int64 { return m.credited - int64(m.credit) }

// Spend accounts for work.
func (m *Meter) Spend(work int) {
	m.credit -= work
	if m.credit < 0 {
		m.Checkpoint()
	}
}

// Read accounts for a pass over some text.
func (m *Meter) Read(bytes int) {
	m.BytesRead += int64(bytes)
	m.Spend(int(uint(bytes) / bytesPerWork))
}

// Absorb adds what another goroutine has spent, and has checked for itself.
func (m *Meter) Absorb(work, bytesRead int64) {
	m.credited, m.BytesRead = m.credited+work, m.BytesRead+bytesRead
}

// Checkpoint ends the evaluation if its context is done.
func (m *Meter) Checkpoint() {
	if m.rationed {
		Abort(ErrOutOfFuel)
	}
	m.credit, m.credited = checkpointWork, m.Work()+checkpointWork
	if runtime.GOARCH == "wasm" {
		runtime.Gosched() // nothing is preempted there, so whoever would cancel must be let in
	}
	if err := m.Context.Err(); err != nil {
		Abort(err)
	}
	if m.mapping != nil && m.Work() > m.trustedTo {
		if err := m.mapping.VerifyOnce(); err != nil {
			Abort(err)
		}
	}
}

// Used returns the bytes that have been charged and not released.
func (m *Meter) Used() int64 { return m.used }

// Assume counts as in use what another goroutine has charged, and holds for this one.
func (m *Meter) Assume(used int64) { m.used = used }

// Free returns the bytes that can still be charged.
func (m *Meter) Free() int64 { return min(m.Ceiling, m.Memory-m.kept.Load()) - m.used }

// Charge accounts for memory that is about to be used, until the next Release.
func (m *Meter) Charge(bytes int64) {
	m.used += bytes
	if m.used > m.Memory-m.kept.Load() {
		Abort(ErrMemory)
	} else if m.used > m.Ceiling {
		Abort(ErrOverflow)
	}
}

// Hold accounts for memory that is held until the evaluation ends.
func (m *Meter) Hold(bytes int64) {
	if m.used+bytes > m.Memory-m.kept.Load() {
		Abort(ErrMemory)
	}
	m.kept.Add(bytes)
}

// A Mark is a state of a meter's memory.
type Mark struct {
	used        int64
	block, text int
}

// Mark returns the state to which Release goes back.
func (m *Meter) Mark() Mark { return Mark{m.used, m.scratch.blocks, len(m.scratch.block)} }

// Release frees the memory that was charged, and the text that was built, since a mark.
func (m *Meter) Release(mark Mark) {
	m.used = mark.used
	if mark.block != m.scratch.blocks {
		mark.text = 0 // the whole block is younger than the mark
	}
	m.scratch.block = m.scratch.block[:mark.text]
}

package eval

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A sharedCell is a value that all the calls of a function item share, on any goroutine.
type sharedCell struct {
	known atomic.Bool
	mu    sync.Mutex
	value sequence
	fault error // of the language, so that a failed pass over a stream is not made again
}

// valueOf returns the value of a Reference, and computes it if it is a cell that is yet to be.
func (m *machine) valueOf(e *plan.Expr) sequence {
	switch v := e.Variable; v.Storage {
	case plan.InFrame:
		if m.frame[v.Slot].IsPending() {
			value := m.eval(v.Value)
			m.frame[v.Slot] = value
		}
		return m.frame[v.Slot]
	case plan.Shared:
		cell := &m.function.cells[v.Slot]
		if !cell.known.Load() {
			m.fill(cell, v.Value)
		}
		return cell.value
	default:
		value := m.function.Captured[v.Slot]
		if value.IsPending() {
			m.at = e.Offset
			types.Raise("XPDY0002", "there is no context item here")
		}
		return value
	}
}

// fill holds the lock while it computes. A cell depends only on older ones, so that cannot deadlock.
func (m *machine) fill(cell *sharedCell, e *plan.Expr) {
	cell.mu.Lock()
	defer cell.mu.Unlock()
	if cell.known.Load() {
		return
	}
	used, ledger := m.Used(), m.OpenLedger()
	if cell.fault == nil && m.Stream != nil {
		if fault := types.Try(func() { cell.value = m.eval(e) }); fault != nil {
			cell.fault = worded(fault, m.at, 0)
		}
	} else if cell.fault == nil {
		cell.value = m.eval(e)
	}
	if cell.fault != nil {
		budget.Abort(cell.fault)
	}
	if m.function == &m.main { // it outlasts the turn that happened to need it first
		ledger.Settle(&m.Context, cell.value)
		size := max(m.Used()-used, 0)
		m.Assume(used)
		m.Hold(size)
	}
	cell.known.Store(true)
}

func (m *machine) set(v *plan.Variable, value sequence) {
	if v.Storage != plan.Unused {
		m.frame[v.Slot] = value
	}
}

// forget has a scope's cells computed anew.
func (m *machine) forget(s *plan.Scope) {
	for _, cell := range s.Cells {
		m.frame[cell.Slot] = types.Pending()
	}
}

// openLoop readies a loop's scope for its first turn.
func (m *machine) openLoop(s *plan.Scope) {
	if s.Document != nil {
		m.set(s.Document.Item(), sequence{})
		m.forget(s.Document)
	}
}

// bind begins a turn of a loop, or a call of a function of one argument.
func (m *machine) bind(s *plan.Scope, it item, position, size int) {
	m.set(s.Item(), it.Sequence())
	if len(s.Variables) > 1 {
		m.set(s.Position(), types.Count(position))
		m.set(s.Size(), types.Count(size))
	}
	m.forget(s)
	if s.Document != nil {
		m.bindDocument(s.Document, it)
	}
}

// bindDocument keeps what has been computed for a document while the items stay in it.
func (m *machine) bindDocument(s *plan.Scope, it item) {
	if v := s.Item(); v.Storage != plan.Unused && !shareDocument(m.frame[v.Slot].Item(), it) {
		m.frame[v.Slot] = it.Sequence()
		m.forget(s)
	}
}

func shareDocument(a, b item) bool {
	return a.Type() == types.NodeType && b.Type() == types.NodeType && a.Node().Document() == b.Node().Document()
}

package eval

import (
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// These loops cannot take their turns together, since each needs the result of the one before.

// closure returns the nodes that a step reaches, taken any number of times but at least once.
func (m *machine) closure(e *plan.Expr) sequence {
	const entrySize = 64
	var reached types.Builder
	seen := map[item]bool{}
	for newest := m.eval(e.Args[0]); !newest.IsEmpty(); {
		used := m.Used()
		m.set(e.Scope.Item(), newest)
		m.forget(e.Scope)
		next := m.eval(e.Args[1])
		m.Assume(used)
		var unseen types.Builder
		for node := range m.Each(next) {
			if !seen[node] {
				m.Charge(entrySize)
				seen[node] = true
				unseen.Add(&m.Context, node)
			}
		}
		newest = unseen.Sequence()
		reached.Append(&m.Context, newest)
	}
	return types.DocumentOrder(&m.Context, reached.Sequence())
}

func (m *machine) fold(e *plan.Expr) sequence {
	soFar := m.eval(e.Args[1].Args[0])
	if e.Backward || !e.Args[0].Long {
		items := m.eval(e.Args[0])
		return m.foldIn(e, soFar, items, new(m.OpenLedger()))
	}
	ledger := m.OpenLedger()
	m.stream(e.Args[0], false, func(items sequence) bool {
		soFar = m.foldIn(e, soFar, items, &ledger)
		ledger.Settle(&m.Context, soFar)
		return true
	})
	return soFar
}

// foldIn takes its turns one by one, but computes ahead, in batches, the cells that the latest turn has used.
func (m *machine) foldIn(e *plan.Expr, soFar, items sequence, ledger *types.Ledger) sequence {
	s, step := e.Scope, e.Args[1]
	m.openLoop(s)
	n, ahead := items.Len(), make([]batchCell, 0, 4)
	for done := 0; done < n; {
		size := min(n-done, m.tuning.Batch, max(3*done, m.tuning.Few, 1))
		wave := items.Slice(done, done+size)
		if e.Backward {
			wave = items.Slice(n-done-size, n-done)
		}
		mark := m.scratch.mark()
		if ahead = ahead[:0]; done > 0 && size > m.tuning.Few && m.maySpeculate() {
			ahead = m.cellsAhead(ahead, s, wave)
		}
		m.Spend(4 * size)
		for i := range size {
			if e.Backward {
				i = size - 1 - i
			}
			if m.forget(s); s.Item().Storage != plan.Unused {
				m.frame[s.Item().Slot] = wave.At(i).Sequence()
			}
			if s.Document != nil {
				m.bindDocument(s.Document, wave.At(i))
			}
			for j := range ahead {
				m.frame[ahead[j].variable.Slot] = ahead[j].row(i)
			}
			m.set(step.Scope.Item(), soFar)
			m.forget(step.Scope)
			soFar = m.eval(step.Args[1])
			ledger.Settle(&m.Context, soFar)
		}
		m.scratch.release(mark)
		done += size
	}
	return soFar
}

func (m *machine) cellsAhead(ahead []batchCell, s *plan.Scope, items sequence) []batchCell {
	if !m.enterDocumentOf(s, items) {
		return ahead
	}
	b := m.batchOf(&loop{scope: s, items: items}, 0, items)
	for _, v := range s.Cells {
		if !m.frame[v.Slot].IsPending() {
			m.try(func() { ahead = append(ahead, batchCell{variable: v, table: m.cellRows(v, b, nil)}) })
		}
	}
	return ahead
}

package eval

import (
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A reading is the documents that one use of collection() stands for at present.
type reading struct {
	source    *plan.Expr
	documents sequence
}

// awaitsDocuments reports whether an expression is to be evaluated for some documents of the collection at a time.
func (m *machine) awaitsDocuments(e *plan.Expr) bool {
	return e.Source != nil && e.Source != m.reading.source
}

// byDocuments makes a pass over the collection, and gives the value for each part of it.
func (m *machine) byDocuments(e *plan.Expr, out consumer) bool {
	outer := m.reading
	defer func() { m.reading = outer }()
	for documents, err := range m.Stream {
		if m.Checkpoint(); err != nil {
			m.at = e.Source.Offset
			types.RaiseFrom(err, "FODC0002", "the collection cannot be read")
		}
		m.reading = reading{e.Source, documents}
		piece := m.eval(e)
		if m.reading = outer; !out(m.detached(piece)) {
			return false
		}
	}
	return true
}

// detached copies the texts of a sequence, each of which would keep its whole document alive.
func (m *machine) detached(s sequence) sequence {
	if !s.Type().IsText() {
		return s
	}
	texts := vector[string](m, s.Len())
	for i := range texts {
		m.Charge(int64(len(s.At(i).Text())))
		texts[i] = strings.Clone(s.At(i).Text())
	}
	return types.Texts(s.Type(), texts)
}

package labels

import (
	"iter"

	stored "github.com/xtwig/xtwig/internal/spans"
	"github.com/xtwig/xtwig/labels/internal/bitio"
	"github.com/xtwig/xtwig/labels/internal/code"
)

func init() { stored.Offer(stored.Access[*Labelling, Tree]{Of: storedSpan, Restore: restoreSpans}) }

func storedSpan(l *Labelling, n NodeID) stored.Label {
	r := l.store.(*spans).row(n)
	return stored.Label{Gap: r.gap, Level: r.level, Start: string(r.start), End: string(r.end)}
}

func restoreSpans(t Tree, inserted iter.Seq2[NodeID, stored.Label]) *Labelling {
	s := &spans{tree: t, loaded: NodeID(t.Len())}
	s.inserted = s.inserted.Fork()
	size := bitio.Writer{CountOnly: true}
	for n, l := range inserted {
		r := insertedSpan{code.Code(l.Start), code.Code(l.End), l.Gap, l.Level}
		s.inserted.Set(n-s.loaded, r)
		code.Caret.Encode(&size, r.start)
		code.Caret.Encode(&size, r.end)
	}
	s.bits = size.Len
	return newLabelling(builtIn[0], t, s.loaded, s)
}

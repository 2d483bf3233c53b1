package tree

import (
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// checkpointGap is how far Position may have to scan. Checkpoints at a fixed
// distance, unlike a table of lines, serve a document of one long line too.
const checkpointGap = 256

// A lineIndex finds the line and column of a node. It is built on first use.
type lineIndex struct {
	origin      scan.Place // of a record's first byte
	given       []place    // by node, for a Builder's tree
	once        sync.Once
	checkpoints []place  // as if the origin were line 1, column 1
	stored      []uint64 // in place of those, a line and a column for each storedGap
}

// storedGap is longer, since a store holds the checkpoints whether or not they are used.
const storedGap = 2048

type place struct{ line, column uint32 }

func (x *lineIndex) build(text string) {
	x.checkpoints = make([]place, 0, len(text)/checkpointGap+1)
	at := scan.Place{Line: 1, Column: 1}
	for from := 0; from <= len(text); from += checkpointGap {
		x.checkpoints = append(x.checkpoints, place{uint32(at.Line), uint32(at.Column)})
		at = at.Advance(text, from, min(from+checkpointGap, len(text)))
	}
}

func (x *lineIndex) find(text string, offset int) scan.Place {
	at := scan.Place{Line: 1, Column: 1}
	from := offset - offset%checkpointGap
	if x.stored != nil {
		from = offset - offset%storedGap
		at = scan.Place{Line: int(x.stored[offset/storedGap*2]), Column: int(x.stored[offset/storedGap*2+1])}
	} else if offset >= checkpointGap {
		x.once.Do(func() { x.build(text) })
		checkpoint := x.checkpoints[offset/checkpointGap]
		at = scan.Place{Line: int(checkpoint.line), Column: int(checkpoint.column)}
	}
	at = at.Advance(text, from, offset)
	if x.origin.Line > 0 {
		if at.Line == 1 {
			at.Column += x.origin.Column - 1
		}
		at.Line += x.origin.Line - 1
	}
	return at
}

// Position returns where n starts in the source: both count from 1, the column
// in characters. A node from an entity has the place of the reference, and a
// defaulted attribute that of its element. An inserted node has 0, 0.
func (t *Tree) Position(n int32) (line, column int) {
	lines := &t.doc.lines
	switch {
	case n == 0 && lines.origin.Line > 0:
		return lines.origin.Line, lines.origin.Column
	case int(n) < len(lines.given):
		return int(lines.given[n].line), int(lines.given[n].column)
	case int(n) >= t.Len() || !t.doc.verbatim && lines.origin.Line == 0:
		return 0, 0
	}
	offset := t.startOf(n)
	if t.flags[n]&(inEntity|defaulted) == 0 {
		offset = markupStart(t.text, offset, t.kind(n), t.Name(t.name[n]))
	}
	at := lines.find(t.text, offset)
	return at.Line, at.Column
}

const whiteSpace = " \t\r\n"

// markupStart returns where a node starts in text, given the offset stored for it.
func markupStart(text string, offset int, kind Kind, name *Name) int {
	switch kind {
	case Attribute:
		return len(strings.TrimRight(text[:offset-1], whiteSpace+"=")) - len(name.Qualified)
	case Comment:
		return offset - len("<!--")
	case ProcInst:
		return len(strings.TrimRight(text[:offset], whiteSpace)) - len(name.Qualified) - len("<?")
	}
	return offset
}

package tree

import (
	"cmp"
	"math"

	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// room is what a loader needs to find memory for its store. Spare room that is never
// touched costs nothing, and moving costs much, so it is generous.
type room struct {
	scanner *scan.Scanner // nil unless it is loading a whole text
	at      scan.Pos      // how far the text has come, when room is wanted
	fault   error         // why there is no more room
	spill   scan.Spill    // nil for Go's own memory

	advice        [columnCount]pages.Advice
	decodedAdvice pages.Advice
}

// foresee returns the room to make when what there is has fallen short of need: that for
// the whole text, if the rest is like its start, and at least half as much again.
func (r *room) foresee(need int64) int64 {
	const mostTimes, margin = 256, 1.5 // a start may be short, and unlike the rest
	least := need + need/2 + 16
	if r.scanner == nil {
		return least
	}
	times := float64(r.scanner.ExpectedSize()) / float64(r.scanner.Anchor(r.at)+1)
	return max(least, int64(float64(need)*min(times*margin, mostTimes)))
}

// make returns memory, or nil after a fault.
func (r *room) make(size int) (memory []byte) {
	if r.spill == nil {
		return pages.Make(size)
	}
	memory, err := r.spill.Make(size)
	r.fault = cmp.Or(r.fault, err)
	return memory
}

func (r *room) settle() {
	if r.scanner != nil {
		r.scanner.Settle()
	}
}

func (r *room) withdrawAdvice() {
	for i := range r.advice {
		r.advice[i].Withdraw()
	}
	r.decodedAdvice.Withdraw()
}

// makeRoom reports whether there is room for so many more nodes.
func (l *loader) makeRoom(nodes int) bool {
	need := int64(l.count) + int64(nodes)
	if need > maxNodes {
		l.fault = errTooManyNodes
	} else if need > int64(len(l.flags)) {
		l.resize(int(min(l.foresee(need), maxNodes)))
	}
	return l.fault == nil
}

// resize moves the nodes to columns of the given size.
func (l *loader) resize(size int) {
	l.settle()
	old := l.memory(0, int(l.count))
	memory := l.make(size * nodeSize)
	if memory == nil {
		return
	}
	l.layOut(memory, size)
	if l.scanner != nil && l.spill == nil && size*nodeSize >= pages.HugeSize {
		// A huge page that is hardly used is wasted, so none lies under what may be spare.
		for i, column := range l.memory(0, size-size/8) {
			l.advice[i].Give(column)
		}
	}
	for i, column := range l.memory(0, int(l.count)) {
		l.advice[i].Fetch(column, pages.HugeSize/4)
		copy(column, old[i])
		pages.Discard(old[i])
	}
}

// trim gives up spare room if that is most of it.
func (l *loader) trim() {
	if size := int(l.count); size < len(l.flags)/4 && l.spill == nil {
		l.resize(size)
	} else {
		l.cut(size)
	}
	if len(l.decoded) < cap(l.decoded)/4-1024 && l.spill == nil {
		l.moveDecoded(len(l.decoded))
	}
}

// reserve reports whether there is room for size more decoded bytes.
func (l *loader) reserve(size int) bool {
	var most int64 = min(math.MaxUint32, math.MaxInt)
	if l.wide != nil {
		most = math.MaxInt
	}
	need := int64(len(l.decoded)) + int64(size)
	if need > most {
		l.fault = errTooManyNodes
	} else if need > int64(cap(l.decoded)) {
		l.moveDecoded(int(min(max(l.foresee(need), 64), most)))
	}
	return l.fault == nil
}

func (l *loader) moveDecoded(size int) {
	l.settle()
	old, memory := l.decoded, l.make(size)
	if l.fault != nil {
		return
	}
	if l.decoded = memory[:len(old)]; l.scanner != nil && l.spill == nil {
		l.decodedAdvice.Give(l.decoded[:size])
		l.decodedAdvice.Fetch(l.decoded, pages.HugeSize/4)
	}
	copy(l.decoded, old)
	pages.Discard(old)
}

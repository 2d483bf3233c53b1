package pattern

// blockSize is the number of places in the text that one word of a memo covers.
const blockSize = 64

// A memo has a bit for each choice of a regular program at each place in the text.
// A choice that is met again has failed before, so no search makes one twice.
type memo struct {
	on    bool
	first int      // the block at which words begin
	words []uint64 // block by block, a word for each slot
}

func (m *memo) start(at int) { m.on, m.first, m.words = true, at/blockSize, m.words[:0] }

// forgetBefore drops the places that the search has left behind, once they are half of the memo.
func (m *memo) forgetBefore(at, slots int) {
	switch dead := int64(at/blockSize-m.first) * int64(slots); {
	case dead >= int64(len(m.words)):
		m.start(at)
	case dead >= int64(len(m.words)/2):
		m.first, m.words = at/blockSize, m.words[:copy(m.words, m.words[dead:])]
	}
}

// isNew reports whether a thread meets a choice for the first time, as far as is known.
func (b *backtracker) isNew(in *instruction, t thread) bool {
	return !b.memo.on || b.visit(in.slot+t.empty, t.at)
}

func (b *backtracker) visit(slot int32, at int) (isNew bool) {
	m := &b.memo
	block := at/blockSize - m.first
	for int64(block)*int64(b.slots) >= int64(len(m.words)) {
		b.meter.Spend(b.slots)
		if needed := len(m.words) + b.slots; needed > cap(m.words) {
			m.words = grow(b, m.words, needed)
		}
		m.words = append(m.words, make([]uint64, b.slots)...)
	}
	word, bit := &m.words[block*b.slots+int(slot)], uint64(1)<<(uint(at)%blockSize)
	isNew = *word&bit == 0
	*word |= bit
	return isNew
}

// span returns how far an opStar reads. It stops short of a place where it has been.
func (b *backtracker) span(in *instruction, at int) int {
	if !b.memo.on {
		return in.set.span(b.meter, b.text, at)
	}
	for {
		b.meter.Spend(1)
		size := in.set.sizeAt(b.text, at)
		if size == 0 || !b.visit(in.slot, at+size) {
			return at
		}
		at += size
	}
}

package pattern

import "unsafe"

// A thread is a point in the search for a match.
type thread struct {
	at int
	pc int32
	// empty counts the enclosing loops whose current round has read nothing.
	empty int32
}

// A frame is a way back. Usually it is a thread to resume, at each character from
// at down to low. If pc is negative, it restores the register ^pc to at.
type frame struct {
	thread
	low int
}

func (b *backtracker) assign(register int32, value int) {
	if len(b.stack) > 0 { // or else there is nothing to go back to
		b.push(frame{thread: thread{at: b.registers[register], pc: ^register}})
	}
	b.registers[register] = value
}

func (b *backtracker) push(f frame) {
	if len(b.stack) == cap(b.stack) {
		b.stack = grow(b, b.stack, len(b.stack)+1)
	}
	b.stack = append(b.stack, f)
}

// grow moves a stack or a memo to a larger array, which it charges for.
func grow[T frame | uint64](b *backtracker, old []T, needed int) []T {
	room := max(2*cap(old), needed)
	b.charge(int64(room) * int64(unsafe.Sizeof(old[0])))
	grown := make([]T, 0, room)
	for len(old) > 0 {
		n := min(len(old), window)
		b.meter.Spend(n)
		grown, old = append(grown, old[:n]...), old[n:]
	}
	return grown
}

// pop undoes what was done since the latest choice, and returns its next thread.
func (b *backtracker) pop() (thread, bool) {
	for top := len(b.stack) - 1; top >= 0; top-- {
		f := &b.stack[top]
		t := f.thread
		switch {
		case t.pc < 0:
			b.registers[^t.pc] = t.at
			continue
		case t.at > f.low:
			f.at, t.empty = previous(b.text, f.low, t.at), 0
			top++
		}
		b.stack = b.stack[:top]
		return t, true
	}
	return thread{}, false
}

package pattern

import (
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// stint is the number of steps between two calls on the meter. A search that needs
// more than one starts to keep a memo; most are over sooner, and never pay for it.
const stint = 1 << 10

// A backtracker finds the match that a pattern prefers, by trying its choices in order.
type backtracker struct {
	*Pattern
	meter     *budget.Meter
	text      string
	registers []int
	stack     []frame
	memo      memo
	steps     int   // that the meter has not been told of
	charged   int64 // for the stack and the memo
	few       [256]frame
}

var backtrackers sync.Pool

func newBacktracker(p *Pattern, m *budget.Meter, text string) *backtracker {
	b, ok := backtrackers.Get().(*backtracker)
	if !ok {
		b = &backtracker{}
		b.stack = b.few[:0]
	}
	b.Pattern, b.meter, b.text = p, m, text
	if n := p.registerCount; n <= cap(b.registers) {
		b.registers = b.registers[:n]
	} else {
		b.registers = make([]int, n)
	}
	return b
}

func (b *backtracker) release() {
	if b.charged > 0 {
		b.meter.Charge(-b.charged)
		b.stack, b.memo, b.charged = b.few[:0], memo{}, 0
	}
	b.Pattern, b.meter, b.text = nil, nil, ""
	backtrackers.Put(b)
}

func (b *backtracker) charge(bytes int64) {
	b.meter.Charge(bytes)
	b.charged += bytes
}

// find leaves the places of the first match at or after from in the registers.
func (b *backtracker) find(from int) bool {
	b.steps, b.memo.on = 0, false
	from = b.candidate(b.meter, b.text, from)
	for from >= 0 && !b.matchAt(from) {
		from = b.candidate(b.meter, b.text, following(b.text, from))
	}
	b.meter.Spend(b.steps)
	return from >= 0
}

func (b *backtracker) matchAt(start int) bool {
	for i := range b.registers {
		b.registers[i] = -1
	}
	b.registers[0], b.stack = start, b.stack[:0]
	if b.memo.on {
		b.memo.forgetBefore(start, b.slots)
	}
	code, text, steps := b.code, b.text, b.steps+len(b.registers)
	for t := (thread{at: start}); ; {
		if steps++; steps > stint {
			b.endStint(steps)
			steps = 0
		}
		in := &code[t.pc]
		t.pc++
		switch in.op {
		case opSet:
			if in.set.hasASCIIAt(text, t.at) {
				t.at, t.empty = t.at+1, 0
				continue
			} else if size := in.set.sizeAt(text, t.at); size > 0 {
				t.at, t.empty = t.at+size, 0
				continue
			}
		case opStar:
			if b.isNew(in, t) {
				if end := b.span(in, t.at); end > t.at {
					b.push(frame{thread{previous(text, t.at, end), t.pc, t.empty}, t.at})
					steps += end - t.at
					t.at, t.empty = end, 0
				}
				continue
			}
		case opSave:
			b.assign(in.register, t.at)
			continue
		case opFork, opForkBack:
			if b.isNew(in, t) {
				other := in.target
				if in.op == opForkBack {
					t.pc, other = other, t.pc
				}
				b.push(frame{thread{t.at, other, t.empty}, t.at})
				continue
			}
		case opJump:
			t.pc = in.target
			continue
		case opAssert:
			if in.anchor.holds(byteAt(text, t.at-1), byteAt(text, t.at)) {
				continue
			}
		case opEnter, opLeave, opReset, opCount:
			t = b.loop(in, t)
			continue
		case opReference:
			if end := b.reread(in.register, t.at); end > t.at {
				t.at, t.empty = end, 0
				continue
			} else if end == t.at {
				continue
			}
		case opMatch:
			b.registers[1], b.steps = t.at, steps
			return true
		}
		var ok bool
		if t, ok = b.pop(); !ok {
			b.steps = steps
			return false
		}
	}
}

func (b *backtracker) endStint(steps int) {
	b.meter.Spend(steps)
	if b.regular && !b.memo.on {
		b.memo.start(b.registers[0])
	}
}

// loop runs the instructions that keep track of a loop's rounds.
func (b *backtracker) loop(in *instruction, t thread) thread {
	rounds := b.registers[in.register]
	switch {
	case in.op == opEnter:
		t.empty++
	case in.op == opLeave && t.empty > 0:
		if t.empty--; rounds >= int(in.min) {
			t.pc = in.target
		}
	case in.op == opReset:
		b.assign(in.register, 0)
	case in.op == opCount && rounds == int(in.max):
		t.pc = in.target
	case in.op == opCount:
		if b.assign(in.register, rounds+1); rounds < int(in.min) {
			t.pc++
		}
	}
	return t
}

// reread matches what a group captured, and returns where that ends, or -1.
func (b *backtracker) reread(register int32, at int) int {
	if b.registers[register+1] < 0 {
		return at
	}
	captured := b.text[b.registers[register]:b.registers[register+1]]
	if b.meter.Read(len(captured)); strings.HasPrefix(b.text[at:], captured) {
		return at + len(captured)
	} else if !b.flags.caseless {
		return -1
	}
	for _, want := range captured {
		b.meter.Spend(1)
		c, size := utf8.DecodeRuneInString(b.text[at:])
		if size == 0 || c != want && !isCaseVariant(want, c) {
			return -1
		}
		at += size
	}
	return at
}

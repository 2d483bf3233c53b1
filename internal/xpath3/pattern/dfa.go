package pattern

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// maxDFABytes bounds what a pattern keeps. A text that needs more states goes to the backtracker.
const maxDFABytes = 2 << 20

// An entry in the table of a DFA is one of these outcomes, or else the offset of a state's row.
const (
	unknown = iota // not worked out yet, or there is no room to
	matched
	unmatched
	firstRow
)

// The first states are idle: no match is under way.
const (
	atTextStart = iota
	afterNewline
	elsewhere
	idleStates
)

// A dfa tells whether a regular program matches. It makes each state when a text first
// needs it. Goroutines share it, and take the lock only to add to it.
type dfa struct {
	*Pattern
	alphabet
	table atomic.Pointer[[]atomic.Uint32] // a row for each state, a column for each class

	lock   sync.Mutex
	states []state
	rows   map[state]uint32
	bytes  int
	seen   []bool // for each instruction, while a state is worked out
}

// A state is the matches that are under way at a place in a text.
type state struct {
	waiting string // the instructions that they have reached, as sorted 32-bit numbers
	before  rune   // edge, a newline, or 0 for any other character
}

func newDFA(m *budget.Meter, p *Pattern) *dfa {
	d := &dfa{Pattern: p, alphabet: newAlphabet(m, p.code), rows: map[state]uint32{}, seen: make([]bool, len(p.code))}
	d.table.Store(new([]atomic.Uint32))
	for _, before := range [...]rune{atTextStart: edge, afterNewline: '\n', elsewhere: 0} {
		d.add(state{before: before})
	}
	return d
}

// run returns the outcome for a text. While it is idle it lets the prefilter skip ahead.
func (d *dfa) run(m *budget.Meter, s string) uint32 {
	// After a skip too short to repay the change of loops, it goes on alone for a stretch.
	const shortSkip, stretch = 8, 256
	busy := d.row(idleStates)
	for from := 0; ; {
		at := d.candidate(m, s, from)
		if at < 0 {
			return unmatched
		}
		row, alone := d.idleRow(s, at), 0
		if from > 0 && at-from < shortSkip {
			alone = at + min(len(s)-at, stretch)
		}
		for {
			start, end, floor := at, at+min(len(s)-at, window), busy
			if at < alone {
				end, floor = alone, firstRow
			}
			row, at = d.followASCII(row, s[:end], at, floor)
			m.Spend(at - start + 1)
			if row >= floor || at == start {
				if at == len(s) {
					return d.follow(m, row, edgeClass)
				}
				c, size := utf8.DecodeRuneInString(s[at:])
				row, at = d.follow(m, row, d.classOf(c)), at+size
			}
			if row < firstRow {
				return row
			} else if row < busy && at >= alone {
				break
			}
		}
		from = at
	}
}

func (d *dfa) row(state int) uint32 { return firstRow + uint32(state)*d.width() }

func (d *dfa) idleRow(s string, at int) uint32 {
	switch byteAt(s, at-1) {
	case edge:
		return d.row(atTextStart)
	case '\n':
		return d.row(afterNewline)
	}
	return d.row(elsewhere)
}

// followASCII is the inner loop. It stops at an entry below floor, or before a character that needs more care.
func (d *dfa) followASCII(row uint32, s string, at int, floor uint32) (uint32, int) {
	table := *d.table.Load()
	for ; at < len(s) && s[at] < utf8.RuneSelf; at++ {
		next := table[row+d.ascii[s[at]]].Load()
		if next < floor {
			if next == unknown {
				break
			}
			return next, at + 1
		}
		row = next
	}
	return row, at
}

func (d *dfa) follow(m *budget.Meter, row, class uint32) uint32 {
	if next := (*d.table.Load())[row+class].Load(); next != unknown {
		return next
	}
	m.Spend(len(d.code))
	d.lock.Lock()
	defer d.lock.Unlock()
	next := d.step(d.states[(row-firstRow)/d.width()], d.samples[class])
	(*d.table.Load())[row+class].Store(next)
	return next
}

// step works out where a character leads from a state. A new match may start there too.
func (d *dfa) step(from state, c rune) uint32 {
	todo, reached := append(make([]int32, 0, 32), 0), make([]int32, 0, 32)
	for rest := []byte(from.waiting); len(rest) > 0; rest = rest[4:] {
		todo = append(todo, int32(binary.LittleEndian.Uint32(rest)))
	}
	clear(d.seen)
	for len(todo) > 0 {
		pc := todo[len(todo)-1]
		in := &d.code[pc]
		if todo = todo[:len(todo)-1]; d.seen[pc] || in.op == opAssert && !in.anchor.holds(from.before, c) {
			continue
		}
		d.seen[pc] = true
		todo = successors(todo, d.code, pc)
		if in.op == opMatch {
			return matched
		} else if in.set != nil && in.set.has(c) {
			reached = append(reached, afterReading(d.code, pc))
		}
	}
	if c == edge || len(reached) == 0 && d.anchored {
		return unmatched
	}
	slices.Sort(reached)
	waiting := make([]byte, 0, 128)
	for _, pc := range slices.Compact(reached) {
		waiting = binary.LittleEndian.AppendUint32(waiting, uint32(pc))
	}
	to := state{waiting: string(waiting)}
	if c == '\n' {
		to.before = c
	}
	if row, ok := d.rows[to]; ok || d.bytes > maxDFABytes {
		return row
	}
	return d.add(to)
}

// add makes a row for a state. A table that is outgrown stays valid for those who still read it.
func (d *dfa) add(s state) uint32 {
	const overhead = 64 // of a state in the list and the map
	row := d.row(len(d.states))
	d.states, d.rows[s] = append(d.states, s), row
	d.bytes += 4*int(d.width()) + len(s.waiting) + overhead
	if old := *d.table.Load(); int(row+d.width()) > len(old) {
		table := make([]atomic.Uint32, 2*row+8*d.width())
		for i := range old {
			table[i].Store(old[i].Load())
		}
		d.table.Store(&table)
	}
	return row
}

package pattern

import (
	"slices"

	"github.com/xtwig/xtwig/internal/budget"
)

// A shape tells apart the patterns that never go back on a choice. They are the
// commonest in replace and tokenize, where the backtracker would take twice as long.
type shape uint8

const (
	general  shape = iota
	straight       // no choice but a run at the end, as in (..)/(.+)
	literal        // only its prefix
	class          // a set, or a run of one, as in [^a-z] or \s+
)

// fewRegisters hold the places of up to seven groups, and need no allocation.
type fewRegisters [16]int

func (p *Pattern) findShape() shape {
	body := p.code[:len(p.code)-1]
	if len(body) == 0 || p.registerCount > len(fewRegisters{}) {
		return general
	}
	if p.Groups() == 0 && !slices.ContainsFunc(body, func(in instruction) bool { return !in.isLiteral() }) {
		return literal
	}
	if p.Groups() == 0 && body[0].op == opSet && (len(body) == 1 || len(body) == 2 && body[1].op == opStar) {
		return class
	}
	afterRun := false
	for _, in := range body {
		if in.op != opSave && (afterRun || in.op != opSet && in.op != opStar && in.op != opAssert) {
			return general
		}
		afterRun = afterRun || in.op == opStar
	}
	return straight
}

// findStraight is Find for every shape but the general.
func (p *Pattern) findStraight(m *budget.Meter, s string, from int, registers *fewRegisters) bool {
	if p.shape == literal {
		registers[0] = p.prefilter.next(m, s, from)
		registers[1] = registers[0] + p.prefilter.length
		return registers[0] >= 0
	}
	for from = p.candidate(m, s, from); from >= 0; from = p.candidate(m, s, following(s, from)) {
		m.Spend(len(p.code))
		if p.shape == class && p.code[0].set.hasASCIIAt(s, from) {
			registers[0], registers[1] = from, from+1
			if run := p.code[1].set; run != nil {
				registers[1] = run.span(m, s, from+1)
			}
			return true
		}
		if p.runStraight(m, s, from, registers) {
			return true
		}
	}
	return false
}

func (p *Pattern) runStraight(m *budget.Meter, s string, at int, registers *fewRegisters) bool {
	for i := 2; i < p.registerCount; i++ {
		registers[i] = -1 // a group that is repeated {0} times is never saved
	}
	registers[0] = at
	code := p.code
	for pc := range code {
		switch in := &code[pc]; {
		case in.op == opSet && in.set.hasASCIIAt(s, at):
			at++
		case in.op == opSave:
			registers[in.register] = at
		case in.op == opMatch:
			registers[1] = at
		case in.op == opStar:
			at = in.set.span(m, s, at)
		case in.op == opSet:
			size := in.set.sizeAt(s, at)
			if at += size; size == 0 {
				return false
			}
		case !in.anchor.holds(byteAt(s, at-1), byteAt(s, at)):
			return false
		}
	}
	return true
}

package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A badPair is a kind of two neighbouring bytes that UTF-8 forbids, by the hexadecimal
// digits that the first's two halves and the second's high half may be.
type badPair struct{ high, low, nextHigh string }

const anyDigit, continuation = "0123456789ABCDEF", "89AB"

// Each has a bit in three tables, and a pair is bad if all three look-ups give that
// bit (Keiser and Lemire, "Validating UTF-8 In Less Than One Instruction Per Byte", 2021).
var badPairs = [8]badPair{
	{"CDEF", anyDigit, "01234567CDEF"},     // a lead with no continuation
	{"01234567", anyDigit, continuation},   // a continuation with no lead
	{"C", "01", continuation},              // two bytes where one would do
	{"E", "0", "89"},                       // three where two would
	{"E", "D", "AB"},                       // a surrogate
	{"F", "056789ABCDEF", "8"},             // four where three would, or past U+10FFFF
	{"F", "456789ABCDEF", "9AB"},           // past U+10FFFF
	{continuation, anyDigit, continuation}, // bad unless a longer sequence calls for it
}

func pairTable(name string, digitsOf func(badPair) string) reg.VecVirtual {
	var entries [16]byte
	for bit, pair := range badPairs {
		for _, digit := range digitsOf(pair) {
			if digit >= 'A' {
				digit += '0' + 10 - 'A'
			}
			entries[digit-'0'] |= 1 << bit
		}
	}
	return table(name, entries)
}

func legalWideVectors() {
	asm.TEXT("legalWideVectors", asm.NOSPLIT, "func(text *byte, size int) bool")
	asm.Doc("legalWideVectors reports whether each of size bytes, a multiple of 32, may follow the three",
		"before it in UTF-8, and ends neither U+FFFE nor U+FFFF.")
	asm.Pragma("noescape")
	text, end := asm.Load(asm.Param("text"), asm.GP64()), asm.Load(asm.Param("size"), asm.GP64())
	asm.ADDQ(text, end)
	high := pairTable("firstHigh", func(p badPair) string { return p.high })
	low := pairTable("firstLow", func(p badPair) string { return p.low })
	nextHigh := pairTable("secondHigh", func(p badPair) string { return p.nextHigh })
	digit, highBit, leadOf3, leadOf4 := splat(0x0F), splat(0x80), splat(0xE0-0x80), splat(0xF0-0x80)
	ef, bf, one, faults := splat(0xEF), splat(0xBF), splat(1), zeros()
	highDigit := func(v reg.Register) reg.VecVirtual { return apply(and, digit, apply(asm.VPSRLW, operand.Imm(4), v)) }
	back := func(bytes int) reg.VecVirtual { return load(operand.Mem{Base: text, Disp: -bytes}) }

	asm.Label("vector")
	second, first := back(0), back(1)
	bad := apply(and, apply(asm.VPSHUFB, highDigit(first), high), apply(asm.VPSHUFB, apply(and, digit, first), low))
	bad = apply(and, bad, apply(asm.VPSHUFB, highDigit(second), nextHigh))
	ending := apply(and, apply(asm.VPCMPEQB, bf, apply(or, one, second)), apply(asm.VPCMPEQB, bf, first))
	asm.VPOR(apply(and, ending, apply(asm.VPCMPEQB, operand.Mem{Base: text, Disp: -2}, ef)), faults, faults)
	asm.Comment("Two continuations are right just where a lead of three or four bytes calls for them.")
	calledFor := apply(or, apply(asm.VPSUBUSB, leadOf3, back(2)), apply(asm.VPSUBUSB, leadOf4, back(3)))
	asm.VPOR(apply(xor, bad, apply(and, highBit, calledFor)), faults, faults)
	asm.ADDQ(operand.Imm(vectorSize), text)
	asm.CMPQ(text, end)
	asm.JB(operand.LabelRef("vector"))

	legal := asm.GP8()
	asm.VPTEST(faults, faults)
	asm.SETEQ(legal)
	asm.Store(legal, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
}

package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// oneOf returns a test for a set of ASCII bytes whose low four bits all differ: a
// byte is in it if looking it up gives the byte itself.
func oneOf(name, set string) func(v reg.Register) reg.VecVirtual {
	var entries [16]byte
	for i := range entries {
		entries[i] = 0xFF
	}
	for _, c := range []byte(set) {
		entries[c%16] = c
	}
	lookup := table(name, entries)
	return func(v reg.Register) reg.VecVirtual { return apply(asm.VPCMPEQB, v, apply(asm.VPSHUFB, v, lookup)) }
}

// markBlocks follows Langdale and Lemire, "Parsing Gigabytes of JSON per Second" (2019).
func markBlocks() {
	asm.TEXT("markBlocks", asm.NOSPLIT, "func(text *byte, size int, base uint32, room *uint32) (count int, wide, controls uint32)")
	asm.Doc("markBlocks writes the marks of size bytes, a multiple of 64, counting from base. It reads",
		"one byte more, and may write up to 8 marks too many. Wide is not 0 if a byte is not ASCII,",
		"and controls if one is a control character that XML forbids.")
	asm.Pragma("noescape")
	text, end := asm.Load(asm.Param("text"), asm.GP64()), asm.Load(asm.Param("size"), asm.GP64())
	base, out := asm.Load(asm.Param("base"), asm.GP32()), asm.Load(asm.Param("room"), asm.GP64())
	asm.ADDQ(text, end)
	isMark, isSpace := oneOf("marks", "<&\r"), oneOf("spaces", "\t\n\r")
	bracket, angle, space := splat(']'), splat('>'), splat(' ')
	wide, controls := zeros(), zeros()

	classify := func(offset int) reg.GPVirtual {
		v := load(operand.Mem{Base: text, Disp: offset})
		asm.VPOR(v, wide, wide)
		belowSpace := apply(asm.VPSUBUSB, v, space)
		asm.VPOR(apply(andNot, belowSpace, isSpace(v)), controls, controls)
		beforeAngle := apply(asm.VPCMPEQB, operand.Mem{Base: text, Disp: offset + 1}, angle)
		return bitsOf(apply(or, isMark(v), apply(and, beforeAngle, apply(asm.VPCMPEQB, v, bracket))))
	}
	asm.Label("block")
	asm.CMPQ(text, end)
	asm.JAE(operand.LabelRef("done"))
	found, high := classify(0), classify(vectorSize)
	asm.SHLQ(operand.Imm(vectorSize), high)
	asm.ORQ(high, found)

	asm.Comment("Writing marks in eights, wanted or not, spares a branch that could not be predicted.")
	next, at := asm.GP64(), asm.GP64()
	asm.POPCNTQ(found, next)
	asm.LEAQ(operand.Mem{Base: out, Index: next, Scale: 4}, next)
	asm.Label("eight")
	for i := range 8 {
		asm.TZCNTQ(found, at)
		asm.ADDL(base, at.As32())
		asm.MOVL(at.As32(), operand.Mem{Base: out, Disp: 4 * i})
		asm.BLSRQ(found, found)
	}
	asm.LEAQ(operand.Mem{Base: out, Disp: 4 * 8}, out)
	asm.JNZ(operand.LabelRef("eight"))
	asm.MOVQ(next, out)
	asm.ADDQ(operand.Imm(2*vectorSize), text)
	asm.ADDL(operand.Imm(2*vectorSize), base)
	asm.JMP(operand.LabelRef("block"))

	asm.Label("done")
	asm.SUBQ(asm.Load(asm.Param("room"), asm.GP64()), out)
	asm.SHRQ(operand.Imm(2), out)
	asm.Store(out, asm.Return("count"))
	asm.Store(bitsOf(wide).As32(), asm.Return("wide"))
	asm.Store(bitsOf(apply(asm.VPCMPGTB, zeros(), controls)).As32(), asm.Return("controls"))
	asm.VZEROUPPER()
	asm.RET()
}

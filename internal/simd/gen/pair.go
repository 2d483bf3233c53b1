package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func pair() {
	asm.TEXT("pairAVX2", asm.NOSPLIT, "func(s string, head, tail byte, distance int) int")
	asm.Doc("pairAVX2 is pairPortable, for an s that is at least 32 bytes longer than distance.")
	asm.Pragma("noescape")
	heads, last := asm.Load(asm.Param("s").Base(), asm.GP64()), asm.Load(asm.Param("s").Len(), asm.GP64())
	tails := asm.Load(asm.Param("distance"), asm.GP64())
	asm.SUBQ(tails, last)
	asm.SUBQ(operand.Imm(vectorSize), last)
	asm.ADDQ(heads, tails)
	head, tail := broadcast(asm.Load(asm.Param("head"), asm.GP32())), broadcast(asm.Load(asm.Param("tail"), asm.GP32()))
	at := asm.GP64()
	asm.MOVQ(operand.I32(-vectorSize), at)

	asm.Label("vector")
	asm.Comment("The last vector overlaps the one before, so that nothing past the end is read.")
	asm.ADDQ(operand.Imm(vectorSize), at)
	asm.CMPQ(at, last)
	asm.CMOVQGT(last, at)
	found := bitsOf(apply(and,
		apply(asm.VPCMPEQB, operand.Mem{Base: heads, Index: at, Scale: 1}, head),
		apply(asm.VPCMPEQB, operand.Mem{Base: tails, Index: at, Scale: 1}, tail)))
	asm.TZCNTQ(found, found)
	asm.JCC(operand.LabelRef("done"))
	asm.CMPQ(at, last)
	asm.JLT(operand.LabelRef("vector"))
	asm.XORQ(found, found)
	asm.MOVQ(operand.I32(-1), at)

	asm.Label("done")
	asm.ADDQ(found, at)
	asm.Store(at, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
}

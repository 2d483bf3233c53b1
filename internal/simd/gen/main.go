// Gen writes package simd's assembly. It is a module of its own, so that xtwig's
// users do not download avo. Run go generate in the package.
package main

import (
	"encoding/binary"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorSize = 32

func main() {
	asm.ConstraintExpr("!purego")
	markBlocks()
	legalWideVectors()
	pair()
	asm.Generate()
}

// table loads a table for VPSHUFB, which looks up each byte's low four bits.
func table(name string, entries [16]byte) reg.VecVirtual {
	data := asm.GLOBL(name, asm.RODATA|asm.NOPTR)
	asm.DATA(0, operand.U64(binary.LittleEndian.Uint64(entries[:])))
	asm.DATA(8, operand.U64(binary.LittleEndian.Uint64(entries[8:])))
	v := asm.YMM()
	asm.VBROADCASTI128(data, v)
	return v
}

// splat returns a vector with c in every byte.
func splat(c byte) reg.VecVirtual {
	scalar := asm.GP32()
	asm.MOVL(operand.U32(c), scalar)
	return broadcast(scalar)
}

func broadcast(scalar reg.Register) reg.VecVirtual {
	v := asm.YMM()
	asm.VMOVD(scalar, v.AsX())
	asm.VPBROADCASTB(v.AsX(), v)
	return v
}

func zeros() reg.VecVirtual {
	v := asm.YMM()
	asm.VPXOR(v, v, v)
	return v
}

func load(from operand.Mem) reg.VecVirtual {
	v := asm.YMM()
	asm.VMOVDQU(from, v)
	return v
}

// apply returns an instruction's result in a new register.
func apply(instruction func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := asm.YMM()
	instruction(a, b, v)
	return v
}

// bitsOf gathers the high bit of each byte.
func bitsOf(v reg.Register) reg.GPVirtual {
	mask := asm.GP64()
	asm.VPMOVMSKB(v, mask.As32())
	return mask
}

// The instructions that avo gives a fixed number of operands, in the form that apply takes.
func and(ops ...operand.Op)    { asm.VPAND(ops[0], ops[1], ops[2]) }
func andNot(ops ...operand.Op) { asm.VPANDN(ops[0], ops[1], ops[2]) }
func or(ops ...operand.Op)     { asm.VPOR(ops[0], ops[1], ops[2]) }
func xor(ops ...operand.Op)    { asm.VPXOR(ops[0], ops[1], ops[2]) }

package eval

import (
	"unsafe"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
)

// A footprint is a byte in each line of memory that evaluating a plan reads. When many plans take
// turns, each has left the cache. Reading those bytes together lets the processor wait for them all
// at once, where following the plan would wait for one after another.
type footprint []*byte

const (
	lineSize     = 64
	maxFootprint = 256
)

func (f footprint) touch() (sum byte) {
	for _, b := range f {
		sum += *b
	}
	return sum
}

func note[T any](f *footprint, value *T, bytes uintptr) {
	for at := uintptr(0); value != nil && at < min(bytes, unsafe.Sizeof(*value)) && len(*f) < maxFootprint; at += lineSize {
		*f = append(*f, (*byte)(unsafe.Add(unsafe.Pointer(value), at)))
	}
}

func (f *footprint) add(e *plan.Expr) {
	if len(*f) >= maxFootprint {
		return
	}
	note(f, e, 4*lineSize)
	note(f, e.Want, 1)
	note(f, e.Variable, lineSize)
	note(f, e.Scope, lineSize)
	if note(f, e.Program, 1); e.Program != nil {
		*f = e.Program.AppendFootprint(*f)
	}
	if e.Variable != nil && e.Variable.Value != nil {
		f.add(e.Variable.Value)
	}
	for _, arg := range e.Args {
		f.add(arg)
	}
}

package budget

import "math"

// By default an evaluation may use minMemory, or memoryPerByte times the size of a
// larger document. That is ample for any query whose sets grow with the document,
// and stops one whose sets grow as its square before the machine does.
const (
	minMemory     = 1 << 30
	memoryPerByte = 8
)

// MemoryLimit returns the limit that was asked for or, if none was, that for documents of a size.
func MemoryLimit(asked, size int64) int64 {
	if asked > 0 {
		return min(asked, math.MaxInt)
	}
	return min(max(minMemory, memoryPerByte*size), math.MaxInt)
}

// A MemoryError is [ErrMemory] with the limit that was passed.
type MemoryError struct{ Limit int64 }

func (e *MemoryError) Error() string { return ErrMemory.Error() }

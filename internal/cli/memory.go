package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/xtwig/xtwig/internal/cli/input"
)

// leastHeap is the garbage that may gather between collections. At Go's own
// 4 MB, a stream of small documents spends a quarter of its time collecting.
const leastHeap = 16 << 20

// collectRarely keeps the heap's goal above leastHeap until the result is called.
// The ballast is never touched, so it takes no memory itself.
func collectRarely() (done func()) {
	ballast := make([]byte, leastHeap)
	return func() { runtime.KeepAlive(ballast) }
}

// deferOnce guards the collector's settings, which belong to the whole process.
var deferOnce sync.Once

// deferCollection puts off the first collection until the heap outgrows what the
// one document at path should need. Loading leaves next to nothing to collect.
func deferCollection(path string) {
	const heapPerByte = 4 // the source, its columns and the indexes of a query
	info, err := os.Stat(path)
	if err != nil || os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	deferOnce.Do(func() {
		size := heapPerByte * info.Size()
		if input.IsStore(path) { // which is mapped
			size = 2 * leastHeap
		}
		percent, limit := debug.SetGCPercent(-1), debug.SetMemoryLimit(size+2*leastHeap)
		runtime.AddCleanup(new([32]byte), func(struct{}) {
			debug.SetGCPercent(percent)
			debug.SetMemoryLimit(limit)
		}, struct{}{})
	})
}

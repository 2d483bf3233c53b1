// Package cores shares independent pieces of work among the processor's cores.
package cores

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each does each of so many parts, on all cores.
func Each(parts int, do func(part int)) { EachOn(parts, parts, do) }

// EachOn is Each on at most so many cores. The parts are begun in order. A panic on any
// core is the caller's, who may know it for damage to a mapped file.
func EachOn(mostCores, parts int, do func(part int)) {
	var next atomic.Int64
	work := func() {
		for part := int(next.Add(1)) - 1; part < parts; part = int(next.Add(1)) - 1 {
			do(part)
		}
	}
	var helpers sync.WaitGroup
	var panicked atomic.Pointer[any]
	for range min(runtime.GOMAXPROCS(0), mostCores, parts) - 1 {
		helpers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(&cause)
				}
			}()
			debug.SetPanicOnFault(true)
			work()
		})
	}
	defer helpers.Wait()
	work()
	if helpers.Wait(); panicked.Load() != nil {
		panic(*panicked.Load())
	}
}

// Package cores shares independent pieces of work among the processor's cores.
package cores

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each does each of so many parts, on all cores.
func Each(parts int, do func(part int)) { EachOn(parts, parts, do) }

// EachOn is Each on at most so many cores. The parts are begun in order.
func EachOn(mostCores, parts int, do func(part int)) {
	var next atomic.Int64
	work := func() {
		for part := int(next.Add(1)) - 1; part < parts; part = int(next.Add(1)) - 1 {
			do(part)
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), mostCores, parts) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

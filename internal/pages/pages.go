// Package pages gets fresh memory from the system quickly. On small pages, that takes
// longer than scanning the XML that fills it.
package pages

import (
	"strings"
	"sync/atomic"
	"time"
	"unsafe"
)

// HugeSize is the size of a huge page.
const HugeSize = 2 << 20

// A huge page usually comes in a tenth of the time of the small ones that it replaces.
// But the system may have to compact memory for it, or a virtual machine fetch it from
// its host, and then it takes seven times as long as they do. So each is timed.
const (
	slowPage = 2 * time.Millisecond
	mostSlow = 2           // in a row
	pause    = time.Second // before they are tried again
)

var (
	started    = time.Now()
	retryAfter atomic.Int64 // a time since started
	slowInARow atomic.Int32
)

// Advice asks for huge pages under a buffer that is about to be filled. The zero
// Advice asks for nothing.
type Advice struct {
	pages     []byte
	withdrawn atomic.Bool
}

// Bytes returns the memory of a slice.
func Bytes[T ~uint8 | ~uint16 | ~int32 | ~uint32 | ~uint64](s []T) []byte {
	var item T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(item)))
}

func address(b []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(b))) }

// whole returns the pages of that size that lie wholly in b.
func whole(b []byte, size int) []byte {
	b = b[min(int(-address(b)%uintptr(size)), len(b)):]
	return b[:len(b)/size*size]
}

func paused() bool { return int64(time.Since(started)) < retryAfter.Load() }

// Give withdraws any earlier advice, and gives it for buffer. The caller must Withdraw
// it: the memory is the Go heap's, and later holds the host program's own data.
func (a *Advice) Give(buffer []byte) {
	a.Withdraw()
	a.pages = nil
	if pages := whole(buffer, HugeSize); len(pages) > 0 && !paused() && advise(pages) {
		a.pages = pages
		a.withdrawn.Store(false)
	}
}

// Withdraw ends the advice. The pages that came of it stay.
func (a *Advice) Withdraw() {
	if a.pages != nil && !a.withdrawn.Swap(true) {
		withdraw(a.pages)
	}
}

// Fetch says that piece, a part of the buffer, is about to be written. It fetches the
// huge pages that start in piece, or would if it lay ahead by so many bytes, which
// keeps the writers of the next pieces from fetching the same. Goroutines may call it at once.
func (a *Advice) Fetch(piece []byte, ahead int) {
	if a.pages == nil {
		return
	}
	from := int(address(piece)-address(a.pages)) + ahead
	end := min(from+len(piece), len(a.pages))
	for at := (max(from, 0) + HugeSize - 1) / HugeSize * HugeSize; at < end && !a.withdrawn.Load(); at += HugeSize {
		if paused() {
			a.Withdraw()
			return
		}
		start := time.Now()
		populate(a.pages[at : at+HugeSize])
		if time.Since(start) < slowPage {
			slowInARow.Store(0)
		} else if slowInARow.Add(1) >= mostSlow {
			retryAfter.Store(int64(time.Since(started) + pause))
		}
	}
}

// Slab returns at least so many zero items. If they fill most of a huge page, they lie in such pages.
func Slab[T any](count int) []T {
	size := int(unsafe.Sizeof(*new(T)))
	if count*size < HugeSize/2 {
		return make([]T, count)
	}
	used := (count*size + HugeSize - 1) / HugeSize * HugeSize
	items := make([]T, (used+HugeSize)/size+1)
	memory := unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), len(items)*size)
	start := int(-address(memory) % HugeSize)
	var advice Advice
	advice.Give(memory[start:][:used])
	advice.Fetch(advice.pages, 0)
	advice.Withdraw()
	return items[(start+size-1)/size:]
}

// Skew returns how far into a huge page b starts.
func Skew(b []byte) int { return int(address(b) % HugeSize) }

// Make is make for a buffer of which nothing is read before it is written, and which is
// aligned for 32-bit numbers. A large one may hold old bytes: clearing it would take one core
// a long while, and touch the room that is only spare.
func Make(size int) []byte {
	if size < HugeSize {
		return Bytes(make([]uint32, (size+3)/4))[:size:size]
	}
	var uncleared strings.Builder
	uncleared.Grow(size)
	uncleared.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(uncleared.String()), size)
}

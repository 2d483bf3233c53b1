//go:build unix

package simd

import (
	"testing"

	"golang.org/x/sys/unix"
)

func betweenGuards(t testing.TB) []byte {
	all, err := unix.Mmap(-1, 0, 3*guardedSize, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(all) })
	middle := all[guardedSize : 2*guardedSize]
	if err := unix.Mprotect(middle, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return middle
}

package pages

import (
	"bytes"
	"os"
	"sync"
	"syscall"
)

// Errors of madvise are ignored throughout: it is only advice.

const madvPopulateWrite = 23 // since Linux 5.14; before that, pages come as they are written

// onRequest reports whether the system gives huge pages only where they are asked for.
// Otherwise asking is useless, and could not be undone: no advice means "as before".
var onRequest = sync.OnceValue(func() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(mode, []byte("[madvise]"))
})

func advise(pages []byte) bool {
	return onRequest() && syscall.Madvise(pages, syscall.MADV_HUGEPAGE) == nil
}

func withdraw(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_NOHUGEPAGE) }

func populate(pages []byte) { _ = syscall.Madvise(pages, madvPopulateWrite) }

// Discard gives a large buffer's memory back to the system at once, and not when the
// collector comes to it. Nothing may read the buffer afterwards.
func Discard(buffer []byte) {
	if len(buffer) >= HugeSize {
		_ = syscall.Madvise(whole(buffer, os.Getpagesize()), syscall.MADV_DONTNEED)
	}
}

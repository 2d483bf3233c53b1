package scan

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHuge asks for huge pages under a buffer that is about to be filled, which
// then takes a third of the time. The columns do without: a virtual machine may have
// to fetch such pages from its host, and the one core that fills them would wait.
func adviseHuge(buffer []byte) {
	const leastHuge = 4 << 20 // sure to hold a whole page of 2 MiB
	if len(buffer) >= leastHuge {
		page := uintptr(os.Getpagesize())
		aligned := buffer[-uintptr(unsafe.Pointer(&buffer[0]))%page:]
		_ = syscall.Madvise(aligned[:uintptr(len(aligned))/page*page], syscall.MADV_HUGEPAGE) // it is only advice
	}
}

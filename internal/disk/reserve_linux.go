package disk

import (
	"os"
	"syscall"
)

// reserve gives an empty file a size, and the disk's room for that.
func reserve(file *os.File, size int64) error {
	if syscall.Fallocate(int(file.Fd()), 0, 0, size) == nil {
		return nil
	}
	return writeZeros(file, size)
}

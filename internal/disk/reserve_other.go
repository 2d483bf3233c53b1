//go:build !linux

package disk

import "os"

// reserve gives an empty file a size, and the disk's room for that.
func reserve(file *os.File, size int64) error { return writeZeros(file, size) }

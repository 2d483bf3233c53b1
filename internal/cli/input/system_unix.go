//go:build unix

package input

import (
	"io/fs"
	"os"
	"syscall"
)

var endingSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}

// keepOwner gives file the owner and group of old, as far as this user may. It reports whether that was all.
func keepOwner(file *os.File, old fs.FileInfo) bool {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok || file.Chown(int(stat.Uid), int(stat.Gid)) == nil {
		return true
	}
	_ = file.Chown(-1, int(stat.Gid))
	info, err := file.Stat()
	if err != nil {
		return false
	}
	now, ok := info.Sys().(*syscall.Stat_t) // some file systems refuse even a change to the same
	return ok && now.Uid == stat.Uid && now.Gid == stat.Gid
}

//go:build unix

package files

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// KeepOwner gives file the owner and group of old, as far as this user may. It reports whether that was all.
func KeepOwner(file *os.File, old fs.FileInfo) bool {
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

// GroupOf returns the id of a file's group, or -1.
func GroupOf(info fs.FileInfo) int {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(stat.Gid)
	}
	return -1
}

// ChangeTime returns when a file was last changed in any way, in nanoseconds, or 0. No program can set that back.
func ChangeTime(path string) int64 {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return 0
	}
	return stat.Ctim.Nano()
}

// Umask returns the permissions that a new file is denied. No other goroutine may be making one.
func Umask() fs.FileMode {
	mask := unix.Umask(0o077)
	unix.Umask(mask)
	return fs.FileMode(mask)
}

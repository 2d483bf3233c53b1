//go:build !unix

package files

import (
	"io/fs"
	"os"
)

// KeepOwner has nothing to do here.
func KeepOwner(*os.File, fs.FileInfo) bool { return true }

// GroupOf returns -1, since there are no groups.
func GroupOf(fs.FileInfo) int { return -1 }

// ChangeTime returns 0, since none is kept.
func ChangeTime(string) int64 { return 0 }

// Umask returns 0, since there is none.
func Umask() fs.FileMode { return 0 }

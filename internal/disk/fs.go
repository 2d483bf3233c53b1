package disk

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/xtwig/xtwig/internal/files"
)

// An FS is all that a store asks of the system, so that tests can make each call fail.
type FS interface {
	Open(path string, flag int) (File, error) // a new file is its owner's alone
	Rename(from, to string) error
	Remove(path string) error
	SyncFolder(path string) error
	Lock(ctx context.Context, path string) (unlock func(), err error)
	// Names reports whether a path still leads to a file.
	Names(path string, file File) bool
}

// A File is mapped if it is an *os.File.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
	Stat() (fs.FileInfo, error)
}

type system struct{}

// On Windows, only a Root opens and renames so that a file can be replaced while it is being read.

func (system) Open(path string, flag int) (File, error) {
	open := os.OpenFile
	if runtime.GOOS == "windows" {
		root, err := os.OpenRoot(filepath.Dir(path))
		if err != nil {
			return nil, err
		}
		defer root.Close()
		open, path = root.OpenFile, filepath.Base(path)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && runtime.GOOS != "windows" { // a pipe would block
		return nil, ErrNotStore
	}
	file, err := open(path, flag, 0o600)
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (system) Rename(from, to string) error {
	if runtime.GOOS != "windows" {
		return os.Rename(from, to)
	}
	root, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer root.Close()
	return root.Rename(filepath.Base(from), filepath.Base(to))
}

func (system) Remove(path string) error { return os.Remove(path) }

func (system) SyncFolder(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		defer folder.Close()
		err = folder.Sync()
	}
	if runtime.GOOS == "windows" || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) || errors.Is(err, fs.ErrPermission) {
		return nil // not every system can
	}
	return err
}

func (system) Lock(ctx context.Context, path string) (func(), error) {
	if runtime.GOARCH == "wasm" { // which has no locks, and no other processes
		return func() {}, nil
	}
	return files.Lock(ctx, path)
}

func (system) Names(path string, file File) bool {
	named, err := os.Stat(path)
	opened, otherErr := file.Stat()
	return err != nil || otherErr == nil && os.SameFile(named, opened) // one that was removed can still be read
}

// inherit makes a new file no more and no less readable than the one at path, which it is to replace.
func inherit(file File, path string) error {
	temp, ok := file.(*os.File)
	old, err := os.Stat(path)
	if !ok || err != nil {
		return nil //nolint:nilerr // It stays its owner's alone.
	}
	mode := old.Mode().Perm()
	files.KeepOwner(temp, old)
	if now, err := temp.Stat(); err != nil || files.GroupOf(now) != files.GroupOf(old) {
		mode &^= 0o070 &^ (mode << 3) // another group gets only what anyone has
	}
	if err := files.KeepAttributes(temp, path, func(string) {}); err != nil {
		return err
	}
	_ = temp.Chmod(mode) // not every file system has modes
	return nil
}

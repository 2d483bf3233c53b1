// Package files has what it takes to replace a user's file: a lock, and the old one's owner and attributes.
package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Lock waits until no other xtwig is changing the file at path, and keeps them out until unlock.
//
// It locks a hidden file beside it. The file itself may be replaced, and a script may hold its own lock on that.
func Lock(ctx context.Context, path string) (unlock func(), err error) {
	const (
		retry     = 5 * time.Millisecond
		mostTries = 2000 // on some network file systems, no file is ever the same twice
	)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	name := fnv.New64a() // the file's own may be as long as a name can be
	name.Write([]byte(filepath.Base(path)))
	lock := flock.New(filepath.Join(filepath.Dir(path), fmt.Sprintf(".xtwig-%x.lock", name.Sum64())), flock.SetFlag(os.O_RDONLY))
	for try := 1; ; try++ {
		created, failure := createForAll(lock.Path())
		if failure != nil {
			return nil, failure
		}
		held, err := lock.TryLockContext(ctx, retry)
		switch isPassing := errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission); {
		case !held && isPassing && try < mostTries: // it has just been removed, or just been made
			time.Sleep(retry)
			continue
		case !held:
			if created && ctx.Err() == nil {
				os.Remove(lock.Path())
			}
			return nil, cmp.Or(context.Cause(ctx), err)
		}
		// Whoever had it before has removed it, and then this lock is on a file that nobody else will find.
		opened, err := lock.Stat()
		if present, otherErr := os.Stat(lock.Path()); err == nil && otherErr == nil && os.SameFile(opened, present) || try >= mostTries {
			break
		}
		lock.Close()
	}
	return sync.OnceFunc(func() {
		if runtime.GOOS == "windows" { // which removes no open file, and so none that another has locked
			lock.Close()
		}
		os.Remove(lock.Path())
		lock.Close()
	}), nil
}

// createForAll makes an empty file that every user can lock, whatever the umask, unless there is one.
func createForAll(path string) (created bool, err error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	_ = file.Chmod(0o666) // not every file system has modes
	return true, file.Close()
}

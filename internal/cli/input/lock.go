package input

import (
	"context"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Lock waits until no other xtwig is changing the file at path, and keeps them out until unlock.
//
// It locks a hidden file beside it. The file itself is replaced by each save, and a script may
// hold its own lock on that. Where no lock can be had, it goes on without: Save still refuses
// to overwrite a change. A signal that ends the program removes the hidden file; handled are those that do not.
func Lock(ctx context.Context, path string, handled ...os.Signal) (unlock func(), err error) {
	const (
		retry     = 5 * time.Millisecond
		mostTries = 10_000 // on some network file systems, no file is ever the same twice
	)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	name := fnv.New64a() // the file's own may be as long as a name can be
	name.Write([]byte(filepath.Base(path)))
	lock := flock.New(filepath.Join(filepath.Dir(path), fmt.Sprintf(".xtwig-%x.lock", name.Sum64())), flock.SetPermissions(0o666))
	for try := 1; ; try++ {
		if held, _ := lock.TryLockContext(ctx, retry); !held {
			return func() {}, context.Cause(ctx)
		}
		// Whoever had it before has removed it, and then this lock is on a file that nobody else will find.
		opened, err := lock.Stat()
		if present, otherErr := os.Stat(lock.Path()); err == nil && otherErr == nil && os.SameFile(opened, present) || try == mostTries {
			break
		}
		lock.Close()
	}
	release := sync.OnceFunc(func() {
		if runtime.GOOS == "windows" { // which removes no open file, and so none that another has locked
			lock.Close()
		}
		os.Remove(lock.Path())
		lock.Close()
	})
	stop := CatchEnding(handled...).Then(release)
	return func() {
		release()
		stop()
	}, nil
}

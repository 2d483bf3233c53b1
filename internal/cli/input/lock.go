package input

import (
	"context"
	"os"

	"github.com/xtwig/xtwig/internal/files"
)

// Lock is [files.Lock], but where no lock can be had it goes on without: Save still refuses to overwrite
// a change. A signal that ends the program removes the lock's file; handled are those that do not.
func Lock(ctx context.Context, path string, handled ...os.Signal) (unlock func(), err error) {
	release, err := files.Lock(ctx, path)
	if err != nil {
		return func() {}, context.Cause(ctx)
	}
	stop := CatchEnding(handled...).Then(release)
	return func() {
		release()
		stop()
	}, nil
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/xtwig/xtwig/internal/cli/input"
)

// context returns a context whose cause, if time runs out, names the flag.
func (f *exprFlags) context() (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return context.WithCancel(context.Background())
	}
	cause := fmt.Errorf("timed out after %v (--timeout)", f.timeout)
	ctx, cancel := context.WithTimeoutCause(context.Background(), f.timeout, cause)
	return punctual{ctx}, cancel
}

// A punctual context has ended once the clock says so. A plain one ends when its
// timer gets a turn, which on busy cores can be after the command has succeeded.
type punctual struct{ context.Context }

func (p punctual) Err() error {
	if deadline, _ := p.Deadline(); time.Until(deadline) <= 0 {
		<-p.Done()
	}
	return p.Context.Err()
}

// orCause returns err, or why ctx ended if that is what err stands for.
func orCause(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// untilSignalled returns a context that ends at a signal which would end the program. That waits until
// ended is called, or for a moment if the work is stuck, so that a writer of a store can tidy up.
func untilSignalled(ctx context.Context) (_ context.Context, ended func()) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithCancelCause(ctx)
	tidied := make(chan struct{})
	stop := input.CatchEnding().Then(func() {
		cancel(errors.New("interrupted"))
		select {
		case <-tidied:
		case <-time.After(patience):
		}
	})
	return ctx, func() {
		close(tidied)
		stop()
		cancel(nil)
	}
}

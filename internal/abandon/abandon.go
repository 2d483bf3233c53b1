// Package abandon lets a caller give up on work that cannot be interrupted.
package abandon

import "context"

// Do returns what work does, or ctx's error as soon as it has one. The work then goes on
// in the background, so it must touch nothing that the caller will. A nil ctx never ends.
func Do[T any](ctx context.Context, work func() (T, error)) (T, error) {
	if ctx == nil || ctx.Done() == nil {
		return work()
	}
	var outcome struct {
		result   T
		err      error
		panicked any
	}
	if ctx.Err() == nil {
		done := make(chan struct{})
		go func() {
			defer close(done)
			defer func() { outcome.panicked = recover() }()
			outcome.result, outcome.err = work()
		}()
		select {
		case <-done:
			if outcome.panicked != nil {
				panic(outcome.panicked)
			}
			return outcome.result, outcome.err
		case <-ctx.Done():
		}
	}
	var none T
	return none, ctx.Err()
}

package input

import (
	"os"
	"os/signal"
	"slices"
	"sync"
)

// An Ending holds back the signals that would end the program.
type Ending chan os.Signal

// CatchEnding starts to hold them back, but for some that the caller handles.
func CatchEnding(except ...os.Signal) Ending {
	signals := make(Ending, 1)
	for _, s := range endingSignals {
		if !signal.Ignored(s) && !slices.Contains(except, s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	return signals
}

// Then has a signal run cleanUp, and then have the effect that it would have had. That lasts
// until stop is called, which reports whether one came.
func (signals Ending) Then(cleanUp func()) (stop func() bool) {
	var caught os.Signal
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		select {
		case caught = <-signals:
		case <-done:
		}
		if caught != nil {
			cleanUp()
		}
		if signal.Stop(signals); caught == nil && len(signals) > 0 {
			caught = <-signals
		}
		if self, err := os.FindProcess(os.Getpid()); err == nil && caught != nil {
			_ = self.Signal(caught) // Windows cannot, and there a save just fails
		}
	})
	return func() bool {
		close(done)
		watcher.Wait()
		return caught != nil
	}
}

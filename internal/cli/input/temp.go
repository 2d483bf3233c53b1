package input

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
)

// withTemp gives use a new file in dir, to close and rename. The file is removed
// if use fails, or if a signal comes that would end the program.
func withTemp(dir string, mode fs.FileMode, use func(*os.File) error) error {
	signals := make(chan os.Signal, 1)
	for _, s := range endingSignals {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	temp, err := os.OpenFile(filepath.Join(dir, ".xtwig-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		passOn(signals, nil)
		return err
	}
	discard := func() {
		temp.Close()
		os.Remove(temp.Name())
	}
	var caught os.Signal
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		select {
		case caught = <-signals:
			discard()
		case <-done:
		}
		passOn(signals, caught)
	})
	if err = use(temp); err != nil {
		discard()
	}
	close(done)
	if watcher.Wait(); err != nil && caught != nil {
		return errors.New("interrupted") // and the program lives on, as the REPL does
	}
	return err
}

// passOn stops catching signals. If one was caught, it sends that again, to have
// the effect that it would have had.
func passOn(signals chan os.Signal, caught os.Signal) {
	if signal.Stop(signals); caught == nil && len(signals) > 0 {
		caught = <-signals
	}
	if caught == nil {
		return
	}
	if self, err := os.FindProcess(os.Getpid()); err == nil {
		_ = self.Signal(caught) // Windows cannot, and there the save just fails
	}
}

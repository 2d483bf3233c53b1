package input

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// withTemp gives use a new file in dir, to close and rename. The file is removed
// if use fails, or if a signal comes that would end the program.
func withTemp(dir string, mode fs.FileMode, use func(*os.File) error) error {
	signals := CatchEnding()
	temp, err := os.OpenFile(filepath.Join(dir, ".xtwig-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		signals.Then(func() {})()
		return err
	}
	discard := func() {
		temp.Close()
		os.Remove(temp.Name())
	}
	stop := signals.Then(discard)
	if err = use(temp); err != nil {
		discard()
	}
	if stop() && err != nil {
		return errors.New("interrupted") // and the program lives on, as the REPL does
	}
	return err
}

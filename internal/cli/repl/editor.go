package repl

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/peterh/liner"
)

// An editor is liner, behind a filter of the keys. By itself, liner types out the rest of an
// escape sequence that it does not know, fails on one that Enter cuts short, and takes a pasted
// tab for the key.
type editor struct {
	*liner.State
	isFiltered bool
	close      func()
}

// shownTab stands for a tab in the line being edited, since liner can hold no control character.
const shownTab = "␉"

// The terminal is asked to mark pasted text only while a line is read.
const (
	markPastes   = "\x1b[?2004h"
	unmarkPastes = "\x1b[?2004l"
)

// newEditor takes over the process's terminal. Even with an error, the editor can be closed.
func newEditor() (*editor, error) {
	// On Windows liner reads the console's events, and on a dumb terminal whole lines.
	e := &editor{isFiltered: runtime.GOOS != "windows" && liner.TerminalSupported(), close: func() {}}
	if e.isFiltered {
		filtered, keys, err := os.Pipe()
		if err != nil {
			return e, err
		}
		terminal := os.Stdin
		go func() {
			defer keys.Close()
			filterKeys(terminal, keys)
		}()
		// liner takes its keys from this variable, and sets the modes of descriptor 0.
		os.Stdin = filtered
		defer func() { os.Stdin = terminal }()
	}
	e.State = liner.NewLiner()
	e.close = sync.OnceFunc(func() {
		e.ask(unmarkPastes)
		e.Close()
	})
	return e, nil
}

func (e *editor) ask(mode string) {
	if e.isFiltered {
		fmt.Print(mode)
	}
}

func (e *editor) read(prompt string) (string, error) {
	e.ask(markPastes)
	defer e.ask(unmarkPastes)
	line, err := e.Prompt(prompt)
	return strings.ReplaceAll(line, shownTab, "\t"), err
}

func (e *editor) remember(line string) { e.AppendHistory(strings.ReplaceAll(line, "\t", shownTab)) }

package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/peterh/liner"
	"golang.org/x/term"

	"github.com/xtwig/xtwig/internal/cli/input"
)

// Run executes lines until :quit or the end of the input. On a terminal it edits
// them, and ends with [Done]. Otherwise it ends with [Failed] if any line did,
// or else as the last line did. Its error is that of the input or the output.
func (s *Session) Run(stdin io.Reader) (Status, error) {
	defer s.pager.close()
	// The line editor works only on the process's own terminal.
	if stdin == os.Stdin && s.out.w == os.Stdout && s.out.Terminal && term.IsTerminal(int(os.Stdin.Fd())) {
		return Done, s.converse()
	}
	return s.script(stdin)
}

func (s *Session) script(stdin io.Reader) (Status, error) {
	status, lines := Done, bufio.NewReader(stdin)
	for !s.ended && s.out.err == nil {
		line, err := lines.ReadString('\n')
		if err != nil && err != io.EOF {
			return Failed, err
		}
		if !isBlank(line) {
			// :quit has no result of its own.
			if result := s.Execute(context.Background(), line); status != Failed && !s.ended {
				status = result
			}
		}
		if err == io.EOF && !s.ended {
			s.ended = s.mayDiscard()
		}
	}
	return status, s.out.err
}

// A terminal is a session's line editor.
type terminal struct {
	*Session
	editor     *editor
	interrupts chan os.Signal
	stopNotice func()
}

func (s *Session) converse() error {
	ending := input.CatchEnding(os.Interrupt)
	editor, err := newEditor()
	stop := ending.Then(editor.close) // or the terminal would stay raw
	defer stop()
	defer editor.close()
	if err != nil {
		return err
	}
	t := &terminal{Session: s, editor: editor, interrupts: make(chan os.Signal, 1), stopNotice: func() {}}
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(t.completeAt)
	// For the whole session, so that a late Ctrl-C cannot end it and lose edits.
	signal.Notify(t.interrupts, os.Interrupt)
	defer signal.Stop(t.interrupts)
	s.confirm = t.ask
	s.out.beforeWrite = func() { t.stopNotice() }
	s.errs.beforeWrite = s.out.beforeWrite

	history, past := openHistory()
	for _, line := range past {
		t.editor.remember(line)
	}
	s.out.remark("Type XPath, or :help. Tab completes from the document.")
	for !s.ended && s.out.err == nil {
		line, err := t.editor.read(s.prompt())
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
		case errors.Is(err, io.EOF):
			s.out.line("")
			s.ended = s.mayDiscard()
		case err != nil:
			s.confirm = nil
			s.mayDiscard()
			return err
		case strings.TrimSpace(line) != "":
			t.editor.remember(line)
			if err := history.add(line); err != nil {
				s.errs.text("warning: history is not kept: " + err.Error())
			}
			t.execute(line)
		}
	}
	return s.out.err
}

// completeAt adapts [Session.Complete] to the editor, which counts in characters.
func (t *terminal) completeAt(line string, position int) (head string, choices []string, tail string) {
	head = string([]rune(line)[:position])
	word, choices := t.Complete(strings.ReplaceAll(head, shownTab, "\t"))
	return strings.TrimSuffix(head, word), choices, line[len(head):]
}

// execute runs a line until it ends or Ctrl-C is pressed.
func (t *terminal) execute(line string) {
	select {
	case <-t.interrupts: // meant for an earlier line
	default:
	}
	ctx, cancel := context.WithCancel(context.Background())
	var watcher sync.WaitGroup
	watcher.Go(func() {
		select {
		case <-t.interrupts:
			cancel()
		case <-ctx.Done():
		}
	})
	t.stopNotice = t.noticeDelay()
	t.Execute(ctx, line)
	t.stopNotice()
	cancel()
	watcher.Wait()
}

// patience is how long a line may run silently before the user wonders.
const patience = 500 * time.Millisecond

// noticeDelay says that a line is still running, once it has been for a while.
// The function that it returns takes the notice back.
func (t *terminal) noticeDelay() (stop func()) {
	const notice = "running… Ctrl-C stops it"
	shown := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		fmt.Fprint(t.out.w, t.out.Dim(notice))
		close(shown)
	})
	return sync.OnceFunc(func() {
		if !timer.Stop() {
			<-shown
			fmt.Fprint(t.out.w, "\r"+pad("", len(notice))+"\r")
		}
	})
}

// ask takes only y or yes for yes. So a second Ctrl-D loses nothing.
func (t *terminal) ask(question string) bool {
	t.stopNotice()
	answer, err := t.editor.read(printable(question) + " [y/N] ")
	if errors.Is(err, io.EOF) {
		t.out.line("")
	}
	return input.IsYes(answer)
}

// promptWidth leaves most of a line for typing.
const promptWidth = 32

// prompt shows the end of the current node's path, and a star if there are unsaved edits.
func (s *Session) prompt() string {
	path := []rune(s.names.path(s.place.at))
	if len(path) > promptWidth {
		tail := string(path[len(path)-promptWidth:])
		path = []rune("…" + tail[max(strings.IndexByte(tail, '/'), 0):])
	}
	if s.versions.unsaved() {
		return printable(string(path)) + " *> "
	}
	return printable(string(path)) + "> "
}

// printable replaces the characters that the editor refuses in a prompt.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.C, r) {
			return '?'
		}
		return r
	}, text)
}

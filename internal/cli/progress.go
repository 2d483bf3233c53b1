package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
)

const (
	barDelay    = 400 * time.Millisecond // a shorter wait needs no explaining
	barInterval = 100 * time.Millisecond
	barCells    = 20
	barName     = 20 // characters; even if all are wide, the line fits 80 columns
)

const clearLine = "\r\x1b[K"

// barTimer says when to draw. Tests decide that themselves.
var barTimer = time.After

// A progress is the bar for one file. A nil one shows nothing.
type progress struct {
	w           io.Writer
	name        string
	done, total atomic.Int64
}

// newProgress returns nil unless someone is watching. If the results go into a
// pipe, its reader may be drawing on the same terminal.
func (a *app) newProgress(path string) *progress {
	if !isTerminal(a.stdout) || path == input.Stdin && isTerminal(a.stdin) {
		return nil
	}
	return a.newBar(path)
}

// newBar is newProgress for work that has no results.
func (a *app) newBar(path string) *progress {
	if !a.canDraw() {
		return nil
	}
	name := strings.Join(strings.Fields(show.StyleOf(a.stderr).Safe(filepath.Base(input.Name(path)))), " ")
	return &progress{w: a.stderr, name: fmt.Sprintf("%.*s", barName, name)}
}

// clearBar makes way for a message.
func (a *app) clearBar() {
	if a.canDraw() {
		fmt.Fprint(a.stderr, clearLine)
	}
}

func (a *app) canDraw() bool { return show.StyleOf(a.stderr).Terminal && os.Getenv("TERM") != "dumb" }

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (p *progress) callback() func(done, total int64) {
	if p == nil {
		return nil
	}
	return func(done, total int64) {
		p.done.Store(done)
		p.total.Store(total)
	}
}

func (p *progress) String() string {
	done, total := p.done.Load(), p.total.Load()
	if total == 0 {
		return fmt.Sprintf("%s: %.1f MB read", p.name, float64(done)/1e6)
	}
	if done >= total {
		return fmt.Sprintf("%s: %.1f MB read, working", p.name, float64(done)/1e6)
	}
	full := int(done * barCells / total)
	return fmt.Sprintf("%s [%s%s] %d%%", p.name, strings.Repeat("=", full), strings.Repeat(" ", barCells-full), done*100/total)
}

// await receives from c, and shows the bar if that takes long. It leaves the line clear.
func await[T any](ctx context.Context, p *progress, c <-chan T) (T, error) {
	var tick <-chan time.Time
	if p != nil {
		tick = barTimer(barDelay)
	}
	for drawn := false; ; drawn = true {
		select {
		case value := <-c:
			return value, nil
		case <-ctx.Done():
			return *new(T), context.Cause(ctx)
		case <-tick:
			if !drawn {
				defer fmt.Fprint(p.w, clearLine)
			}
			fmt.Fprint(p.w, clearLine, p)
			tick = barTimer(barInterval)
		}
	}
}

// loadFile loads one document, under a progress bar, unless ctx ends first.
func (a *app) loadFile(ctx context.Context, path string, o input.Options) (*xtwig.Document, error) {
	deferCollection(path)
	return a.loadBeside(ctx, path, o)
}

// loadBeside is loadFile for a document that is not the only one.
func (a *app) loadBeside(ctx context.Context, path string, o input.Options) (*xtwig.Document, error) {
	bar := a.newProgress(path)
	if o.Progress = bar.callback(); o.Warn == nil {
		o.Warn = a.warn
	}
	var doc *xtwig.Document
	loaded := make(chan error, 1)
	go func() {
		var err error
		doc, err = input.Load(path, a.stdin, o)
		loaded <- err
	}()
	failed, stopped := await(ctx, bar, loaded)
	// The load can win the race with a deadline that has passed, so ask ctx again.
	if stopped != nil || ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return doc, failed
}

package repl

import (
	"context"
	"errors"
	"io"
	"iter"
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/term"

	"github.com/xtwig/xtwig/internal/cli/show"
)

// A screen is one of the two outputs.
type screen struct {
	show.Style
	w   io.Writer
	err error // of the first write that failed
	// beforeWrite, if set, clears the way for output.
	beforeWrite func()
}

func newScreen(w io.Writer) *screen { return &screen{Style: show.StyleOf(w), w: w} }

// line writes text that has been through one of the Style's methods.
func (s *screen) line(styled string) {
	if s.beforeWrite != nil {
		s.beforeWrite()
	}
	if s.err == nil {
		_, s.err = io.WriteString(s.w, styled+"\n")
	}
}

func (s *screen) text(text string) { s.line(s.Safe(text)) }

func (s *screen) remark(text string) { s.line(s.Dim(text)) }

// A pipe has no size, so it gets that of a roomy terminal.
const pipeColumns, pipeRows = 120, 50

func (s *screen) size() (columns, rows int) {
	if file, ok := s.w.(*os.File); ok && s.Terminal {
		if columns, rows, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			return max(columns, 20), max(rows, 10)
		}
	}
	return pipeColumns, pipeRows
}

// An item is a part of a listing that stays on one page.
type item struct {
	styled string
	rows   int
}

func row(styled string) item { return item{styled, 1} }

// A pager holds the rest of the latest listing, which is made only as it is shown.
type pager struct {
	next    func() (item, bool)
	stop    func()
	waiting item
	shown   int
	// footer, if set, gives the line under a page, for the number of items so far.
	footer func(shown int) string
}

func (p *pager) close() {
	if p.stop != nil {
		p.stop()
	}
	*p = pager{}
}

// reservedRows keep the typed line, the footer and the next prompt in view.
const reservedRows = 4

// resultsPerPage is enough to see what a query selects, without scrolling the last one away.
const resultsPerPage = 10

// page shows as many items as fit the screen, up to limit, and keeps the rest for :more.
func (s *Session) page(ctx context.Context, items iter.Seq[item], limit int, footer func(shown int) string) error {
	s.pager.close()
	next, stop := iter.Pull(items)
	first, ok := next()
	if !ok {
		stop()
		return ctx.Err()
	}
	s.pager = pager{next: next, stop: stop, waiting: first, footer: footer}
	_, rows := s.out.size()
	return s.turn(ctx, limit, rows-reservedRows)
}

// list is page for plain rows.
func (s *Session) list(ctx context.Context, items iter.Seq[item]) error {
	return s.page(ctx, items, math.MaxInt, nil)
}

func (s *Session) turn(ctx context.Context, items, rows int) error {
	p, more := &s.pager, true
	for shown := 0; more && shown < items && (shown == 0 || p.waiting.rows <= rows); shown++ {
		if err := ctx.Err(); err != nil || s.out.err != nil {
			return err
		}
		s.out.line(p.waiting.styled)
		p.shown++
		rows -= p.waiting.rows
		p.waiting, more = p.next()
	}
	var remarks []string
	if p.footer != nil {
		remarks = append(remarks, p.footer(p.shown))
	}
	if more {
		remarks = append(remarks, ":more shows more")
	} else {
		p.close()
	}
	if remarks != nil {
		s.out.remark(strings.Join(remarks, "; "))
	}
	return nil
}

func (s *Session) more(ctx context.Context, arg string) error {
	count, err := strconv.Atoi(arg)
	_, rows := s.out.size()
	switch {
	case arg != "" && arg != "all" && (err != nil || count < 1):
		return errUsage
	case s.pager.next == nil:
		s.out.remark("there is no more")
		return nil
	case arg == "":
		return s.turn(ctx, math.MaxInt, rows-reservedRows)
	case arg == "all":
		count = math.MaxInt
	}
	return s.turn(ctx, count, math.MaxInt)
}

// errUsage stands for a command's usage line.
var errUsage = errors.New("wrong arguments")

// pad fills text with spaces to that many columns.
func pad(text string, columns int) string {
	return text + strings.Repeat(" ", max(columns-show.Width(text), 0))
}

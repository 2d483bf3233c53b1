package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/parser"
)

// Files are searched on all cores, and printed in order by one goroutine. The
// file whose turn it is may always go on; these bound what the others hold.
const (
	// mostAheadBytes bounds the documents that are loaded ahead, as unpacked source.
	mostAheadBytes = 256 << 20
	// mostAheadFiles lets small files pass a slow one. Each holds two chunks at most.
	mostAheadFiles = 128
	// chunkSize makes a system call's cost small beside that of the bytes.
	chunkSize = 64 << 10
)

var chunks = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// A job is the search of one file, or of some of its records. Its output is written to it.
type job struct {
	path     string
	first    bool
	progress *progress
	stopped  <-chan struct{}
	turn     chan struct{}      // closed when the files before it have been printed
	output   chan *bytes.Buffer // closed at the end
	chunk    *bytes.Buffer

	ahead    *atomic.Int64 // the bytes that all jobs have reserved
	reserved int64

	// These may be read once output is closed.
	found int // nodes, and scalars other than false
	hint  string
	err   error
}

func (j *job) Write(p []byte) (int, error) {
	if j.chunk.Write(p); j.chunk.Len() >= chunkSize {
		j.flush()
	}
	return len(p), nil
}

func (j *job) WriteString(text string) (int, error) {
	for rest := text; rest != ""; { // a huge value is not copied whole
		n := min(len(rest), chunkSize)
		if j.chunk.WriteString(rest[:n]); j.chunk.Len() >= chunkSize {
			j.flush()
		}
		rest = rest[n:]
	}
	return len(text), nil
}

func (j *job) flush() {
	if j.chunk.Len() == 0 {
		return
	}
	select {
	case j.output <- j.chunk:
		j.chunk = chunks.Get().(*bytes.Buffer)
	case <-j.stopped:
	}
	j.chunk.Reset()
}

// reserve returns when the job may hold size more bytes.
func (j *job) reserve(size int64) {
	if j.ahead.Add(size) <= mostAheadBytes {
		j.reserved += size
		return
	}
	j.ahead.Add(-size)
	select {
	case <-j.turn:
	case <-j.stopped:
	}
}

// start searches the files in the background, and sends their jobs in order.
func (s *search) start(ctx context.Context, paths []string) <-chan *job {
	ordered, work := make(chan *job, mostAheadFiles), make(chan *job, mostAheadFiles)
	var ahead atomic.Int64
	go func() {
		defer close(ordered)
		defer close(work)
		workers := 0
		for path, err := range files(paths, s.load.HTML) {
			j := &job{
				path: path, err: err, first: workers == 0, progress: s.newProgress(path), ahead: &ahead,
				stopped: ctx.Done(), turn: make(chan struct{}), output: make(chan *bytes.Buffer, 1),
			}
			if workers < runtime.GOMAXPROCS(0) {
				workers++
				go s.work(ctx, work)
			}
			for _, queue := range []chan *job{ordered, work} {
				select {
				case queue <- j:
				case <-ctx.Done():
					return
				}
			}
		}
	}()
	return ordered
}

func (s *search) work(ctx context.Context, jobs <-chan *job) {
	for j := range jobs {
		j.run(func() error {
			defer func() { j.ahead.Add(-j.reserved) }()
			if err := cmp.Or(j.err, ctx.Err()); err != nil {
				return err
			}
			return s.file(ctx, j)
		})
	}
}

// run does the search that writes to j, and closes its output.
func (j *job) run(search func() error) {
	j.chunk = chunks.Get().(*bytes.Buffer)
	j.chunk.Reset()
	j.err = search()
	j.flush()
	chunks.Put(j.chunk)
	close(j.output)
}

// run searches the files, prints the results, and returns the outcome.
func (s *search) run(ctx context.Context, paths []string) error {
	if s.csv && !s.quiet {
		if err := s.header(); err != nil {
			return writeFailed(err)
		}
	}
	var found, failed bool
	var hint string
	for j := range s.start(ctx, paths) {
		if err := s.print(ctx, j); err != nil {
			return err
		}
		if found = found || j.found > 0; found && s.quiet {
			return nil
		}
		if fault, ok := errors.AsType[*exprError](j.err); ok && fault.cause.Code == parser.UnboundVariable {
			return fault // no other file would do better
		}
		if j.err != nil {
			s.report(j.err)
			failed = true
		}
		if j.first && j.hint != "" {
			if hint = j.hint; s.withName {
				hint = input.Name(j.path) + ": " + hint
			}
		}
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case failed:
		return exitTrouble
	case found:
		return nil
	case hint != "":
		fmt.Fprintln(s.stderr, show.StyleOf(s.stderr).Dim(hint))
	}
	return exitNothing
}

// print gives j its turn, and copies its output until it ends.
func (s *search) print(ctx context.Context, j *job) error {
	close(j.turn)
	for bar := j.progress; ; {
		chunk, err := await(ctx, bar, j.output)
		if chunk == nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		if _, err := s.stdout.Write(chunk.Bytes()); err != nil {
			return writeFailed(err)
		}
		if bar = j.progress; !bytes.HasSuffix(chunk.Bytes(), []byte("\n")) {
			bar = nil // it would erase the unfinished line
		}
		chunks.Put(chunk)
	}
}

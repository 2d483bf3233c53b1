package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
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
	entry    input.Entry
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
	found      int // nodes, and scalars other than false
	hint       string
	hintStands bool // even beside results
	err        error
	isArchive  bool
	archive    *input.Source // if it is still open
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
	j.awaitTurn()
}

// awaitTurn reports false if the search ends first.
func (j *job) awaitTurn() bool {
	select {
	case <-j.turn:
		return true
	case <-j.stopped:
		return false
	}
}

// start searches the files in the background, and sends their jobs in order.
func (s *search) start(ctx context.Context, entries iter.Seq[input.Entry]) <-chan *job {
	ordered, work := make(chan *job, mostAheadFiles), make(chan *job, mostAheadFiles)
	var ahead atomic.Int64
	go func() {
		defer close(ordered)
		defer close(work)
		workers := 0
		for e := range entries {
			j := &job{
				entry: e, path: e.Path, first: workers == 0, progress: s.newProgress(e.Path), ahead: &ahead,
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
			if err := ctx.Err(); err != nil {
				j.entry.Skip()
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

// An outcome is what the files so far have come to.
type outcome struct {
	found, failed               bool
	hasHeader, isPrefixReported bool
	hint                        string
	hintStands                  bool
	documents                   int // files and members
}

// errEnough ends a quiet search at its first result.
var errEnough = errors.New("a result was found")

// run searches the files, prints the results, and returns the outcome.
func (s *search) run(ctx context.Context, paths []string) error {
	if s.reach.Unknown != "" {
		s.warn(input.Warning{Message: "a stream cannot know " + s.reach.Unknown + ", so the answer may differ from that without --record"})
	}
	var o outcome
	if s.many {
		if err := s.header(&o); err != nil {
			return err
		}
	}
	switch err := s.each(ctx, input.Files(paths, s.choice()), &o); {
	case errors.Is(err, errEnough):
		return nil
	case err != nil || ctx.Err() != nil:
		return cmp.Or(err, context.Cause(ctx))
	}
	where := "the document"
	if s.many || o.documents > 1 {
		where = "any document"
	}
	if err := s.unboundPrefix(where); err != nil && !o.isPrefixReported {
		return err
	}
	if o.hint != "" && !o.failed && (!o.found || o.hintStands) {
		fmt.Fprintln(s.stderr, show.StyleOf(s.stderr).Dim(o.hint))
	}
	switch {
	case o.failed:
		return exitTrouble
	case o.found:
		return nil
	}
	return exitNothing
}

// each searches the files of the command line, or the members of one archive.
func (s *search) each(ctx context.Context, entries iter.Seq[input.Entry], o *outcome) error {
	for j := range s.start(ctx, entries) {
		if err := s.print(ctx, j, o); err != nil {
			return err
		}
		if j.isArchive {
			if err := s.members(ctx, j, o); err != nil {
				return err
			}
			continue
		}
		if o.found = o.found || j.found > 0; o.found && s.quiet {
			return errEnough
		}
		if fault, ok := errors.AsType[*exprError](j.err); ok && fault.cause.Code == parser.UnboundVariable {
			return fault // no other file would do better
		} else if ok && fault.cause.Code == parser.UnboundPrefix {
			o.isPrefixReported = true
		}
		if j.err != nil {
			s.report(j.err)
			o.failed = true
		}
		if o.documents++; o.documents == 1 && j.hint != "" {
			if o.hint, o.hintStands = j.hint, j.hintStands; s.withName {
				o.hint = input.Name(j.path) + ": " + o.hint
			}
		}
	}
	return nil
}

// members searches an archive, whose turn it is, as a folder.
func (s *search) members(ctx context.Context, j *job, o *outcome) (err error) {
	if j.archive == nil {
		if j.archive, err = s.open(j); err != nil {
			s.report(err)
			o.failed = true
			return nil
		}
	}
	defer j.archive.Close()
	inner := *s
	inner.many, inner.withName = true, !s.withoutName
	if err := inner.header(o); err != nil {
		return err
	}
	return inner.each(ctx, j.archive.Members(ctx, s.choice()), o)
}

// print gives j its turn, and copies its output until it ends.
func (s *search) print(ctx context.Context, j *job, o *outcome) error {
	close(j.turn)
	for bar := j.progress; ; {
		chunk, err := await(ctx, bar, j.output)
		if err == nil && (chunk != nil || !j.isArchive) {
			err = s.header(o)
		}
		if chunk == nil || err != nil {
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

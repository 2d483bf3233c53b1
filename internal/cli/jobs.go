package cli

import (
	"bytes"
	"context"
	"iter"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/mapped"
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
	memories *mapped.Set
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

// name returns the file's name for the output, or "" if the job is of all files.
func (j *job) name() string {
	if j.path == "" {
		return ""
	}
	return input.Name(j.path)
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
				entry: e, path: e.Path, first: workers == 0, progress: s.newProgress(e.Path), ahead: &ahead, memories: s.memories,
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
	j.err = rescued(j.memories, search)
	j.flush()
	chunks.Put(j.chunk)
	close(j.output)
}

// rescued is what a goroutine does its work in, if that may read a mapped document.
func rescued(memories *mapped.Set, work func() error) (err error) {
	defer memories.Guard().Rescue(&err)
	return work()
}

package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"slices"
	"sync"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/report"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A slurp is the inputs as one collection. It streams them if it can, and otherwise keeps them all.
type slurp struct {
	*search
	ctx   context.Context
	paths []string

	mu         sync.Mutex // held while a pass is begun or ended
	passes     int
	isReported bool // a pass that reports the inputs' faults is under way, or has read them all
	hasFailed  bool
	err        error
}

// runOnce evaluates each query once, with the inputs as its collection.
func (s *search) runOnce(ctx context.Context, paths []string) error {
	c := &slurp{search: s, ctx: ctx, paths: paths}
	j := &job{memories: s.memories, stopped: ctx.Done(), turn: make(chan struct{}), output: make(chan *bytes.Buffer, 1)}
	go j.run(func() error { return c.answer(s.newPrinter(j)) })
	var o outcome
	if err := cmp.Or(s.print(ctx, j, &o), c.err, j.err); err != nil {
		return err
	}
	if c.passes > 0 {
		if err := s.unboundPrefix("any document"); err != nil {
			return err
		}
	}
	o.found, o.failed = j.found > 0, c.hasFailed
	return o.exitCode()
}

func (c *slurp) answer(p *printer) error {
	for _, query := range c.prepare() {
		for v, err := range query.Stream(c.ctx, len(c.Fields) == 0) {
			if err == nil {
				err = p.value(c.ctx, query, v)
			}
			if err != nil {
				return c.locate(err)
			}
			if p.job.found >= c.most {
				break
			}
		}
	}
	p.summary()
	return nil
}

// prepare sets the collection, and returns the queries in the form that suits it. A loop that looks
// among the records at each turn is a join if they fit in memory, and otherwise a pass for each turn.
func (c *slurp) prepare() []*lang.Query {
	streamed := lang.Collection{Documents: c.read, IsStreamed: true}
	for _, path := range c.paths {
		if info, err := os.Stat(path); err == nil {
			streamed.Size += info.Size()
		}
	}
	var rereading []*lang.Query
	for _, query := range c.queries {
		rereading = append(rereading, query.Rereading())
	}
	passes, mayReread := c.passesOf(c.queries), c.mayRepeat(c.passesOf(rereading))
	if c.mayRepeat(passes) || passes.Count <= 1 && !mayReread {
		c.Files.SetCollection(streamed)
		return c.queries
	}
	kept := lang.Collection{Documents: c.read, Size: streamed.Size}
	if mayReread {
		kept.Documents = within(budget.MemoryLimit(c.MaxMemory, 0), c.read)
	} else if c.recordNames != nil {
		kept.Documents = within(budget.MemoryLimit(c.MaxMemory, kept.Size), c.read)
	}
	if c.Files.SetCollection(kept); !mayReread || c.Files.KeepCollection() == nil {
		return c.queries
	}
	c.Files.SetCollection(streamed)
	return rereading
}

func (c *slurp) passesOf(queries []*lang.Query) (all lang.Passes) {
	for _, query := range queries {
		all = all.And(query.Passes())
	}
	for _, field := range c.Fields {
		if field.Query.Passes().Count > 0 {
			return lang.Passes{Count: 2, KeepsNodes: true}
		}
	}
	return all
}

// mayRepeat reports whether the inputs can be read for each pass. Records that are in files are sooner read again than kept.
func (c *slurp) mayRepeat(passes lang.Passes) bool {
	isPipe := func(path string) bool { return !input.IsRegular(path) && !input.IsFolder(path) }
	return !passes.KeepsNodes && c.recordNames != nil && !slices.ContainsFunc(c.paths, isPipe)
}

// A record that is kept and queried takes about so much memory, and so much more for each byte of its source.
const (
	keptRecordSize = 2 << 10
	keptByteSize   = 4
)

// within ends a pass with an error once to keep its records would take more memory than a limit.
func within(limit int64, pass iter.Seq2[[]*xtwig.Document, error]) iter.Seq2[[]*xtwig.Document, error] {
	return func(yield func([]*xtwig.Document, error) bool) {
		var size int64
		for docs, err := range pass {
			for _, doc := range docs {
				size += keptRecordSize + keptByteSize*int64(bridge.Document(doc).Tree().SourceSize())
			}
			if size > limit {
				err = errors.New("to keep all its records, " + lang.PastMemory(limit))
			}
			if !yield(docs, err) || err != nil {
				return
			}
		}
	}
}

// read makes one pass over the inputs, and yields their documents in order, some at a time.
func (c *slurp) read(yield func([]*xtwig.Document, error) bool) {
	c.mu.Lock()
	c.passes++
	isFirst, reports := c.passes == 1, !c.isReported
	c.isReported = true
	c.mu.Unlock()
	if !isFirst && slices.Contains(c.paths, input.Stdin) {
		yield(nil, errors.New("standard input can be read only once"))
		return
	}
	reader, o, isWhole := *c.search, new(outcome), false
	if reader.Format = (report.Format{}); !reports {
		reader.app = &app{stdout: io.Discard, stderr: io.Discard, memories: c.memories}
	}
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if reports {
			c.isReported, c.hasFailed = isWhole, c.hasFailed || o.failed
		}
	}()

	ctx, cancel := context.WithCancel(c.ctx)
	documents, ended := make(chan []*xtwig.Document, 2), make(chan struct{})
	reader.collected, reader.quiet = documents, false
	var err error
	go func() {
		defer close(ended)
		err = reader.each(ctx, input.Files(c.paths, c.choice()), o)
	}()
	defer cancel()
	for {
		select {
		case docs := <-documents:
			if !yield(docs, nil) {
				cancel()
				<-ended
				return
			}
		case <-ended:
			for len(documents) > 0 && yield(<-documents, nil) {
			}
			if isWhole = true; err != nil {
				c.err = err
			}
			return
		}
	}
}

// collect hands over a file's documents, once it is the file's turn.
func (s *search) collect(j *job, all iter.Seq2[*xtwig.Document, error]) error {
	var docs []*xtwig.Document
	size := 0
	send := func() bool {
		if len(docs) == 0 {
			return true
		}
		if !j.awaitTurn() {
			return false
		}
		for _, doc := range docs {
			s.prefixes.see(doc)
			s.Files.Name(doc, j.path)
			xdm.Renumber(bridge.Document(doc))
		}
		select {
		case s.collected <- docs:
			docs, size = nil, 0
			return true
		case <-j.stopped:
			return false
		}
	}
	defer send()
	for doc, err := range all {
		if err != nil {
			return err
		}
		docs, size = append(docs, doc), size+bridge.Document(doc).Tree().SourceSize()
		if (len(docs) == batchRecords || size >= batchBytes) && !send() {
			break
		}
	}
	return nil
}

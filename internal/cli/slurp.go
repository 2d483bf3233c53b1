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

	mu      sync.Mutex // held while a pass is begun or ended
	passes  int
	outcome outcome // of the first pass
	err     error
}

// runOnce evaluates each query once, with the inputs as its collection.
func (s *search) runOnce(ctx context.Context, paths []string) error {
	c := &slurp{search: s, ctx: ctx, paths: paths}
	source := lang.Collection{Documents: c.read, IsStreamed: c.mayStream()}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			source.Size += info.Size()
		}
	}
	s.Files.SetCollection(source)
	j := &job{stopped: ctx.Done(), turn: make(chan struct{}), output: make(chan *bytes.Buffer, 1)}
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
	o.found, o.failed = j.found > 0, c.outcome.failed
	return o.exitCode()
}

func (c *slurp) answer(p *printer) error {
	for _, query := range c.queries {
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

// mayStream reports whether the inputs need not be kept. A stream of records that is in files is sooner read again than kept.
func (c *slurp) mayStream() bool {
	var all lang.Passes
	for _, query := range c.queries {
		all = all.And(query.Passes())
	}
	for _, field := range c.Fields {
		if field.Query.Passes().Count > 0 {
			return false
		}
	}
	isPipe := func(path string) bool { return !input.IsRegular(path) && !input.IsFolder(path) }
	return all.Count <= 1 || !all.KeepsNodes && c.recordNames != nil && !slices.ContainsFunc(c.paths, isPipe)
}

// read makes one pass over the inputs, and yields their documents in order, some at a time.
func (c *slurp) read(yield func([]*xtwig.Document, error) bool) {
	c.mu.Lock()
	c.passes++
	reader, o := *c.search, new(outcome)
	if reader.Format = (report.Format{}); c.passes == 1 {
		o = &c.outcome
	} else if slices.Contains(c.paths, input.Stdin) {
		c.mu.Unlock()
		yield(nil, errors.New("standard input can be read only once"))
		return
	} else {
		reader.app = &app{stdout: io.Discard, stderr: io.Discard} // the first pass has reported each fault
	}
	c.mu.Unlock()

	ctx, cancel := context.WithCancel(c.ctx)
	documents, ended := make(chan []*xtwig.Document, 2), make(chan error, 1)
	reader.collected, reader.quiet = documents, false
	go func() { ended <- reader.each(ctx, input.Files(c.paths, c.choice()), o) }()
	defer cancel()
	for {
		select {
		case docs := <-documents:
			if !yield(docs, nil) {
				cancel()
				<-ended
				return
			}
		case err := <-ended:
			for len(documents) > 0 && yield(<-documents, nil) {
			}
			if err != nil {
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

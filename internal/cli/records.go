package cli

import (
	"bytes"
	"context"
	"runtime"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/reach"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
)

// Records are evaluated in batches on all cores, and printed in order.
const (
	// A batch ends at either size, which hide the cost of handing it over.
	batchRecords, batchBytes = 128, 256 << 10
	// mostUnprinted bounds the source of the batches under way, unless one is larger.
	mostUnprinted = 16 << 20
)

// A batch is some records, and the job that evaluates them.
type batch struct {
	job
	records []*xtwig.Document
	left    []*xtwig.Document // to be evaluated in their turn
	size    int
	readErr error // that followed them
	printed chan struct{}
}

func (s *search) reachOf() reach.Reach {
	var trees []syntax.Expr
	for _, q := range s.withFields() {
		tree, _ := q.Syntax()
		trees = append(trees, tree)
	}
	return reach.Of(s.recordNames, trees[:len(s.queries)], trees[len(s.queries):])
}

// records searches a stream of records.
func (s *search) records(ctx context.Context, source *input.Source, p *printer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	empty := true
	for b := range s.startBatches(ctx, source, p.job) {
		for chunk := range b.output {
			_, _ = p.job.Write(chunk.Bytes())
			chunks.Put(chunk)
		}
		if b.left != nil {
			b.err = s.evaluate(ctx, b.left, p)
		} else {
			p.job.found += b.found
		}
		if b.first {
			p.job.hint, p.job.hintStands = b.hint, b.hintStands
		}
		switch empty = empty && len(b.records) == 0; {
		case b.err != nil || p.job.found >= s.most && !empty:
			return b.err
		case b.readErr != nil:
			return b.readErr
		case s.Style.Terminal:
			p.job.flush()
		}
		close(b.printed)
	}
	if s.hint && empty && s.recordNames != nil {
		p.job.hint = "no element is named " + strings.Join(s.recordNames, " or ") + "; *:NAME matches under any prefix"
	}
	return ctx.Err()
}

// startBatches reads and evaluates in the background, and sends the batches in order.
func (s *search) startBatches(ctx context.Context, source *input.Source, file *job) <-chan *batch {
	ordered := make(chan *batch, 2*runtime.GOMAXPROCS(0))
	newBatch := func(first bool) *batch {
		return &batch{
			job:     job{memories: s.memories, path: file.path, first: first, stopped: ctx.Done(), output: make(chan *bytes.Buffer, 1)},
			records: make([]*xtwig.Document, 0, 16), printed: make(chan struct{}),
		}
	}
	type sent struct {
		printed chan struct{}
		size    int
	}
	var unprinted []sent
	next, size := newBatch(file.first), 0
	send := func() {
		b := next
		if len(b.records) == 0 && b.readErr == nil {
			return
		}
		next = newBatch(false)
		select {
		case ordered <- b:
			go b.run(func() error { return s.evaluateAhead(ctx, b) })
		case <-ctx.Done():
		}
		unprinted, size = append(unprinted, sent{b.printed, b.size}), size+b.size
		for ; size >= mostUnprinted || len(unprinted) > cap(ordered); unprinted = unprinted[1:] {
			select {
			case <-unprinted[0].printed:
			case <-ctx.Done():
			}
			size -= unprinted[0].size
		}
	}
	records := source.Records(s.recordNames, s.reach.Ancestors, send) // no record waits for a slow writer
	go func() {
		defer close(ordered)
		for doc, err := range records {
			if next.readErr = err; err != nil || ctx.Err() != nil {
				break
			}
			next.records, next.size = append(next.records, doc), next.size+bridge.Document(doc).Tree().SourceSize()
			if len(next.records) == batchRecords || next.size >= batchBytes {
				send()
			}
		}
		send()
	}()
	return ordered
}

// evaluateAhead evaluates a batch before its turn. Under a limit, what it may print depends
// on those before it, so it only passes over the records that have no result.
func (s *search) evaluateAhead(ctx context.Context, b *batch) error {
	if !s.isLimited() {
		return s.evaluate(ctx, b.records, s.newPrinter(&b.job))
	}
	counting := *s
	counting.count = true
	p := counting.newPrinter(&b.job)
	for i, doc := range b.records {
		if err := counting.document(ctx, doc, p); err != nil || s.most == 0 {
			return err
		}
		if b.found > 0 || p.sawFalse && !s.isSilent() {
			b.left = b.records[i:]
			break
		}
	}
	return nil
}

func (s *search) evaluate(ctx context.Context, records []*xtwig.Document, p *printer) error {
	for _, doc := range records {
		if err := s.document(ctx, doc, p); err != nil || p.job.found >= s.most {
			return err
		}
	}
	return nil
}

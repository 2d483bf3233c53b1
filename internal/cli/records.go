package cli

import (
	"bytes"
	"context"
	"runtime"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
)

// Records are evaluated in batches on all cores, and printed in order.
const (
	// A batch ends at either size, which hide the cost of handing it over.
	batchRecords, batchBytes = 128, 256 << 10
	// Nothing is read past a record of this size until it has been printed.
	hugeRecord = 16 << 20
)

// A batch is some records, and the job that evaluates them.
type batch struct {
	job
	records []*xtwig.Document
	size    int
	readErr error // that followed them
	printed chan struct{}
}

// records searches a stream of records.
func (s *search) records(ctx context.Context, source *input.Source, p *printer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Under a limit, what a batch may print depends on those before it. So the cores only
	// count, and the few batches that have results are evaluated again in their turn.
	ahead, again := *s, s.isLimited() && !s.isSilent()
	ahead.count = s.count || again
	empty := true
	for b := range ahead.startBatches(ctx, source, p.job) {
		for chunk := range b.output {
			_, _ = p.job.Write(chunk.Bytes())
			chunks.Put(chunk)
		}
		if again && b.found > 0 {
			b.err = s.evaluate(ctx, b.records, p)
		} else {
			p.job.found += min(b.found, s.most-p.job.found)
		}
		if b.first {
			p.job.hint = b.hint
		}
		switch empty = empty && len(b.records) == 0; {
		case p.job.found >= s.most && !empty && (b.err == nil || !again):
			return nil
		case b.err != nil:
			return b.err
		case b.readErr != nil:
			return b.readErr
		case s.style.Terminal:
			p.job.flush()
		}
		close(b.printed)
	}
	if s.hint && empty {
		p.job.hint = "no element is named " + s.record + "; *:NAME matches under any prefix"
	}
	return ctx.Err()
}

// startBatches reads and evaluates in the background, and sends the batches in order.
func (s *search) startBatches(ctx context.Context, source *input.Source, file *job) <-chan *batch {
	ordered := make(chan *batch, 2*runtime.GOMAXPROCS(0))
	newBatch := func(first bool) *batch {
		return &batch{
			job:     job{path: file.path, first: first, stopped: ctx.Done(), output: make(chan *bytes.Buffer, 1)},
			records: make([]*xtwig.Document, 0, 16), printed: make(chan struct{}),
		}
	}
	next := newBatch(file.first)
	send := func() {
		b := next
		if len(b.records) == 0 && b.readErr == nil {
			return
		}
		next = newBatch(false)
		select {
		case ordered <- b:
			go b.run(func() error { return s.evaluate(ctx, b.records, s.newPrinter(&b.job)) })
		case <-ctx.Done():
		}
		if b.size >= hugeRecord {
			select {
			case <-b.printed:
			case <-ctx.Done():
			}
		}
	}
	records := source.Records(s.record, send) // no record waits for a slow writer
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

func (s *search) evaluate(ctx context.Context, records []*xtwig.Document, p *printer) error {
	for _, doc := range records {
		if err := s.document(ctx, doc, p); err != nil || p.job.found >= s.most {
			return err
		}
	}
	return nil
}

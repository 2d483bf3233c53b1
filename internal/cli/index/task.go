package index

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"iter"
	"runtime"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
)

// A task is the reading of one file, or of one member of an archive.
type task struct {
	entry    input.Entry
	name     string
	info     fs.FileInfo // of the file or the archive; nil for a pipe
	isMember bool
	place    [2]string // its origin's path and member
	known    []*file   // what the store had from the same place

	turn      chan struct{} // closed when those before it have been stored
	documents chan document // closed at the end

	// These are the storing goroutine's, and may be read once turn is closed.
	done, total int64

	// These are the reading goroutine's, and may be read once it has sent a document or ended.
	origin                 disk.Origin
	isUnchanged, isArchive bool
	archive                *input.Source // if it is still open
	err                    error
}

type document struct {
	*disk.Prepared
	record int
	spill  *disk.Spill
}

// The task whose turn it is may always go on; these bound what the others hold.
const (
	mostAhead      = 64
	mostAheadBytes = 1 << 20
)

func (t *task) size() int64 {
	if t.info == nil || t.isMember {
		return 0
	}
	return t.info.Size()
}

// start reads in the background, and sends the tasks in order.
func (u *update) start(ctx context.Context, tasks iter.Seq[*task]) <-chan *task {
	ordered, work := make(chan *task, mostAhead), make(chan *task, mostAhead)
	for range runtime.GOMAXPROCS(0) {
		go func() {
			for t := range work {
				t.err = u.read(ctx, t)
				close(t.documents)
			}
		}()
	}
	go func() {
		defer close(ordered)
		defer close(work)
		for t := range tasks {
			t.turn, t.documents = make(chan struct{}), make(chan document, 1)
			t.place = [2]string{t.origin.Path, t.origin.Member}
			for _, queue := range []chan *task{ordered, work} {
				select {
				case queue <- t:
				case <-ctx.Done():
					return
				}
			}
		}
	}()
	return ordered
}

// next reports false at the end of the task, or of the run.
func (t *task) next(ctx context.Context) (doc document, ok bool) {
	select {
	case doc, ok = <-t.documents:
	case <-ctx.Done():
	}
	return doc, ok
}

// awaitTurn reports false if the run ends first.
func (t *task) awaitTurn(ctx context.Context) bool {
	select {
	case <-t.turn:
		return true
	case <-ctx.Done():
		return false
	}
}

func (u *update) optionsFor(ctx context.Context, t *task) input.Options {
	o := u.Load
	o.Warn = func(w input.Warning) {
		if t.awaitTurn(ctx) { // so that warnings come in the order of the files
			u.Load.Warn(w)
		}
	}
	if u.Progress != nil && !t.isMember {
		o.Progress = func(read, _ int64) {
			select {
			case <-t.turn:
				u.Progress(t.done+read, t.total)
			default:
			}
		}
	}
	return o
}

func (u *update) isUnchanged(t *task) bool {
	isOther := func(f *file) bool {
		reading := u.reading
		if f.origin.Member != "" && t.origin.Member == "" {
			reading = u.membersReading()
		}
		return f.origin.Reading != reading || f.origin.DTD != t.origin.DTD || u.store.IsStale(f.first)
	}
	return len(t.known) > 0 && !slices.ContainsFunc(t.known, isOther)
}

func (u *update) read(ctx context.Context, t *task) (err error) {
	defer u.Load.Memories.Guard().Rescue(&err)
	if err = ctx.Err(); err != nil || t.entry.Err != nil {
		t.entry.Skip()
		return cmp.Or(err, t.entry.Err)
	}
	if t.isUnchanged = u.isUnchanged(t); t.isUnchanged {
		return nil
	}
	if t.info != nil && !t.isMember {
		if t.origin.Stamp, err = input.StampOf(t.origin.Path, t.info); err != nil {
			return input.Named(t.entry.Path, err)
		}
	}
	o, spill := u.optionsFor(ctx, t), u.store.NewSpill()
	isRepaired := o.WatchRepairs(o.Warn)
	if u.Records == nil && !o.HTML {
		o.Spill = spill
	}
	source, err := t.entry.Open(u.Stdin, o)
	if err != nil {
		return err
	}
	if t.isArchive = source.IsArchive() && !source.IsMember(); t.isArchive && t.info == nil {
		t.archive = source // it cannot be opened again
		return nil
	}
	defer source.Close()
	held := int64(0)
	source.Reserve = func(bytes int64) {
		if held += bytes; held > mostAheadBytes {
			t.awaitTurn(ctx)
		}
	}
	switch {
	case t.isArchive:
		return nil
	case u.Records != nil || source.HasRecords():
		return u.readRecords(ctx, t, source)
	}
	doc, err := source.Load()
	if t.origin.IsRepaired = isRepaired(); err == nil {
		err = u.send(ctx, t, doc, 0, spill)
	}
	if err != nil {
		spill.Release()
	}
	return err
}

func (u *update) readRecords(ctx context.Context, t *task, source *input.Source) error {
	count := 0
	for doc, err := range source.Records(u.Records, true, func() {}) {
		if count++; err == nil {
			err = u.send(ctx, t, doc, count, u.store.NewSpill())
		}
		if err != nil {
			return err
		}
	}
	if count == 0 && t.awaitTurn(ctx) && !t.origin.IsAmongMany {
		return input.Named(t.entry.Path, errors.New("no element is named "+strings.Join(u.Records, " or ")+"; *:NAME matches under any prefix"))
	}
	return nil
}

func (u *update) send(ctx context.Context, t *task, doc *xtwig.Document, record int, spill *disk.Spill) error {
	prepared, err := u.store.Prepare(bridge.Document(doc), spill)
	if err != nil {
		return input.Named(t.entry.Path, err)
	}
	select {
	case t.documents <- document{prepared, record, spill}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

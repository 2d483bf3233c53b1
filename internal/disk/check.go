package disk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// A Report is what Check has found.
type Report struct {
	Documents int // that are sound
	// Faults are the damaged places. Not each loses a document: the log has two copies of itself.
	Faults []string
	Lost   []Loss
	// IsBroken says that the last commits are lost, with whatever they added or edited.
	IsBroken bool
}

// A Loss is a document that cannot be read.
type Loss struct {
	Name string // "" if that is lost too
	// After is the name of the last document before it that has one.
	After string
}

// Check verifies every byte. It tells progress, unless that is nil, how far it has come.
func (s *Store) Check(ctx context.Context, progress func(done, total int64)) (r Report, err error) {
	fresh, err := s.open() // which trusts nothing that was read before
	if err != nil {
		return r, err
	}
	defer fresh.file.Close()
	if r.IsBroken = fresh.broken != nil; r.IsBroken {
		r.fault(fresh.broken)
	}
	// One copy may be read while it is written, but not twice in a row.
	if _, copies, _ := fresh.readHeader(); copies < 2 {
		if _, copies, _ = fresh.readHeader(); copies < 2 {
			r.fault(errors.New("one copy of its header is wrong"))
		}
	}
	sink := &progressWriter{ctx: ctx, total: fresh.end, progress: progress}
	if err := r.checkCommits(fresh, sink); err != nil {
		return r, err
	}
	refs, err := fresh.choose(nil, false)
	if errors.Is(err, ErrDamaged) {
		r.IsBroken = true
		r.fault(err)
		return r, nil
	}
	sink.progress = nil
	return r, cmp.Or(err, r.checkDocuments(refs, sink))
}

// Fault words an ErrDamaged as a Report does.
func Fault(err error) string { return strings.TrimPrefix(err.Error(), ErrDamaged.Error()+": ") }

func (r *Report) fault(err error) { r.Faults = append(r.Faults, Fault(err)) }

func (r *Report) checkCommits(s *state, sink io.Writer) error {
	w := &window{file: s.file, limit: s.end}
	for at := int64(headerSize); at < s.end; {
		data, err := w.readAt(at, 2*prefaceSize)
		if err != nil {
			return err
		}
		p, ok := eitherPreface(data, at, s.end)
		if !ok {
			return damaged("it has changed while it was checked")
		}
		isSound := string(data) == string(p.bytes(at))
		body, record := extent{at + 2*prefaceSize, p.record.at - at - 2*prefaceSize, p.bodySum}, p.record
		for _, e := range []extent{body, record, {record.end(), record.size, record.sum}} {
			if err := s.file.copyTo(sink, e, ""); errors.Is(err, ErrDamaged) {
				isSound = false
			} else if err != nil {
				return err
			}
		}
		if !isSound {
			r.fault(fmt.Errorf("a checksum is wrong between bytes %d and %d", at, p.end()))
		}
		at = p.end()
	}
	return nil
}

func (r *Report) checkDocuments(refs []Ref, sink io.Writer) error {
	if r.Faults == nil {
		r.Documents = len(refs)
		return nil
	}
	after := ""
	for _, ref := range refs {
		e, err := ref.Entry()
		loss := Loss{After: after}
		if err == nil {
			loss.Name, after = e.FullName(), e.FullName()
			for _, part := range append([]extent{e.body, e.head, e.setting}, e.edits...) {
				err = cmp.Or(err, ref.batch.file.copyTo(sink, part, ""))
			}
		}
		switch {
		case err == nil:
			r.Documents++
		case errors.Is(err, ErrDamaged):
			r.Lost = append(r.Lost, loss)
		default:
			return err
		}
	}
	return nil
}

type progressWriter struct {
	ctx         context.Context //nolint:containedctx // It lives as long as the call.
	done, total int64
	progress    func(done, total int64)
}

func (w *progressWriter) Write(p []byte) (int, error) {
	if w.done += int64(len(p)); w.progress != nil {
		w.progress(w.done, w.total)
	}
	return len(p), context.Cause(w.ctx)
}

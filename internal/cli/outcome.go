package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/parser"
)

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
	if s.slurp {
		return s.runOnce(ctx, paths)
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
	return o.exitCode()
}

// header writes the names of a table's columns, once. It waits for the first file, since an
// archive adds a column for its members' names.
func (s *search) header(o *outcome) error {
	if o.hasHeader || s.quiet {
		return nil
	}
	o.hasHeader = true
	var names bytes.Buffer
	if err := s.NewPrinter(&names, "").Header(); err != nil || names.Len() == 0 {
		return err
	}
	_, err := names.WriteTo(s.stdout)
	return writeFailed(err)
}

func (o *outcome) exitCode() error {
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
	for jobs := s.start(ctx, entries); ; {
		j, err := await(ctx, nil, jobs) // an archive may be waiting for a pipe
		if j == nil {
			return err
		}
		if err := s.print(ctx, j, o); err != nil {
			return err
		}
		if j.isArchive {
			if err := s.members(ctx, j, o); err != nil {
				return err
			}
			continue
		}
		if o.found = o.found || j.found > 0; o.found && s.quiet && s.unboundPrefix("") == nil {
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
			if o.hint, o.hintStands = j.hint, j.hintStands; s.WithName {
				o.hint = input.Name(j.path) + ": " + o.hint
			}
		}
	}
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
	if j.archive.IsStore() {
		return s.store(ctx, j.archive, o)
	}
	if !s.many && s.recordNames == nil { // or the whole search does
		defer collectRarely()()
	}
	inner := *s
	inner.many, inner.WithName = true, !s.withoutName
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

package repl

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
)

// A knownFile is one that holds some version of the session's document.
type knownFile struct {
	path      string
	version   input.Version
	isDamaged bool          // the document is a repair of it
	isXML     bool          // though the document is a page
	stored    *input.Stored // nil unless it is in a store
}

func (s *Session) save(ctx context.Context, arg string) error {
	file := s.fileArgument(arg)
	i := slices.IndexFunc(s.known, func(k knownFile) bool { return k.path == file || isSameFile(k.path, file) })
	target := knownFile{path: file, isXML: treeOf(s.place.at).IsPage() && input.HasXMLExtension(file)}
	if i >= 0 {
		target = s.known[i]
	}
	question := ""
	switch _, err := os.Stat(file); {
	case file == input.Stdin:
		return errors.New(":save needs a file; :cat shows the document")
	case target.isDamaged && s.confirm == nil:
		return errors.New("a repair may lose data, so give :save another file")
	case target.isDamaged:
		question = "Replace " + file + " by the repaired document?"
	case err == nil && i < 0 && s.confirm != nil:
		question = "Overwrite " + file + "?"
	}
	if question != "" && !s.confirm(question) {
		s.out.remark("not saved")
		return nil
	}
	if target.stored != nil {
		return s.commit(ctx, target)
	}
	var handled []os.Signal
	if s.confirm != nil {
		handled = append(handled, os.Interrupt)
	}
	unlock, err := input.Lock(ctx, file, handled...)
	if err != nil {
		return err
	}
	defer unlock()
	var content io.WriterTo = s.doc()
	if target.isXML {
		content = pageAsXML{s.doc()}
	}
	target.version, err = input.Save(file, content, input.Saving{Read: target.version, Confirm: s.confirm, Warn: s.warn})
	if err != nil {
		return err
	}
	if target.isDamaged = false; i >= 0 {
		s.known[i] = target
	} else {
		s.known = append(s.known, target)
	}
	s.saved(file)
	return nil
}

func (s *Session) saved(file string) {
	s.file, s.versions.saved = file, s.versions.current
	s.out.remark("saved " + file)
}

// commit is save for a document of a store.
func (s *Session) commit(ctx context.Context, target knownFile) error {
	var versions []*xtwig.Document
	for _, r := range s.history {
		versions = append(versions, r.before.at.Document())
	}
	err := target.stored.Save(ctx, append(versions, s.doc()), s.confirm)
	if err == nil {
		s.saved(target.path)
	}
	return err
}

type pageAsXML struct{ page *xtwig.Document }

func (p pageAsXML) WriteTo(w io.Writer) (int64, error) {
	var xml bytes.Buffer
	if err := p.page.Root().WriteXML(&xml); err != nil {
		return 0, err
	}
	return xml.WriteTo(w)
}

func isSameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
)

var errStdin = errors.New("the REPL needs a file, since it reads its lines from standard input")

// open replaces the document. Variables keep their values, unless those are nodes.
func (s *Session) open(ctx context.Context, file string) error {
	if file == input.Stdin {
		return errStdin
	}
	start := time.Now()
	options, read := s.options.Load, input.VersionOf(file)
	isRepaired := options.WatchRepairs(s.warn)
	var stored *input.Stored
	options.Stored = func(d *input.Stored) { stored = d }
	doc, err := s.loader(ctx, file, options)
	if err != nil {
		return err
	}
	s.files().Name(doc, file)
	scalars := map[string]variable{}
	for name, v := range s.place.variables {
		if !v.value.IsNodes() {
			scalars[name] = v
		}
	}
	s.moveTo(place{doc.Root(), doc.Root(), scalars})
	s.known = []knownFile{{path: file, version: read, isDamaged: isRepaired(), stored: stored}}
	s.file, s.history, s.versions = file, nil, versions{}
	s.outline() // now, so that the first Tab need not wait
	s.introduce(since(start))
	return nil
}

func (s *Session) warn(w input.Warning) { s.errs.text(w.String()) }

// openingNamespaces is about as many as the opening summary lists.
const openingNamespaces = 8

func (s *Session) introduce(took string) {
	t := treeOf(s.place.at)
	size := int64(t.SourceSize())
	if info, err := os.Stat(s.file); err == nil && t.IsPage() { // whose nodes keep no source
		size = info.Size()
	}
	s.out.line(fmt.Sprintf("%s: %s, %s, loaded in %s", s.out.Path(s.file), byteCount(size), show.Count(t.Count(), "node"), took))
	for n := range s.doc().Root().Children() {
		if n.Kind() == xtwig.ElementNode {
			s.out.line("root element " + s.out.XML("<"+n.Name()+">") + ", scheme " + s.doc().Scheme())
			break
		}
	}
	rows := s.namespaceRows()
	for i, row := range rows {
		if rest := len(rows) - i; i == openingNamespaces && rest > 1 {
			s.out.remark(fmt.Sprintf("and %d more; :ns lists them", rest))
			break
		}
		s.out.text("namespace " + row)
	}
}

func byteCount(size int64) string {
	switch {
	case size < 1e3:
		return show.Count(int(size), "byte")
	case size < 1e6:
		return fmt.Sprintf("%.1f kB", float64(size)/1e3)
	}
	return fmt.Sprintf("%.1f MB", float64(size)/1e6)
}

// expandHome does for ~/ what a shell would.
func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

func (s *Session) fileArgument(arg string) string { return cmp.Or(expandHome(unquote(arg)), s.file) }

// mayDiscard asks before unsaved edits are lost. With nobody to ask, it warns.
func (s *Session) mayDiscard() bool {
	switch {
	case !s.versions.unsaved():
		return true
	case s.confirm == nil:
		s.errs.text("warning: the edits to " + s.file + " were not saved")
		return true
	case s.confirm("Discard the unsaved edits?"):
		return true
	}
	s.out.remark("kept; :save writes them")
	return false
}

func (s *Session) load(ctx context.Context, arg string) error {
	file := s.fileArgument(arg)
	archive, _ := input.SplitMember(file)
	if _, err := os.Stat(archive); err != nil && file != input.Stdin { // before a needless question
		return input.Named(file, err)
	}
	if !s.mayDiscard() {
		return nil
	}
	return s.open(ctx, file)
}

func (s *Session) quit(context.Context, string) error {
	s.ended = s.mayDiscard()
	return nil
}

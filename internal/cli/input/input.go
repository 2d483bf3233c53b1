// Package input reads and saves documents as the command and the REPL do: it
// opens folders, archives and compressed files, forgives common faults, and words errors in terms
// of the command's flags.
package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"
	"sync/atomic"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/html"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Options say how to read a document. The zero value reads XML, forgivingly.
type Options struct {
	Scheme   string // the labelling scheme; "" is the default
	Strict   bool   // exact XML 1.0 and XPath 1.0
	HTML     bool
	Recover  bool
	Encoding string // replaces the declared one
	DTD      string // the folder of external DTDs; "" reads none
	MaxSize  int64  // in bytes after unpacking; 0 is the engine's own limit

	AnyNamespace bool              // unprefixed names match in any default namespace
	Namespaces   map[string]string // for the prefixes that a document leaves undeclared

	// Memories keeps each document of a store mapped, and is what guards the reading of them.
	Memories *mapped.Set
	// Stored, if set, is told of a document that comes from a store.
	Stored func(*Stored)
	// Spill, if set, holds a document that is too large for memory.
	Spill scan.Spill

	// Progress, if set, is told how many of the file's bytes have been read.
	// The total is 0 if it is unknown.
	Progress func(done, total int64)
	// Warn, if set, is told of each doubt and repair, one at a time.
	Warn func(Warning)
}

// A Warning is something that was read or saved, but not just as it is.
type Warning struct {
	Message  string // with the file's name
	IsRepair bool
}

func (w Warning) String() string {
	if w.IsRepair {
		return "repaired: " + w.Message
	}
	return "warning: " + w.Message
}

// WatchRepairs sends warnings to warn. The result reports whether any has been of a repair.
func (o *Options) WatchRepairs(warn func(Warning)) (isRepaired func() bool) {
	var seen atomic.Bool
	o.Warn = func(w Warning) {
		warn(w)
		seen.CompareAndSwap(false, w.IsRepair)
	}
	return seen.Load
}

func (s *Source) warn(err error, isRepair bool) {
	s.warning.Lock()
	defer s.warning.Unlock()
	if s.options.Warn != nil {
		s.options.Warn(Warning{Named(s.path, err).Error(), isRepair})
	}
}

// loadOptions returns the library's options for s.
func (s *Source) loadOptions() []xtwig.LoadOption {
	o := s.options
	opts := []xtwig.LoadOption{xtwig.WithMaxSize(o.MaxSize), xtwig.WithEncoding(o.Encoding)}
	if o.Warn != nil {
		opts = append(opts, xtwig.WithWarnings(func(doubt *xtwig.XMLError) { s.warn(s.advised(doubt), false) }))
	}
	if o.Spill != nil {
		opts = append(opts, func(c *xdm.Config) { c.XML.Spill = o.Spill })
	}
	if o.Scheme != "" {
		opts = append(opts, xtwig.WithScheme(o.Scheme))
	}
	if o.DTD != "" {
		opts = append(opts, xtwig.WithExternalDTD(folder(o.DTD)))
	}
	if !o.Strict {
		opts = append(opts, xtwig.AllowLeadingSpace(), xtwig.AllowHTMLEntities(), xtwig.AllowWrongEncoding(),
			xtwig.AllowUndeclaredPrefixes(o.Namespaces), xtwig.AllowSeveralRoots())
	}
	if o.Recover {
		opts = append(opts, xtwig.WithRecovery(func(repair *xtwig.XMLError) { s.warn(repair, true) }))
	}
	return opts
}

// MatchesAnyDefault reports whether unprefixed names match in any default namespace. They do
// for HTML, so that a query means the same for a page and for its XHTML.
func (o Options) MatchesAnyDefault() bool { return o.AnyNamespace || o.HTML }

// A folder is like os.DirFS, but no symbolic link leads out of it.
type folder string

func (f folder) Open(name string) (fs.File, error) {
	file, err := os.OpenInRoot(string(f), name)
	if err != nil {
		return nil, withoutPath(err) // the scanner names the DTD
	}
	return file, nil
}

// Load reads the document at path. Its errors name the file, and the flag that would help.
func Load(path string, stdin io.Reader, o Options) (*xtwig.Document, error) {
	source, err := Open(path, stdin, o)
	if err == nil && source.IsStore() {
		source, err = source.storeMember("")
	}
	if err != nil {
		return nil, err
	}
	defer source.Close()
	defer source.WarnIfStale()
	return source.Load()
}

// Load reads s as one document.
func (s *Source) Load() (doc *xtwig.Document, err error) {
	switch o := s.options; {
	case s.inStore != nil:
		return s.loadStored()
	case s.IsArchive():
		err = s.notOneDocument()
	case s.format == nil && s.size > cmp.Or(o.MaxSize, scan.MaxSize) && s.isMember && o.Spill == nil:
		err = bridge.PublicError(scan.TooLarge(scan.Options{MaxSize: o.MaxSize}))
	case Extension(s.path) == ".xhtml" && !o.Recover && (o.HTML || !o.Strict):
		doc, err = s.loadXHTML()
	case o.HTML && Extension(s.path) != ".xhtml":
		doc, err = html.Load(s.recovering(s.whole()), s.loadOptions()...)
	default:
		doc, err = xtwig.Load(s.recovering(s.whole()), s.loadOptions()...)
	}
	if err != nil {
		return nil, s.explain(err)
	}
	return doc, nil
}

// Bytes reads all of s, unpacked, up to the limit of a document's size.
func (s *Source) Bytes() ([]byte, error) {
	if s.inStore != nil {
		var source bytes.Buffer
		doc, err := s.loadStored()
		if err == nil {
			_, err = doc.WriteTo(&source)
		}
		return source.Bytes(), err
	}
	content, err := scan.ReadAll(s.whole(), scan.Options{MaxSize: s.options.MaxSize})
	return content, bridge.PublicError(err)
}

// loadXHTML reads XML as a browser does, and HTML if that fails.
func (s *Source) loadXHTML() (*xtwig.Document, error) {
	page, err := s.Bytes()
	if err != nil {
		return nil, err
	}
	doc, err := xtwig.LoadBytes(page, s.loadOptions()...)
	fault, ok := errors.AsType[*xtwig.XMLError](err)
	if !ok || fault.Code == xtwig.PastLimit || fault.Code == xtwig.UnreadableDTD {
		return doc, err
	}
	fault.Message, _, _ = strings.Cut(fault.Message, "; this looks like HTML")
	s.warn(fmt.Errorf("%w; so it is read as HTML", fault), false)
	return html.Load(bytes.NewReader(page), s.loadOptions()...)
}

// Records streams s as [xtwig.Records] does. It calls waiting before it waits for input.
// If s [Source.HasRecords], it needs no names.
func (s *Source) Records(names []string, withAncestors bool, waiting func()) iter.Seq2[*xtwig.Document, error] {
	opts := s.loadOptions()
	if names != nil {
		opts = append(opts, xtwig.WithRecordNames(names[1:]...))
	}
	if withAncestors {
		opts = append(opts, xtwig.WithRecordAncestors())
	}
	if s.inStore != nil {
		return s.storedRecords(names, opts)
	}
	if s.Reserve != nil {
		// A long stream uses all cores, so others would only wait beside it with their buffers.
		const mostHeld, heldPerByte = 160 << 20, 32
		s.Reserve(min(heldPerByte*min(cmp.Or(s.size, mostHeld), mostHeld), mostHeld))
	}
	r := s.stored
	if s.isStreamed = true; !s.isPlainFile() {
		s.readAhead().waiting = waiting
		r = s.recovering(s.ahead)
	}
	return func(yield func(*xtwig.Document, error) bool) {
		for doc, err := range xtwig.Records(r, names[0], opts...) {
			if err != nil {
				err = s.explain(err)
			}
			if !yield(doc, err) {
				return
			}
		}
	}
}

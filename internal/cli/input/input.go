// Package input reads and saves documents as the command and the REPL do: it
// unpacks compressed files, forgives common faults, and words errors in terms
// of the command's flags.
package input

import (
	"cmp"
	"io"
	"io/fs"
	"iter"
	"os"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/xml/html"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Options say how to read a document. The zero value reads XML, forgivingly.
type Options struct {
	Scheme  string // the labelling scheme; "" is the default
	Strict  bool   // exact XML 1.0 and XPath 1.0
	HTML    bool
	DTD     string // the folder of external DTDs; "" reads none
	MaxSize int64  // in bytes after unpacking; 0 is the engine's own limit
	// Progress, if set, is told how many of the file's bytes have been read.
	// The total is 0 if it is unknown.
	Progress func(done, total int64)
}

// LoadOptions returns the library's options for o.
func (o Options) LoadOptions() []xtwig.LoadOption {
	opts := []xtwig.LoadOption{xtwig.WithMaxSize(o.MaxSize)}
	if o.Scheme != "" {
		opts = append(opts, xtwig.WithScheme(o.Scheme))
	}
	if o.DTD != "" {
		opts = append(opts, xtwig.WithExternalDTD(folder(o.DTD)))
	}
	if !o.Strict {
		opts = append(opts, xtwig.AllowLeadingSpace(), xtwig.AllowHTMLEntities(), xtwig.AllowWrongEncoding())
	}
	return opts
}

// CompileOptions returns the options that let names match as a reader of the
// document expects, or none if o is strict.
func (o Options) CompileOptions() []xtwig.CompileOption {
	if o.Strict {
		return nil
	}
	return []xtwig.CompileOption{xtwig.WithDocumentPrefixes(), xtwig.WithRootNamespace()}
}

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
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return source.Load()
}

// Load reads s as one document.
func (s *Source) Load() (*xtwig.Document, error) {
	load := xtwig.Load
	if s.options.HTML {
		load = html.Load
	}
	doc, err := load(s.whole(), s.options.LoadOptions()...)
	if err != nil {
		return nil, s.explain(err)
	}
	return doc, nil
}

// Records streams s as [xtwig.Records] does. It calls waiting before it waits for input.
func (s *Source) Records(name string, waiting func()) iter.Seq2[*xtwig.Document, error] {
	if s.Reserve != nil {
		// A long stream uses all cores, so others would only wait beside it with their buffers.
		const mostHeld, heldPerByte = 160 << 20, 32
		s.Reserve(min(heldPerByte*cmp.Or(s.size, mostHeld), mostHeld))
	}
	r := s.stored
	if !s.isPlainFile() {
		r = s.readAhead()
		s.ahead.waiting = waiting
	}
	return func(yield func(*xtwig.Document, error) bool) {
		for doc, err := range xtwig.Records(r, name, s.options.LoadOptions()...) {
			if err != nil {
				err = s.explain(err)
			}
			if !yield(doc, err) {
				return
			}
		}
	}
}

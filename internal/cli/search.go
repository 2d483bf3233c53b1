package cli

import (
	"context"
	"math"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/record"
	"github.com/xtwig/xtwig/internal/tree"
)

// A search is one query on its way through the files.
type search struct {
	*app
	queryFlags
	query    *xtwig.Query
	style    show.Style
	layout   tree.Layout
	reach    record.Reach
	prefixes *missingPrefixes
	many     bool // there may be more than one file
	// hint is set if an empty result should be explained.
	hint bool
}

func (a *app) newSearch(f *queryFlags, query *xtwig.Query, many bool) *search {
	s := &search{app: a, queryFlags: *f, query: query, style: show.StyleOf(a.stdout), prefixes: f.missingPrefixes(query.String()), many: many}
	if f.colour == "always" || f.colour == "never" {
		s.style.Colour = f.colour == "always"
	}
	s.layout = tree.Layout{Prune: f.pruneNamespaces, HTML: f.output == "html", AsPage: f.load.HTML}
	if f.indent {
		s.layout.Indent = "  "
	}
	s.withName = f.withName || many && !f.withoutName
	s.csv = f.csv || len(f.fields) > 0 && !f.json
	s.hint = s.style.Terminal && !f.quiet && f.most > 0
	if f.list || f.quiet {
		s.most = min(f.most, 1)
	}
	if f.recordNames != nil {
		s.reach = f.reachOf(query.String())
	}
	return s
}

func (s *search) isLimited() bool { return s.most < math.MaxInt }

// isSilent reports whether results are only counted.
func (s *search) isSilent() bool { return s.quiet || s.list || s.count }

func (s *search) choice() input.Choice { return input.Choice{HTML: s.load.HTML, Include: s.include} }

func (s *search) open(j *job) (*input.Source, error) {
	options := s.load
	options.Progress = j.progress.callback()
	options.Warn = func(w input.Warning) {
		if j.awaitTurn() { // so that warnings come in the order of the files
			s.warn(w)
		}
	}
	return j.entry.Open(s.stdin, options)
}

// file searches one file, and writes what it prints to j. An archive is left for its turn.
func (s *search) file(ctx context.Context, j *job) error {
	source, err := s.open(j)
	if err != nil {
		return err
	}
	if j.isArchive = source.IsArchive() && !source.IsMember(); j.isArchive && !input.IsRegular(j.path) {
		j.archive = source // it cannot be opened again
		return nil
	}
	defer source.Close()
	source.Reserve = j.reserve
	p := s.newPrinter(j)
	switch {
	case j.isArchive:
		return nil
	case s.recordNames != nil && !source.IsArchive():
		err = s.records(ctx, source, p)
	default:
		if !s.many {
			deferCollection(j.path)
		}
		var doc *xtwig.Document
		if doc, err = source.Load(); err == nil {
			err = s.document(ctx, doc, p)
		}
	}
	if err == nil {
		p.summary()
	}
	return err
}

func (s *search) document(ctx context.Context, doc *xtwig.Document, p *printer) error {
	if s.prefixes.see(doc); !s.many && s.recordNames == nil {
		if err := s.unboundPrefix("the document"); err != nil {
			return input.Named(p.job.path, err)
		}
	}
	value, err := s.query.Eval(ctx, doc.Root(), s.vars...)
	if err != nil {
		return input.Named(p.job.path, s.locate(s.query.String(), err))
	}
	if p.documents++; s.hint && p.job.first && p.documents == 1 {
		p.job.hint, p.job.hintStands = s.hintFor(ctx, doc, value), value.Kind() != xtwig.NodeSetValue || value.Len() > 0
	}
	if err := p.value(ctx, value); err != nil {
		return input.Named(p.job.path, err)
	}
	return nil
}

// hintFor explains an empty result. A scalar or a field may well be meant to be empty, so for
// those it speaks only of a name that is in another namespace.
func (s *search) hintFor(ctx context.Context, doc *xtwig.Document, value xtwig.Value) string {
	options := s.compileOptions()
	if value.Kind() != xtwig.NodeSetValue {
		return hint.OtherNamespace(ctx, doc.Root(), s.query.String(), options, s.vars)
	}
	if row, ok := value.First(); ok {
		for _, f := range s.fields {
			if why := hint.OtherNamespace(ctx, row, f.expr, options, s.vars); why != "" {
				return "in the field " + f.name + ", " + why
			}
		}
		return ""
	}
	why := hint.WhyEmpty(ctx, doc.Root(), s.query.String(), options, s.vars)
	for element := range doc.Root().Children() {
		if s.recordNames != nil && why != "" {
			return "in the first record, whose root element is /" + element.Name() + ", " + why
		}
	}
	return why
}

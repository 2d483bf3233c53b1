package cli

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/reach"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/tree"
)

// A search is one query on its way through the files.
type search struct {
	*app
	queryFlags
	query    *lang.Query
	style    show.Style
	layout   tree.Layout
	reach    reach.Reach
	prefixes *missingPrefixes
	many     bool // there may be more than one file
	// hint is set if an empty result should be explained.
	hint       bool
	usesXPath3 bool
}

func (a *app) newSearch(f *queryFlags, query *lang.Query, many bool) *search {
	s := &search{app: a, queryFlags: *f, query: query, style: show.StyleOf(a.stdout), prefixes: f.missingPrefixes(query), many: many}
	if f.colour == "always" || f.colour == "never" {
		s.style.Colour = f.colour == "always"
	}
	s.layout = tree.Layout{Prune: f.pruneNamespaces, HTML: f.output == "html", AsPage: f.Load.HTML}
	if f.indent {
		s.layout.Indent = "  "
	}
	s.withName = f.withName || many && !f.withoutName
	s.csv = f.csv || len(f.fields) > 0 && !f.json
	s.hint = s.style.Terminal && !f.quiet && f.most > 0
	if f.list || f.quiet {
		s.most = min(f.most, 1)
	}
	s.usesXPath3 = slices.ContainsFunc(f.withFields(query), func(q *lang.Query) bool { return q.Version() == lang.XPath3 })
	if f.recordNames != nil {
		s.reach = f.reachOf(query)
	}
	return s
}

func (s *search) isLimited() bool { return s.most < math.MaxInt }

// isSilent reports whether results are only counted.
func (s *search) isSilent() bool { return s.quiet || s.list || s.count }

func (s *search) choice() input.Choice { return input.Choice{HTML: s.Load.HTML, Include: s.include} }

func (s *search) open(j *job) (*input.Source, error) {
	options := s.Load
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
	if s.usesXPath3 {
		s.Files.Name(doc, p.job.path)
	}
	value, err := s.query.Eval(ctx, doc.Root())
	if err != nil {
		return input.Named(p.job.path, s.locate(s.query.Text, err))
	}
	if p.documents++; s.hint && p.job.first && p.documents == 1 {
		p.job.hint, p.job.hintStands = s.hintFor(ctx, doc, value), value.Len() > 0
	}
	if err := p.value(ctx, value); err != nil {
		return input.Named(p.job.path, err)
	}
	return nil
}

// hintFor explains an empty result. A scalar or a field may well be meant to be empty, so for
// those it speaks only of a name that is in another namespace.
func (s *search) hintFor(ctx context.Context, doc *xtwig.Document, value lang.Value) string {
	const remedy = "--xpath 3.1"
	if why := hint.Surprise(ctx, doc.Root(), s.query, remedy); why != "" {
		return why
	}
	if row := value.First().Node(); row != (xtwig.Node{}) {
		for _, f := range s.fields {
			if why := cmp.Or(hint.Surprise(ctx, row, f.query, remedy), hint.OtherNamespace(ctx, row, f.query)); why != "" {
				return "in the field " + f.name + ", " + why
			}
		}
		return ""
	} else if value.Len() > 0 {
		return hint.OtherNamespace(ctx, doc.Root(), s.query)
	}
	why := hint.WhyEmpty(ctx, doc.Root(), s.query)
	for element := range doc.Root().Children() {
		if s.recordNames != nil && why != "" {
			return "in the first record, whose root element is /" + element.Name() + ", " + why
		}
	}
	return why
}

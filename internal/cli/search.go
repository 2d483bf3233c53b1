package cli

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/reach"
	"github.com/xtwig/xtwig/internal/cli/show"
)

// A search is some queries on their way through the files.
type search struct {
	*app
	queryFlags
	queries  []*lang.Query
	reach    reach.Reach
	prefixes *missingPrefixes
	many     bool // there may be more than one file
	// hint is set if an empty result should be explained.
	hint       bool
	usesXPath3 bool
	// collected, if not nil, takes the documents, which are then not queried.
	collected chan<- []*xtwig.Document
}

func (a *app) newSearch(f *queryFlags, queries []*lang.Query, many bool) *search {
	s := &search{app: a, queryFlags: *f, queries: queries, many: many}
	s.prefixes = f.missingPrefixes(s.withFields())
	if s.Style = show.StyleOf(a.stdout); f.colour == "always" || f.colour == "never" {
		s.Style.Colour = f.colour == "always"
	}
	if s.Layout.HTML, s.Layout.AsPage = f.output == "html", f.Load.HTML; f.indent {
		s.Layout.Indent = "  "
	}
	s.WithName = f.WithName || many && !f.withoutName && !f.slurp
	s.hint = s.Style.Terminal && !f.quiet && !f.listOthers && f.most > 0
	if f.list || f.listOthers || f.quiet {
		s.most = min(f.most, 1)
	}
	s.usesXPath3 = slices.ContainsFunc(s.withFields(), func(q *lang.Query) bool { return q.Version() == lang.XPath3 })
	if f.recordNames != nil {
		s.reach = s.reachOf()
	}
	return s
}

// withFields returns the queries, and then those of the fields.
func (s *search) withFields() []*lang.Query {
	queries := slices.Clone(s.queries)
	for _, field := range s.Fields {
		queries = append(queries, field.Query)
	}
	return queries
}

func (s *search) isLimited() bool { return s.most < math.MaxInt }

// isSilent reports whether results are only counted.
func (s *search) isSilent() bool { return s.quiet || s.list || s.listOthers || s.count }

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
	j.path = source.Path()
	p, hasRecords := s.newPrinter(j), (s.recordNames != nil || source.HasRecords()) && !source.IsArchive()
	defer func() {
		if j.found > 0 || p.sawFalse || !s.WithName {
			source.WarnIfStale()
		}
	}()
	switch {
	case j.isArchive:
		return nil
	case s.collected != nil && hasRecords:
		return s.collect(j, source.Records(s.recordNames, s.reach.Ancestors, func() {}))
	case s.collected != nil:
		return s.collect(j, func(yield func(*xtwig.Document, error) bool) { yield(source.Load()) })
	case hasRecords:
		err = s.records(ctx, source, p)
	default:
		if !s.many && s.documents == nil {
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
	isSkipped := bridge.Document(doc).Tree().Len() == 1 && doc == input.StandIn()
	if s.prefixes.see(doc); !isSkipped && !s.many && s.recordNames == nil {
		if err := s.unboundPrefix("the document"); err != nil {
			return input.Named(p.job.path, err)
		}
	}
	if s.usesXPath3 {
		s.Files.Name(doc, p.job.path)
	}
	p.documents++
	for _, query := range s.queries {
		value, err := query.Eval(ctx, doc.Root())
		if err == nil && s.hint && !isSkipped && p.job.first && p.documents == 1 && p.job.hint == "" {
			p.job.hint, p.job.hintStands = s.hintFor(ctx, doc, query, value), value.Len() > 0 || len(s.queries) > 1
		}
		if err == nil {
			err = p.value(ctx, query, value)
		}
		if err != nil {
			return input.Named(p.job.path, s.locate(err))
		}
	}
	return nil
}

// hintFor explains an empty result. A scalar or a field may well be meant to be empty, so for
// those it speaks only of a name that is in another namespace.
func (s *search) hintFor(ctx context.Context, doc *xtwig.Document, query *lang.Query, value lang.Value) string {
	const remedy = "--xpath 3.1"
	if why := hint.Surprise(ctx, doc.Root(), query, remedy); why != "" {
		return why
	}
	if row := value.First().Node(); row != (xtwig.Node{}) {
		for _, f := range s.Fields {
			if why := cmp.Or(hint.Surprise(ctx, row, f.Query, remedy), hint.OtherNamespace(ctx, row, f.Query)); why != "" {
				return "in the field " + f.Name + ", " + why
			}
		}
		return ""
	} else if value.Len() > 0 {
		return hint.OtherNamespace(ctx, doc.Root(), query)
	}
	why := hint.WhyEmpty(ctx, doc.Root(), query)
	for element := range doc.Root().Children() {
		if s.recordNames != nil && why != "" {
			return "in the first record, whose root element is /" + element.Name() + ", " + why
		}
	}
	return why
}

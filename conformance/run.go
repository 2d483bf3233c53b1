package conformance

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/suite"
	"github.com/xtwig/xtwig/labels"
)

// Options say how to run the cases.
type Options struct {
	// Schemes are the labelling schemes to run every case under. None means the default.
	Schemes []*labels.Scheme
	// JoinsOnly compiles with [xtwig.JoinsOnly], so that the scheme decides every structural step.
	JoinsOnly bool
}

// Run runs every case of the suites under every scheme. It holds one document
// at a time, and loads it once for each scheme.
//
// A wrong answer is a [Failure] in the report. An error means that the run could
// not finish: a document's file is unreadable, or ctx ended.
func Run(ctx context.Context, options Options, suites ...*Suite) (*Report, error) {
	return runWith(ctx, xtwig.LoadBytes, options, suites...)
}

// A loader is [xtwig.LoadBytes], or a test's way to a document through a store.
type loader func([]byte, ...xtwig.LoadOption) (*xtwig.Document, error)

func runWith(ctx context.Context, load loader, options Options, suites ...*Suite) (*Report, error) {
	if len(options.Schemes) == 0 {
		options.Schemes = labels.All()[:1]
	}
	r := runner{Options: options, load: load, report: &Report{JoinsOnly: options.JoinsOnly, Groups: []Group{}, Failures: []Failure{}}}
	for _, s := range suites {
		r.suite = s
		r.addGroups()
		for _, cases := range s.byDocument() {
			if err := r.runDocument(ctx, cases); err != nil {
				return nil, fmt.Errorf("suite %s: %w", s.name, err)
			}
		}
	}
	return r.report, nil
}

type runner struct {
	Options
	load   loader
	report *Report
	suite  *Suite
	groups map[string]int // where each of the suite's groups starts in the report; its schemes follow in order
}

// groupOf gives the letters that an id starts with, or else the id itself.
func groupOf(id string) string {
	if end := strings.IndexFunc(id, func(r rune) bool { return !unicode.IsLetter(r) }); end > 0 {
		return id[:end]
	}
	return id
}

func (r *runner) addGroups() {
	r.groups = map[string]int{}
	for _, c := range r.suite.cases {
		name := groupOf(c.ID)
		if _, seen := r.groups[name]; seen {
			continue
		}
		r.groups[name] = len(r.report.Groups)
		for _, scheme := range r.Schemes {
			r.report.Groups = append(r.report.Groups, Group{Suite: r.suite.name, Name: name, Scheme: scheme.Info().Name})
		}
	}
}

func needsDTD(c *suite.Case) bool { return slices.Contains(c.Needs, "external-dtd") }

// byDocument gathers the cases that load the same document in the same way.
func (s *Suite) byDocument() (batches [][]*suite.Case) {
	type key struct {
		file, xml string
		dtd       bool
	}
	batchOf := map[key]int{}
	for i := range s.cases {
		c := &s.cases[i]
		k := key{file: c.Doc, dtd: needsDTD(c)}
		if c.XML != nil {
			k.xml = *c.XML
		}
		if _, seen := batchOf[k]; !seen {
			batchOf[k], batches = len(batches), append(batches, nil)
		}
		batches[batchOf[k]] = append(batches[batchOf[k]], c)
	}
	return batches
}

func (r *runner) runDocument(ctx context.Context, cases []*suite.Case) error {
	source, err := cases[0].Source(r.suite.fsys, r.suite.dir)
	if err != nil {
		return err
	}
	var options []xtwig.LoadOption
	if needsDTD(cases[0]) {
		beside, err := fs.Sub(r.suite.fsys, path.Join(r.suite.dir, path.Dir(cases[0].Doc)))
		if err != nil {
			return err
		}
		options = append(options, xtwig.WithExternalDTD(beside))
	}
	for i, scheme := range r.Schemes {
		doc, loadErr := r.load(source, append(slices.Clip(options), xtwig.WithLabels(scheme))...)
		_, refused := errors.AsType[*labels.LimitError](loadErr)
		for _, c := range cases {
			group := &r.report.Groups[r.groups[groupOf(c.ID)]+i]
			switch {
			case refused:
				group.Refused++
			case loadErr != nil:
				r.judge(group, c, errorAnswer[*xtwig.XMLError](suite.DocError, loadErr))
			default:
				r.judge(group, c, r.answer(ctx, doc, c))
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *runner) judge(group *Group, c *suite.Case, got suite.Answer) {
	if c.Expect.Accepts(got) {
		group.Passed++
		return
	}
	group.Failed++
	r.report.Failures = append(r.report.Failures, Failure{
		Suite: group.Suite, ID: c.ID, Scheme: group.Scheme,
		Expr: c.Expr, Want: c.Expect.String(), Got: got.String(), Note: c.Note,
	})
}

// errorAnswer counts err as an answer of the given kind only if it is an E, so
// that a fault in the engine cannot pass for a proper refusal.
func errorAnswer[E error](kind suite.Kind, err error) suite.Answer {
	if _, ok := errors.AsType[E](err); !ok {
		return suite.Answer{Text: err.Error()}
	}
	return suite.Answer{Kind: kind, Text: err.Error()}
}

func (r *runner) answer(ctx context.Context, doc *xtwig.Document, c *suite.Case) suite.Answer {
	at, ok := address.Find(doc, c.Context)
	if !ok {
		return suite.Answer{Text: fmt.Sprintf("the document has no context node %q", c.Context)}
	}
	var options []xtwig.CompileOption
	if r.JoinsOnly {
		options = append(options, xtwig.JoinsOnly())
	}
	for prefix, uri := range c.NS {
		options = append(options, xtwig.WithNamespace(prefix, uri))
	}
	var variables []xtwig.EvalOption
	for name, value := range c.Vars {
		variables = append(variables, xtwig.Var(name, value))
	}
	var value xtwig.Value
	query, err := xtwig.Compile(c.Expr, options...)
	if err == nil {
		value, err = query.Eval(ctx, at, variables...)
	}
	if err != nil {
		return errorAnswer[*xtwig.ExprError](suite.ExprError, err)
	}
	return address.Answer(value)
}

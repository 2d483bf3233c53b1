// Package lang compiles and runs the expressions of the command and the REPL, each in XPath 1.0
// if it is valid there and otherwise in XPath 3.1.
//
// A fault in an expression of either language is an [*Error].
package lang

import (
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	plan1 "github.com/xtwig/xtwig/plan"
)

// A Version is a choice of language.
type Version uint8

// The choices.
const (
	Either Version = iota
	XPath1
	XPath3
)

// Versions are the names of the choices, in their order.
var Versions = []string{"auto", "1.0", "3.1"}

func (v Version) String() string { return Versions[v] }

// Set takes a choice by its name.
func (v *Version) Set(name string) error {
	switch name {
	case "auto":
		*v = Either
	case "1.0", "1":
		*v = XPath1
	case "3.1", "3.0", "3", "2.0", "2": // 3.1 has all of those
		*v = XPath3
	default:
		return errors.New("it must be 1.0, 3.1 or auto")
	}
	return nil
}

// Options are all that an expression depends on, but for its context item.
type Options struct {
	Version Version
	// Load has the prefixes, and says how forgivingly names match.
	Load input.Options
	// OptionalPrefixes lets a document lack a prefix. The caller sees to it that some document has it.
	OptionalPrefixes bool
	JoinsOnly        bool
	// HasCollection says that [Files.SetCollection] will be called.
	HasCollection bool
	Variables     map[string]Value
	MaxMemory     int64
	Files         *Files // nil if none may be read

	rereads bool
}

// CompileOptions returns the options for XPath 1.0.
func (o *Options) CompileOptions() (opts []xtwig.CompileOption) {
	if !o.Load.Strict {
		opts = append(opts, xtwig.WithDocumentPrefixes(), xtwig.WithRootNamespace())
	}
	if o.Load.MatchesAnyDefault() {
		opts = append(opts, xtwig.WithAnyNamespace())
	}
	for prefix, uri := range o.Load.Namespaces {
		opts = append(opts, xtwig.WithNamespace(prefix, uri))
	}
	if o.OptionalPrefixes && !o.Load.Strict {
		opts = append(opts, xtwig.WithOptionalPrefixes())
	}
	if o.JoinsOnly {
		opts = append(opts, xtwig.JoinsOnly())
	}
	return opts
}

// EvalOptions returns the options for XPath 1.0. They lack any variable whose value it has no form for.
func (o *Options) EvalOptions() (opts []xtwig.EvalOption) {
	if o.MaxMemory > 0 {
		opts = append(opts, xtwig.MaxMemory(o.MaxMemory))
	}
	for name, value := range o.Variables {
		if v, ok := value.inXPath1(); ok {
			opts = append(opts, xtwig.Var(name, v))
		}
	}
	return opts
}

func (o *Options) planOptions() plan.Options {
	p := plan.Options{Static: types.Static{Namespaces: o.Load.Namespaces}, JoinsOnly: o.JoinsOnly}
	p.StreamsCollection, p.RereadsCollection = o.HasCollection, o.rereads
	if o.Files != nil {
		p.BaseURI = o.Files.baseURI()
	}
	if !o.Load.Strict {
		if p.Unprefixed, p.Unbound = plan1.RootNamespace, plan1.DocumentPrefix; o.OptionalPrefixes {
			p.Unbound = plan1.OptionalPrefix
		}
	}
	if o.Load.MatchesAnyDefault() {
		p.Unprefixed = plan1.AnyDefault
	}
	return p
}

// Compile compiles an expression with the variables as they are now.
func (o *Options) Compile(text string) (*Query, error) {
	q := &Query{Text: text, options: *o}
	q.program = sync.OnceValues(func() (*program, error) { return q.compileXPath3(false) })
	q.rowProgram = sync.OnceValues(func() (*program, error) { return q.compileXPath3(true) })
	var refusal error
	if o.Version == XPath1 || o.Version == Either && !o.usesXPath3Value(text) {
		if q.released, refusal = xtwig.Compile(text, o.CompileOptions()...); refusal == nil {
			q.variables = o.EvalOptions()
			return q, nil
		} else if o.Version == XPath1 {
			return nil, q.worded(refusal)
		}
	}
	if _, err := q.program(); err != nil {
		return nil, q.worded(moreHelpful(refusal, err))
	}
	return q, nil
}

// usesXPath3Value reports whether an expression refers to a variable that was set in XPath 3.1, or to another document.
func (o *Options) usesXPath3Value(text string) (uses bool) {
	for name, value := range o.Variables {
		if value.isXPath3 && !uses && strings.Contains(text, name) {
			syntax.Inspect(syntax.ParseEither(text), func(e syntax.Expr) bool {
				v, ok := e.(*syntax.Variable)
				uses = uses || ok && v.Name.String() == name
				return true
			})
		}
	}
	return uses
}

// A program is an expression in XPath 3.1, with all of its input but the context item.
type program struct {
	*eval.Program
	input eval.Input
}

func (q *Query) compileXPath3(forRows bool) (*program, error) {
	o := &q.options
	options := o.planOptions()
	options.Each = forRows
	compiled, err := eval.Compile(q.Text, options)
	if err != nil {
		return nil, err
	}
	p := &program{compiled, eval.Input{Variables: map[types.QName]types.Sequence{}, Now: time.Now(), MaxMemory: o.MaxMemory}}
	for _, external := range compiled.Externals {
		if value, ok := o.Variables[external.Name.String()]; ok {
			p.input.Variables[external.Name.Expanded()] = value.sequence()
		}
	}
	if o.Files != nil {
		p.input.Sources = o.Files.sources()
	}
	if o.HasCollection {
		p.input.Sources.Stream = o.Files.stream
	}
	return p, nil
}

package qt3

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/collation"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/labels"
)

// A trial is one run of one case.
type trial struct {
	ctx context.Context
	// plain is the static context of the expressions around the case's own: those of its
	// variables and assertions. They share no collation, mode or tuning with it.
	plain plan.Options

	result types.Sequence
	raised error // in place of a result
}

// try runs a case's expression. Its error says that the case could not be set up.
func (r *runner) try(ctx context.Context, c *testCase, scheme *labels.Scheme) (*trial, error) {
	t := &trial{ctx: ctx}
	t.plain.BaseURI = c.Env.BaseURI
	t.plain.Namespaces = map[string]string{
		"xml": types.XMLNamespace, "xs": types.SchemaNamespace, "fn": types.FunctionNamespace, "map": types.MapNamespace,
		"array": types.ArrayNamespace, "math": types.MathNamespace, "err": types.ErrorNamespace,
	}
	maps.Copy(t.plain.Namespaces, c.Env.Namespaces)

	options, err := t.staticContext(c)
	if err != nil {
		return nil, err
	}
	in, err := t.dynamicContext(&c.Env, &world{
		library: r.library, scheme: scheme, resources: c.Env.Resources,
		collections: map[string]types.Collection{}, opened: map[string]*xdm.Document{},
	})
	if err != nil {
		return nil, err
	}
	options.JoinsOnly, in.Tuning = r.JoinsOnly, r.Tuning
	t.result, t.raised = t.evaluate(c.Expr, options, in)
	return t, nil
}

func (t *trial) evaluate(expr string, options plan.Options, in *eval.Input) (types.Sequence, error) {
	program, err := eval.Compile(expr, options)
	if err != nil {
		return types.Sequence{}, err
	}
	return program.Eval(t.ctx, in)
}

func (t *trial) staticContext(c *testCase) (options plan.Options, err error) {
	options = t.plain
	options.Compatible = slices.Contains(c.Needs, "xpath-1.0-compatibility")
	options.DecimalFormats = map[types.QName]map[string]string{}
	for name, properties := range c.Env.DecimalFormats {
		options.DecimalFormats[t.expand(name, "")] = properties
	}
	if uri := c.Env.DefaultCollation; uri != "" {
		options.Collation, err = collation.Lookup(uri)
	}
	return options, err
}

func (t *trial) dynamicContext(env *environment, w *world) (in *eval.Input, err error) {
	in = &eval.Input{Variables: map[types.QName]types.Sequence{}}
	if env.Context != nil {
		if in.Item, err = w.root(*env.Context); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(env.Vars)) {
		if in.Variables[t.expand(name, "")], err = t.valueOf(env.Vars[name], w); err != nil {
			return nil, fmt.Errorf("$%s: %w", name, err)
		}
	}
	in.Sources, err = w.sources(env.Collections)
	return in, err
}

func (t *trial) valueOf(v variable, w *world) (types.Sequence, error) {
	if v.File != "" {
		root, err := w.root(v.document)
		return root.Sequence(), err
	}
	expr := v.Select
	if v.As != "" {
		expr = "(" + expr + ") treat as " + v.As
	}
	return t.evaluate(expr, t.plain, &eval.Input{})
}

// expand reads Q{uri}local, prefix:local, or a local name in a given namespace.
func (t *trial) expand(name, namespace string) types.QName {
	if uri, local, ok := strings.Cut(name, "}"); ok {
		return types.QName{URI: strings.TrimPrefix(uri, "Q{"), Local: local}
	}
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return types.QName{URI: t.plain.Namespaces[prefix], Local: local}
	}
	return types.QName{URI: namespace, Local: name}
}

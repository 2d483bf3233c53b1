package plan

import (
	"sync"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/record"
	"github.com/xtwig/xtwig/parser"
	plan1 "github.com/xtwig/xtwig/plan"
)

// A Program is a part of an expression that the executor runs from a context node.
type Program struct {
	*exec.Program
	// AtRecordRoot returns the form of it for the root node of a record that knows its
	// ancestors. Any variable that it has is [record.Holder].
	AtRecordRoot func() *exec.Program

	relative parser.Expr
	size     int // the steps and predicates that have been added to it
}

// probe names the one variable of an Index's program, which is the string that is looked for.
const probe = "key"

func (b *builder) compile(p *Program, offset int) {
	options := plan1.Options{
		Namespaces: b.programPrefixes(), Unprefixed: b.options.Unprefixed, Unbound: b.options.Unbound,
		Variables: map[string]plan1.Type{probe: plan1.String},
	}
	joinsOnly := b.options.JoinsOnly
	build := func(relative parser.Expr) *exec.Program {
		logical, err := plan1.Build(relative, options)
		if err != nil {
			fail(offset, "XPST0081", "%s", err.(*parser.Error).Message) //nolint:errorlint // It is never wrapped.
		}
		return exec.NewProgram(logical, exec.Options{JoinsOnly: joinsOnly})
	}
	p.Program = build(p.relative)
	p.AtRecordRoot = sync.OnceValue(func() *exec.Program { return build(record.Rewrite(p.relative, true, true)) })
}

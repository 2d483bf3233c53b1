package cli

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
)

func (a *app) explainCommand() *cobra.Command {
	f := &exprFlags{}
	cmd := &cobra.Command{
		Use:   "explain EXPR FILE",
		Short: "Show a query's plan, with estimated and actual rows and times",
		Long: `Explain runs a query, and shows its rewrites and its operators, each with
estimated rows, actual rows and time. FILE may be - for standard input.`,
		Example: `  xtwig explain '//book[author = "Jane Austen"]/title' library.xml
  xtwig explain --joins-only --scheme dewey '//shelf//title' library.xml`,
		Args:              operands(2, "EXPR", "FILE"),
		ValidArgsFunction: filesAfterExpr,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.explain(cmd, f, args[0], args[1]) },
	}
	f.add(a, cmd)
	return cmd
}

func (a *app) explain(cmd *cobra.Command, f *exprFlags, expr, path string) error {
	ctx, cancel := f.context()
	defer cancel()
	if err := a.openFiles(ctx, f); err != nil {
		return err
	}
	query, err := f.compile(expr)
	if err := cmp.Or(misplaced(cmd, expr, err == nil, []string{path}), err); err != nil {
		return err
	}
	start := time.Now()
	doc, err := a.loadFile(ctx, path, f.Load)
	if err != nil {
		return err
	}
	f.Files.Name(doc, path)
	loading := time.Since(start).Round(time.Microsecond)
	plan, err := query.Explain(ctx, doc.Root())
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return orCause(ctx, f.locate(err))
	}
	text := fmt.Sprintf("Loaded %s in %v: %d nodes, labelled by %s\n\n%s",
		input.Name(path), loading, bridge.Document(doc).Tree().Count(), doc.Scheme(), plan)
	_, err = fmt.Fprint(a.stdout, show.StyleOf(a.stdout).Safe(text))
	return writeFailed(err)
}

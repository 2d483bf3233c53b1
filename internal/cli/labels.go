package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/report"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/internal/lab/listing"
	"github.com/xtwig/xtwig/labels"
)

// labFlags are the flags that labels and schemes share.
type labFlags struct {
	schemes      []*labels.Scheme
	elementsOnly bool
	csv          bool
}

// add adds the flags, and makes the --scheme of addLoadFlags take a list.
func (f *labFlags) add(cmd *cobra.Command, byDefault string) {
	flag := cmd.Flags().Lookup("scheme")
	flag.Usage = "use the schemes NAMES, separated by commas, or all (default " + byDefault + ")"
	flag.Value = flagValue{"NAMES", f.addSchemes}
	cmd.Flags().BoolVar(&f.elementsOnly, "elements", false, "label only elements, from the root element, as the papers do")
	cmd.Flags().BoolVar(&f.csv, "csv", false, "write CSV")
}

func (f *labFlags) addSchemes(names string) error {
	for name := range strings.SplitSeq(names, ",") {
		named := labels.All()
		if name = strings.TrimSpace(name); name != "all" {
			scheme, err := lookupScheme(name)
			if err != nil {
				return fmt.Errorf("%q: %w", name, err)
			}
			named = []*labels.Scheme{scheme}
		}
		for _, scheme := range named {
			if !slices.Contains(f.schemes, scheme) {
				f.schemes = append(f.schemes, scheme)
			}
		}
	}
	return nil
}

func (f *labFlags) schemesOr(byDefault []*labels.Scheme) []*labels.Scheme {
	if f.schemes == nil {
		return byDefault
	}
	return f.schemes
}

// csvText returns what makes a user's text fit for a cell of CSV on stdout.
func (a *app) csvText() func(string) string {
	style := show.StyleOf(a.stdout)
	return func(cell string) string { return style.Safe(report.AsText(cell)) }
}

type labelsFlags struct {
	labFlags
	load input.Options
	sql  bool
}

func (a *app) labelsCommand() *cobra.Command {
	f := &labelsFlags{}
	cmd := &cobra.Command{
		Use:   "labels FILE",
		Short: "Show each node with its label, under one scheme or several",
		Long: `Labels shows a document's nodes as a tree, with a column of labels for each
scheme. It can also write them as CSV, or as SQL that makes two tables: nodes,
with the fields of their labels, and node_values. FILE may be - for standard input.

A scheme that refuses the document is reported and left out, and the exit code is 2.`,
		Example: `  xtwig labels --scheme dewey,range,ordpath --elements library.xml
  xtwig labels --scheme range --sql library.xml | sqlite3 library.db`,
		Args: operands(1, "FILE"),
		RunE: func(_ *cobra.Command, args []string) error { return a.listLabels(f, args[0]) },
	}
	a.addLoadFlags(cmd, &f.load)
	f.add(cmd, "span, or a stored document's own")
	cmd.Flags().BoolVar(&f.sql, "sql", false, "write SQL for SQLite")
	return cmd
}

func (a *app) listLabels(f *labelsFlags, path string) error {
	if f.csv && f.sql {
		return usagef("--csv and --sql cannot be used together")
	}
	doc, err := a.loadFile(context.Background(), path, f.load)
	if err != nil {
		return err
	}
	snapshot := bridge.Document(doc).Snapshot()
	if err := snapshot.Tree.Memory().Verify(); err != nil {
		return err
	}
	list, refusals := listing.New(lab.NewSubject(doc, f.elementsOnly), f.schemesOr([]*labels.Scheme{snapshot.Order.Scheme()}))
	// These come first, since a reader that closes the pipe ends the process.
	for _, refusal := range refusals {
		a.report(fmt.Errorf("%s: %w", input.Name(path), refusal))
	}
	if list != nil {
		if err := a.writeListing(f, list); err != nil && !isClosedPipe(err) {
			return writeFailed(err)
		}
	}
	if refusals != nil {
		return exitTrouble
	}
	return nil
}

func (a *app) writeListing(f *labelsFlags, list *listing.Listing) error {
	switch {
	case f.csv:
		return list.WriteCSV(a.stdout, a.csvText())
	case f.sql:
		return list.WriteSQL(a.stdout)
	}
	return list.WriteTree(a.stdout, show.StyleOf(a.stdout))
}

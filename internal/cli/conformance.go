package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/conformance"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/labels"
)

func (a *app) conformanceCommand() *cobra.Command {
	var options conformance.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "conformance [SUITE...]",
		Short: "Run the built-in test suites, or others",
		Long: `Conformance runs suites of XPath cases, and prints each failure and then the
counts. A SUITE is a folder with a cases.jsonl, or the built-in core or reports;
with none, it runs those two. The exit code is 1 if a case fails.`,
		Example: `  xtwig conformance
  xtwig conformance --scheme all --joins-only
  xtwig conformance --json suites/xpathmark`,
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, names []string) error {
			suites, err := loadSuites(names)
			if err != nil {
				return err
			}
			report, err := conformance.Run(cmd.Context(), options, suites...)
			if err != nil {
				return err
			}
			return a.printReport(report, asJSON)
		},
	}
	addFlag(cmd, "scheme", "NAME", "run under this scheme, or all; may be repeated (default span)", func(name string) error {
		if name == "all" {
			options.Schemes = labels.All()
			return nil
		}
		scheme, err := lookupScheme(name)
		if err == nil && !slices.Contains(options.Schemes, scheme) {
			options.Schemes = append(options.Schemes, scheme)
		}
		return err
	})
	complete(cmd, "scheme", append(xtwig.Schemes(), "all")...)
	addJoinsOnlyFlag(cmd, &options.JoinsOnly)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	return cmd
}

func loadSuites(names []string) (suites []*conformance.Suite, err error) {
	builtin := conformance.Builtin()
	if len(names) == 0 {
		return builtin, nil
	}
	for _, name := range names {
		i := slices.IndexFunc(builtin, func(s *conformance.Suite) bool { return s.Name() == name })
		if i >= 0 && !input.IsFolder(name) {
			suites = append(suites, builtin[i])
			continue
		}
		suite, err := conformance.LoadDir(name)
		if err != nil {
			return nil, fmt.Errorf("the suite %s cannot be read: %w", name, err)
		}
		suites = append(suites, suite)
	}
	return suites, nil
}

func (a *app) printReport(report *conformance.Report, asJSON bool) error {
	write := report.WriteTable
	if asJSON {
		write = report.WriteJSON
	}
	var text strings.Builder
	if err := write(&text); err != nil {
		return err
	}
	if _, err := io.WriteString(a.stdout, show.StyleOf(a.stdout).Safe(text.String())); err != nil {
		return writeFailed(err)
	}
	if len(report.Failures) > 0 {
		return exitNothing
	}
	return nil
}

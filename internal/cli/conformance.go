package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/conformance"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xpath3/qt3"
	"github.com/xtwig/xtwig/labels"
)

func (a *app) conformanceCommand() *cobra.Command {
	var options conformance.Options
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "conformance [SUITE...]",
		Short: "Run the built-in test suites, or others",
		Long: `Conformance runs suites of XPath cases, and prints each failure and then the
counts. A SUITE is a folder of XPath 1.0 or 3.1 cases, or the built-in core,
reports or xpath31; with none, it runs those three. The exit code is 1 if a case
fails.`,
		Example: `  xtwig conformance
  xtwig conformance --scheme all --joins-only
  xtwig conformance --json suites/xpathmark
  xtwig conformance suites/qt3`,
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, names []string) error {
			suites, err := loadSuites(names)
			if err != nil {
				return err
			}
			report, err := runSuites(cmd.Context(), options, suites)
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

// A runnableSuite is a suite in either format.
type runnableSuite func(context.Context, conformance.Options) (*conformance.Report, error)

func xpath1Suite(s *conformance.Suite) runnableSuite {
	return func(ctx context.Context, options conformance.Options) (*conformance.Report, error) {
		return conformance.Run(ctx, options, s)
	}
}

func xpath3Suite(s *qt3.Suite) runnableSuite {
	return func(ctx context.Context, options conformance.Options) (*conformance.Report, error) {
		return s.Run(ctx, qt3.Options{Options: options})
	}
}

func loadSuites(names []string) (suites []runnableSuite, err error) {
	builtin := map[string]runnableSuite{qt3.BuiltinName: xpath3Suite(qt3.Builtin())}
	for _, s := range conformance.Builtin() {
		builtin[s.Name()] = xpath1Suite(s)
	}
	if len(names) == 0 {
		for _, name := range slices.Sorted(maps.Keys(builtin)) {
			suites = append(suites, builtin[name])
		}
	}
	for _, name := range names {
		suite := builtin[name]
		if suite == nil || input.IsFolder(name) {
			if suite, err = loadSuiteFolder(name); err != nil {
				return nil, fmt.Errorf("the suite %s cannot be read: %w", name, err)
			}
		}
		suites = append(suites, suite)
	}
	return suites, nil
}

func loadSuiteFolder(dir string) (runnableSuite, error) {
	if dir, ok := qt3.Find(dir); ok {
		s, err := qt3.LoadDir(dir)
		return xpath3Suite(s), err
	}
	s, err := conformance.LoadDir(dir)
	return xpath1Suite(s), err
}

func runSuites(ctx context.Context, options conformance.Options, suites []runnableSuite) (*conformance.Report, error) {
	all := &conformance.Report{JoinsOnly: options.JoinsOnly, Failures: []conformance.Failure{}} // JSON has [], not null
	for _, run := range suites {
		report, err := run(ctx, options)
		if err != nil {
			return nil, err
		}
		all.Groups, all.Failures = append(all.Groups, report.Groups...), append(all.Failures, report.Failures...)
	}
	return all, nil
}

func (a *app) printReport(report *conformance.Report, asJSON bool) error {
	write := writeTableAndTotal
	if asJSON {
		write = (*conformance.Report).WriteJSON
	}
	var text strings.Builder
	if err := write(report, &text); err != nil {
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

func writeTableAndTotal(report *conformance.Report, w io.Writer) error {
	if err := report.WriteTable(w); err != nil {
		return err
	}
	passed := 0
	for _, group := range report.Groups {
		passed += group.Passed
	}
	_, err := fmt.Fprintf(w, "\n%d passed, %d failed\n", passed, len(report.Failures))
	return err
}

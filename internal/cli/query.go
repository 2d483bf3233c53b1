package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/report"
	"github.com/xtwig/xtwig/internal/cli/show"
)

const queryHelp = `A query evaluates EXPR on each file, on the XML files in each folder or zip or
tar archive or store, or on standard input. Files may be compressed with gzip,
bzip2, xz or zstd. It prints one result a line: an element as XML, and anything
else as its value.

An expression that is valid XPath 1.0 is taken as that, and any other as XPath
3.1, where a map or an array prints as JSON and doc() reads local files.

The document's own prefixes work, and //name also matches in the root element's
default namespace.

The exit code is 0 for a result, 1 for no nodes or false, and 2 for an error.`

const queryExamples = `  xtwig '//book[year < 1850]/title' library.xml
  xtwig --text '/project/version' pom.xml
  xtwig -l '//dependency[artifactId = $id]' --var id=junit projects/
  xtwig //book --csv --field @id --field name=title library.xml
  xtwig 'distinct-values(//book/author) => sort()' library.xml
  xtwig --slurp 'sum(collection()//total ! xs:decimal(.))' invoices/
  xtwig --html '//a/@href' < page.html
  xtwig --text //w:t report.docx
  xtwig --recover --text //link feed.xml
  xtwig --record page '/page/title/text()' dump.xml.bz2`

// queryFlags are the flags of xtwig query.
type queryFlags struct {
	exprFlags
	report.Format
	expressions                    []string // of -e and -f
	indent, withoutName, slurp     bool
	list, listOthers, count, quiet bool
	most                           int // results from each file
	recordNames, include           []string
	output, colour                 string
}

func (a *app) queryCommand() *cobra.Command {
	f := &queryFlags{most: math.MaxInt}
	cmd := &cobra.Command{
		Use:     "query EXPR [FILE...]",
		Short:   "Query files, folders or standard input (the default)",
		Long:    queryHelp,
		Example: queryExamples,
		Args: func(cmd *cobra.Command, args []string) error {
			if f.expressions != nil {
				return nil
			}
			return operands(-1, "EXPR")(cmd, args)
		},
		ValidArgsFunction: filesAfterExpr,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.query(cmd, f, args) },
	}
	f.add(a, cmd)
	return cmd
}

func filesAfterExpr(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}

func (f *queryFlags) add(a *app, cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarP(flagValue{"EXPR", f.addExpression}, "expression", "e", "an expression, in place of the first operand; repeatable")
	complete(cmd, "expression")
	flags.VarP(flagValue{"FILE", f.addExpressionFile}, "file", "f", "the same, read from a file")
	flags.BoolVar(&f.slurp, "slurp", false, "evaluate once, with all the inputs or records as collection()")
	flags.BoolVar(&f.Text, "text", false, "print each node's text, without markup")
	flags.BoolVar(&f.indent, "indent", false, "indent XML")
	addFlag(cmd, "output", "FORMAT", "write elements as xml or html (default xml)", func(format string) error {
		if f.output = format; format != "xml" && format != "html" {
			return errors.New("it must be xml or html")
		}
		return nil
	})
	complete(cmd, "output", "xml", "html")
	flags.BoolVar(&f.Layout.Prune, "prune-ns", false, "declare only the prefixes that a printed element uses")
	flags.BoolVar(&f.JSON, "json", false, "print an object a line, with file, path, line and value")
	flags.BoolVar(&f.Tree, "tree", false, "in JSON, give each element whole, as an object")
	flags.BoolVar(&f.CSV, "csv", false, "print a header, and a row for each result")
	flags.BoolVar(&f.TSV, "tsv", false, "the same, with tabs")
	flags.BoolVar(&f.NoHeader, "no-header", false, "leave out the header")
	flags.BoolVar(&f.NoGuard, "no-formula-guard", false, "put no apostrophe before a value that a spreadsheet would run")
	addFlag(cmd, "field", "[NAME=]EXPR", "a column for --csv, --tsv or --json, evaluated at each result", f.AddField)
	complete(cmd, "field")
	flags.BoolVarP(&f.LineNumbers, "line-number", "n", false, "show each node's line")
	flags.BoolVarP(&f.WithName, "with-filename", "H", false, "show the file's name, even if there is only one")
	flags.BoolVarP(&f.withoutName, "no-filename", "h", false, "never show the file's name")
	flags.BoolVarP(&f.list, "files-with-matches", "l", false, "print only the names of files with a result")
	flags.BoolVarP(&f.listOthers, "files-without-match", "L", false, "print only the names of files with none")
	flags.BoolVar(&f.Null, "null", false, "end each result or name with a NUL byte, for xargs -0")
	flags.BoolVarP(&f.count, "count", "c", false, "print only each file's number of results")
	flags.VarP(flagValue{"N", f.setMost}, "max-count", "m", "stop after N results from each file")
	complete(cmd, "max-count")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print nothing, and stop at the first result")
	addFlag(cmd, "color", "WHEN", "use colour: auto, always or never (default auto)", func(when string) error {
		if f.colour = when; when != "auto" && when != "always" && when != "never" {
			return errors.New("it must be auto, always or never")
		}
		return nil
	})
	complete(cmd, "color", "auto", "always", "never")
	addRecordFlag(cmd, &f.recordNames, "stream: query each NAME element as a document of its own; repeatable")
	addIncludeFlag(cmd, &f.include)
	f.exprFlags.add(a, cmd)
	flags.Bool("help", false, "print this help, as -h does with no EXPR") // cobra's own would take -h
}

func (f *queryFlags) setMost(text string) (err error) {
	if f.most, err = strconv.Atoi(text); err != nil || f.most < 0 {
		return errors.New("it must be a whole number, 0 or more")
	}
	return nil
}

func (f *queryFlags) addExpression(expr string) error {
	f.expressions = append(f.expressions, expr)
	return nil
}

func (f *queryFlags) addExpressionFile(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return errors.Unwrap(err)
	}
	// Editors on Windows add a byte order mark, and a carriage return to each line of a string.
	if content, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), content); err != nil {
		return err
	}
	expr := strings.TrimRight(strings.ReplaceAll(string(content), "\r\n", "\n"), " \t\n")
	f.fromFiles = append(f.fromFiles, expr)
	return f.addExpression(expr)
}

// conflicts has for some flags those that make no sense beside them.
var conflicts = [][]string{
	{"json", "csv", "tsv"}, {"csv", "tsv"}, {"tree", "csv", "tsv"}, {"null", "csv", "tsv"}, {"record", "html"}, {"with-filename", "no-filename"},
	{"count", "json", "csv", "field", "tsv", "tree"},
	{"files-with-matches", "json", "csv", "field", "tsv", "tree", "slurp"},
	{"files-without-match", "json", "csv", "field", "tsv", "tree", "slurp", "files-with-matches", "count"},
}

func (f *queryFlags) check(cmd *cobra.Command) error {
	for _, names := range conflicts {
		if i := slices.IndexFunc(names[1:], cmd.Flags().Changed); i >= 0 && cmd.Flags().Changed(names[0]) {
			return usagef("--%s and --%s cannot be used together", names[0], names[1+i])
		}
	}
	switch f.JSON = f.JSON || f.Tree; {
	case f.Null && f.IsTable():
		return usagef("--null and a table cannot be used together")
	case f.slurp && f.Version == lang.XPath1:
		return usagef("--slurp needs XPath 3.1")
	}
	return nil
}

// compileAll compiles the expressions, and the fields.
func (f *queryFlags) compileAll() (queries []*lang.Query, err error) {
	f.OptionalPrefixes, f.HasCollection = true, f.slurp
	options := f.Options
	if f.slurp {
		options.Version = lang.XPath3 // XPath 1.0 needs a context node
	}
	for _, expr := range f.expressions {
		query, err := options.Compile(expr)
		if err != nil {
			return nil, f.locate(err)
		}
		queries = append(queries, query)
	}
	return queries, f.locate(f.CompileFields(&f.Options))
}

func (a *app) query(cmd *cobra.Command, f *queryFlags, paths []string) error {
	isOperand := f.expressions == nil
	if isOperand {
		f.expressions, paths = paths[:1], paths[1:]
	}
	if isOperand && f.expressions[0] == "index" && !cmd.HasParent() && isTerminal(a.stderr) {
		fmt.Fprintln(a.stderr, show.StyleOf(a.stderr).Dim("looking for an element named index; to make a store, use xtwig index -o STORE FILE..."))
	}
	ctx, cancel := f.context()
	defer cancel()
	if err := cmp.Or(f.check(cmd), a.openFiles(ctx, &f.exprFlags)); err != nil {
		return err
	}
	queries, err := f.compileAll()
	if isOperand {
		err = cmp.Or(misplaced(cmd, f.expressions[0], queries != nil, paths), err)
	}
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		if isTerminal(a.stdin) && !f.slurp {
			return usagef("missing FILE: name a file or a folder, or pipe a document in")
		}
		paths = []string{input.Stdin}
	}
	if i := slices.Index(paths, input.Stdin); i >= 0 && slices.Contains(paths[i+1:], input.Stdin) {
		return usagef("standard input can be read only once")
	}
	many := len(paths) > 1 || input.IsFolder(paths[0])
	if many || f.recordNames != nil {
		defer collectRarely()()
	}
	return a.newSearch(f, queries, many).run(ctx, paths)
}

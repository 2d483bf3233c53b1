package cli

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

const queryHelp = `A query evaluates EXPR on each file, on the XML files in each folder or zip or
tar archive, or on standard input. Files may be compressed with gzip, bzip2, xz
or zstd. It prints one result a line: an element as XML, and anything else as
its value.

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
  xtwig --html '//a/@href' < page.html
  xtwig --text //w:t report.docx
  xtwig --recover --text //link feed.xml
  xtwig --record page '/page/title/text()' dump.xml.bz2`

// queryFlags are the flags of xtwig query.
type queryFlags struct {
	exprFlags
	text, indent, json, csv bool
	fields                  []field
	lineNumbers             bool
	withName, withoutName   bool
	list, count, quiet      bool
	most                    int // results from each file
	recordNames, include    []string
	output, colour          string
	pruneNamespaces         bool
}

// A field is a column, which is evaluated at each result.
type field struct {
	name, expr string
	query      *lang.Query
	// first, if not nil, asks a path of XPath 1.0 for just its first node, which is all that a cell shows.
	first *lang.Query
}

func (a *app) queryCommand() *cobra.Command {
	f := &queryFlags{most: math.MaxInt}
	cmd := &cobra.Command{
		Use:               "query EXPR [FILE...]",
		Short:             "Query files, folders or standard input (the default)",
		Long:              queryHelp,
		Example:           queryExamples,
		Args:              operands(-1, "EXPR"),
		ValidArgsFunction: filesAfterExpr,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.query(cmd, f, args[0], args[1:]) },
	}
	f.add(cmd)
	return cmd
}

func filesAfterExpr(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}

func (f *queryFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.text, "text", false, "print each node's text, without markup")
	flags.BoolVar(&f.indent, "indent", false, "indent XML")
	addFlag(cmd, "output", "FORMAT", "write elements as xml or html (default xml)", func(format string) error {
		if f.output = format; format != "xml" && format != "html" {
			return errors.New("it must be xml or html")
		}
		return nil
	})
	complete(cmd, "output", "xml", "html")
	flags.BoolVar(&f.pruneNamespaces, "prune-ns", false, "declare only the prefixes that a printed element uses")
	flags.BoolVar(&f.json, "json", false, "print an object a line, with file, path, line and value")
	flags.BoolVar(&f.csv, "csv", false, "print a header, and a row for each result")
	addFlag(cmd, "field", "[NAME=]EXPR", "a column for --csv or --json, evaluated at each result", f.addField)
	complete(cmd, "field")
	flags.BoolVarP(&f.lineNumbers, "line-number", "n", false, "show each node's line")
	flags.BoolVarP(&f.withName, "with-filename", "H", false, "show the file's name, even if there is only one")
	flags.BoolVarP(&f.withoutName, "no-filename", "h", false, "never show the file's name")
	flags.BoolVarP(&f.list, "files-with-matches", "l", false, "print only the names of files with a result")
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
	addFlag(cmd, "record", "NAME", "stream: query each NAME element as a document of its own; repeatable", func(name string) error {
		if f.recordNames = append(f.recordNames, name); !isName(name) {
			return errors.New("it must be an element's name, such as page, atom:entry or *:entry")
		}
		return nil
	})
	complete(cmd, "record")
	addFlag(cmd, "include", "GLOB", "read only these files of a folder or an archive; repeatable", func(glob string) error {
		f.include = append(f.include, glob)
		return input.CheckGlob(glob)
	})
	complete(cmd, "include")
	f.exprFlags.add(cmd)
	flags.Bool("help", false, "print this help, as -h does with no EXPR") // cobra's own would take -h
}

func (f *queryFlags) setMost(text string) (err error) {
	if f.most, err = strconv.Atoi(text); err != nil || f.most < 0 {
		return errors.New("it must be a whole number, 0 or more")
	}
	return nil
}

// addField takes NAME=EXPR, or an expression that is its own name. An equals sign
// inside a bracket or a string, or in <=, >= or !=, belongs to the expression.
func (f *queryFlags) addField(text string) error {
	name, expr, named := strings.Cut(text, "=")
	if !named || strings.TrimRight(name, "<>!") != name || !namesField(name, expr) {
		name, expr = text, text
		if attribute, ok := strings.CutPrefix(text, "@"); ok && isName(attribute) {
			name = attribute // a spreadsheet would take @id for a formula
		}
	}
	for _, other := range f.fields {
		if other.name == name {
			return errors.New("another field has that name")
		}
	}
	f.fields = append(f.fields, field{name: name, expr: expr})
	return nil
}

// namesField reports whether what stands before the first equals sign is a name, and not the start of an expression.
func namesField(name, rest string) bool {
	if _, err := parser.Parse(rest); err == nil && !strings.HasSuffix(name, " :") {
		return true
	}
	if syntax.ParseEither(name+"="+rest) == nil {
		return syntax.ParseEither(rest) != nil || !strings.ContainsAny(name, `[('"`)
	}
	return !strings.ContainsAny(name, `[('"{$`) && !strings.HasPrefix(rest, ">")
}

func (f *queryFlags) compileField(field *field) (err error) {
	if field.query, err = f.compile(field.expr); err != nil {
		return err
	}
	if ast, _ := parser.Parse(field.expr); isPath(ast) && field.query.Version() == lang.XPath1 {
		if first, err := f.compile("(" + field.expr + ")[1]"); err == nil { // unless that passes a limit
			field.first = first
		}
	}
	return nil
}

func isPath(e parser.Expr) bool {
	_, ok := e.(*parser.Path)
	chain, isChain := e.(*parser.Chain)
	return ok || isChain && chain.Operators[0] == parser.Union
}

// unshift returns an error of the field's query as one of its expression.
func (f *field) unshift(err error) error {
	if fault, ok := errors.AsType[*xtwig.ExprError](err); ok && f.first != nil {
		return &xtwig.ExprError{Code: fault.Code, Offset: fault.Offset - len("("), Message: fault.Message}
	}
	return err
}

// conflicts are the flags that make no sense together.
var conflicts = [][2]string{
	{"json", "csv"}, {"record", "html"}, {"with-filename", "no-filename"},
	{"count", "json"}, {"count", "csv"}, {"count", "field"},
	{"files-with-matches", "json"}, {"files-with-matches", "csv"}, {"files-with-matches", "field"},
}

func (a *app) query(cmd *cobra.Command, f *queryFlags, expr string, paths []string) error {
	for _, pair := range conflicts {
		if cmd.Flags().Changed(pair[0]) && cmd.Flags().Changed(pair[1]) {
			return usagef("--%s and --%s cannot be used together", pair[0], pair[1])
		}
	}
	f.OptionalPrefixes = true
	a.allowFiles(&f.exprFlags)
	query, err := f.compile(expr)
	if mistake := misplaced(cmd, expr, err == nil, paths); mistake != nil {
		return mistake
	}
	for i := 0; i < len(f.fields) && err == nil; i++ {
		err = f.compileField(&f.fields[i])
	}
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		if isTerminal(a.stdin) {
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
	ctx, cancel := f.context()
	defer cancel()
	return a.newSearch(f, query, many).run(ctx, paths)
}

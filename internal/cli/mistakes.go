package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// misplaced explains a command line whose first operand is not meant as an
// expression. Since library.xml is a valid one, compiling it does not tell.
func misplaced(cmd *cobra.Command, expr string, compiles bool, paths []string) error {
	isFile := input.IsRegular(expr) && (!compiles || input.HasXMLExtension(expr) || input.IsHTML(expr))
	for _, path := range paths {
		if input.IsRegular(path) || !isExpression(path) {
			continue
		}
		if isFile || exists(expr) && !exists(path) && looksLikeXPath(path) && !looksLikeXPath(expr) {
			return usagef("the expression comes before the file: %s %s %s", cmd.CommandPath(), show.Quote(path), show.Quote(expr))
		}
	}
	if isFile {
		return usagef("missing EXPR: %s is a file; to print it, use %s / %s", expr, cmd.CommandPath(), show.Quote(expr))
	}
	if len(paths) > 0 && !exists(paths[0]) && looksLikeXPath(paths[0]) && !cmd.HasParent() {
		cmd.SuggestionsMinimumDistance = 2
		if near := cmd.SuggestionsFor(expr); len(near) > 0 {
			return usagef("unknown command %q; did you mean %s?", expr, near[0])
		}
	}
	return nil
}

func isExpression(arg string) bool {
	_, err := parser.Parse(arg)
	return err == nil || looksLikeXPath(arg) && syntax.ParseEither(arg) != nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func looksLikeXPath(arg string) bool {
	return strings.HasPrefix(arg, "//") || strings.ContainsAny(arg, "([@")
}

// isName reports whether name is one name, and not a path or a wildcard.
func isName(name string) bool {
	_, err := parser.Parse("child::" + name)
	return err == nil && !strings.ContainsAny(name, "/[(| ") && !strings.HasSuffix(name, "*")
}

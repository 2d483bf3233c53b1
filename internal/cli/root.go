// Package cli is the xtwig command.
package cli

import (
	"cmp"
	"io"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/mapped"
)

// An app is one run of the command. Results go to stdout, and all else to stderr.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	memories       *mapped.Set // of the documents that it has mapped from stores
}

// Run runs the command with the arguments after its name, and returns the exit code.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, memories: new(mapped.Set)}
	root := a.rootCommand()
	args, err := arrange(root, args)
	if err != nil {
		return a.finish(root, err)
	}
	root.SetArgs(args)
	help := &checkedWriter{w: stdout}
	root.SetOut(help)
	cmd, err := a.execute(root)
	return a.finish(cmp.Or(cmd, root), cmp.Or(writeFailed(help.err), err))
}

// execute fails if a stored document has proved to be damaged, even where that gave no error.
func (a *app) execute(root *cobra.Command) (cmd *cobra.Command, err error) {
	var damage error
	defer func() {
		if damage != nil && err != exitTrouble { //nolint:errorlint // With that code, it has been reported.
			err = damage
		}
	}()
	defer a.memories.Guard().Catch(&damage)
	return root.ExecuteC()
}

// A checkedWriter keeps the first error, which cobra drops when it prints help.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(p []byte) (int, error) {
	if c.err == nil {
		_, c.err = c.w.Write(p)
	}
	return len(p), nil
}

const rootHelp = `xtwig queries, explores and edits XML and HTML with XPath 1.0 and 3.1.

With no command it runs a query. An element that is named like a command needs
the long form: xtwig query labels FILE.`

func (a *app) rootCommand() *cobra.Command {
	root := a.queryCommand()
	root.Use, root.Long = "xtwig EXPR [FILE...]", rootHelp+"\n\n"+queryHelp
	root.Version = version()
	root.Flags().Bool("version", false, "print the version") // cobra's own would take -v
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetIn(a.stdin)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(
		a.queryCommand(),
		a.replCommand(),
		a.explainCommand(),
		a.labelsCommand(),
		a.schemesCommand(),
		a.editCommand(),
		a.indexCommand(),
		a.conformanceCommand(),
		a.generateCommand(),
	)
	return root
}

// version returns the module's version, which for a checkout names the commit.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return module + " " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH
}

package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/action"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
)

const editHelp = `Edit applies the actions in order, each to every node that its expression
selects, and prints the document. What no action touched stays byte for byte.
FILE may be - for standard input. Put -- before an argument that looks like a flag.

If an action selects nothing, it is reported, the exit code is 1, and -i changes
nothing. After an error the code is 2, and nothing is printed or saved.

Edits of one file take turns. If another program changes the file meanwhile, -i
refuses, or on a terminal asks.

Actions:`

// editFlags are the flags of xtwig edit.
type editFlags struct {
	exprFlags
	inPlace, writeRepaired bool
}

func (a *app) editCommand() *cobra.Command {
	f := &editFlags{}
	help := editHelp
	for _, verb := range action.Verbs() {
		help += fmt.Sprintf("\n  %-22s %s", verb.Usage(), verb.Help)
	}
	cmd := &cobra.Command{
		Use:   "edit FILE ACTION...",
		Short: "Print a changed document, or write it back",
		Long:  help,
		Example: `  xtwig edit -i pom.xml set /project/version 2.1.0
  xtwig edit library.xml delete '//comment()' attr //book checked yes
  xtwig edit library.xml append '//book[@id = "emma"]' '<note>Signed</note>'`,
		Args:              operands(-1, "FILE", "ACTION"),
		ValidArgsFunction: completeAction,
		RunE:              func(_ *cobra.Command, args []string) error { return a.edit(f, args[0], args[1:]) },
	}
	cmd.Flags().BoolVarP(&f.inPlace, "in-place", "i", false, "replace the file, atomically")
	cmd.Flags().BoolVar(&f.writeRepaired, "write-repaired", false, "let -i replace a file that --recover has repaired")
	f.add(cmd)
	return cmd
}

func completeAction(_ *cobra.Command, args []string, _ string) (verbs []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	if _, err := parseActions(args[1:]); err == nil {
		for _, verb := range action.Verbs() {
			verbs = append(verbs, cobra.CompletionWithDesc(verb.Name, verb.Help))
		}
	}
	return verbs, cobra.ShellCompDirectiveNoFileComp
}

func parseActions(words []string) (actions []action.Action, err error) {
	for len(words) > 0 {
		verb, err := action.Lookup(words[0])
		if err != nil {
			return nil, usageError{err}
		}
		end := 2 + len(verb.Params)
		if len(words) < end {
			return nil, usagef("too few arguments for %s", verb.Usage())
		}
		actions = append(actions, action.Action{Verb: verb.Name, Expr: words[1], Args: words[2:end]})
		words = words[end:]
	}
	return actions, nil
}

func (a *app) edit(f *editFlags, path string, words []string) error {
	actions, err := parseActions(words)
	switch _, unknown := action.Lookup(path); {
	case err != nil && unknown == nil:
		return usagef("the file comes before the actions")
	case err != nil:
		return err
	case f.inPlace && path == input.Stdin:
		return usagef("-i needs a file, not standard input")
	}
	a.allowFiles(&f.exprFlags)
	queries := make([]*lang.Query, len(actions))
	for i, act := range actions { // before a long load
		if queries[i], err = f.compile(act.Expr); err != nil {
			return err
		}
	}
	ctx, cancel := f.context()
	defer cancel()
	saving := input.Saving{Confirm: a.confirm, Warn: a.warn}
	if err := input.CheckEditable(path, f.inPlace); err != nil {
		return err
	}
	if f.inPlace {
		unlock, err := input.Lock(ctx, path)
		if err != nil {
			return err
		}
		defer unlock()
		saving.Read = input.VersionOf(path)
	}
	isRepaired := f.Load.WatchRepairs(a.warn)
	doc, err := a.loadFile(ctx, path, f.Load)
	if err != nil {
		return err
	}
	if f.inPlace && isRepaired() && !f.writeRepaired {
		return fmt.Errorf("%s is unchanged, since a repair may lose data; leave out -i to see the result, or give --write-repaired", path)
	}
	var outcome error
	f.Files.Name(doc, path)
	for i, act := range actions {
		next, selected, err := act.Apply(ctx, doc.Root(), queries[i])
		if err != nil {
			return orCause(ctx, fmt.Errorf("%s %s: %w", act.Verb, quote(act.Expr), f.locate(act.Expr, err)))
		}
		if doc = next; selected == 0 {
			why := hint.WhyEmpty(ctx, doc.Root(), queries[i])
			a.report(errors.New(strings.TrimSuffix(act.Verb+" "+quote(act.Expr)+" selects nothing\n"+why, "\n")))
			outcome = exitNothing
		}
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case !f.inPlace:
		return cmp.Or(writeFailed(a.printDocument(doc)), outcome)
	case outcome != nil:
		a.report(fmt.Errorf("%s is unchanged", path))
		return outcome
	}
	_, err = input.Save(path, doc, saving)
	return err
}

// confirm asks a question on the terminal. With none, the answer is no.
func (a *app) confirm(question string) bool {
	if !isTerminal(a.stdin) || !isTerminal(a.stderr) {
		return false
	}
	fmt.Fprint(a.stderr, show.StyleOf(a.stderr).Safe(question), " [y/N] ")
	answer, _ := bufio.NewReader(a.stdin).ReadString('\n')
	return input.IsYes(answer)
}

func (a *app) printDocument(doc *xtwig.Document) error {
	if style := show.StyleOf(a.stdout); style.Terminal {
		var source bytes.Buffer
		if _, err := doc.WriteTo(&source); err != nil {
			return err
		}
		text := strings.ReplaceAll(source.String(), "\r\n", "\n")
		_, err := io.WriteString(a.stdout, style.XML(strings.TrimSuffix(text, "\n"))+"\n")
		return err
	}
	out := bufio.NewWriterSize(a.stdout, chunkSize)
	if _, err := doc.WriteTo(out); err != nil {
		return err
	}
	return out.Flush()
}

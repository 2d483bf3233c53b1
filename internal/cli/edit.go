package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig/internal/cli/action"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/parser"
)

const editHelp = `Edit applies the actions in order, each to every node that its expression
selects, and prints the document. What no action touched stays byte for byte.
FILE may be - for standard input. Put -- before an argument that looks like a flag.

Several files or folders need -i, or --diff to look first. Each file is changed
wholly or not at all, and a bad one does not stop the others.

If an action selects nothing, it is reported, the exit code is 1, and -i changes
nothing in that file, unless --allow-empty is given. After an error the code is 2.

A store stands for its documents, and STORE!NAME for one. There -i is a commit.

Edits of one file take turns. If another program changes the file meanwhile, -i
refuses, or on a terminal asks.

Actions:`

// editFlags are the flags of xtwig edit.
type editFlags struct {
	exprFlags
	inPlace, diff, tidy, allowEmpty, writeRepaired bool
	include                                        []string
}

func (a *app) editCommand() *cobra.Command {
	f := &editFlags{}
	help := editHelp
	for _, verb := range action.Verbs() {
		help += fmt.Sprintf("\n  %-24s %s", verb.Usage(), verb.Help)
	}
	cmd := &cobra.Command{
		Use:   "edit FILE... ACTION...",
		Short: "Print a changed document, or write it back",
		Long:  help,
		Example: `  xtwig edit -i pom.xml set /project/version 2.1.0
  xtwig edit library.xml delete '//comment()' attr //book checked yes
  xtwig edit library.xml append '//book[@id = "emma"]' '<note>Signed</note>'
  xtwig edit --tidy --diff pom.xml append //modules '<module>web</module>'
  xtwig edit -i --allow-empty . compute //version 'replace(., "-SNAPSHOT", "")'`,
		Args:              operands(-1, "FILE", "ACTION"),
		ValidArgsFunction: completeAction,
		RunE:              func(_ *cobra.Command, args []string) error { return a.edit(f, args) },
	}
	cmd.Flags().BoolVarP(&f.inPlace, "in-place", "i", false, "replace the file, atomically")
	cmd.Flags().BoolVar(&f.diff, "diff", false, "print a unified diff, and write nothing")
	cmd.Flags().BoolVar(&f.tidy, "tidy", false, "indent what is inserted, take a deleted node's line, and keep CDATA")
	cmd.Flags().BoolVar(&f.allowEmpty, "allow-empty", false, "let an action select nothing")
	addIncludeFlag(cmd, &f.include)
	cmd.Flags().BoolVar(&f.writeRepaired, "write-repaired", false, "let -i replace a file that --recover has repaired")
	f.add(a, cmd)
	return cmd
}

func completeAction(_ *cobra.Command, args []string, _ string) (verbs []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	if _, _, err := parseOperands(args); err == nil {
		for _, verb := range action.Verbs() {
			verbs = append(verbs, cobra.CompletionWithDesc(verb.Name, verb.Help))
		}
	}
	return verbs, cobra.ShellCompDirectiveNoFileComp
}

// parseOperands takes the first for a file, and so the others up to the first that is a verb or does not exist.
func parseOperands(args []string) (paths []string, actions []action.Action, err error) {
	isVerb := func(word string) bool {
		_, err := action.Lookup(word)
		return err == nil
	}
	files := 1 + slices.IndexFunc(args[1:], isVerb)
	if files == 0 { // a verb is misspelt
		files = 1 + max(0, slices.IndexFunc(args[1:], func(word string) bool { return !exists(word) }))
	} else if slip := slices.IndexFunc(args[1:files], func(word string) bool { return !exists(word) && !strings.ContainsAny(word, `./\`) }); slip >= 0 {
		files = 1 + slip
	}
	actions, err = parseActions(args[files:])
	if err != nil && isVerb(args[0]) {
		err = usagef("the file comes before the actions")
	}
	return args[:files], actions, err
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
		actions = append(actions, action.Action{Verb: verb, Expr: words[1], Args: words[2:end]})
		words = words[end:]
	}
	return actions, nil
}

func (a *app) edit(f *editFlags, args []string) error {
	paths, actions, err := parseOperands(args)
	e := &editing{app: a, editFlags: f, actions: actions, many: len(paths) > 1 || input.IsFolder(paths[0])}
	switch {
	case err != nil:
		return err
	case f.inPlace && !f.diff && slices.Contains(paths, input.Stdin):
		return usagef("-i needs a file, not standard input")
	case e.many && !f.inPlace && !f.diff:
		return usagef("several files or a folder need -i, or --diff to look first")
	}
	ctx, cancel := f.context()
	defer cancel()
	if err := a.openFiles(ctx, &f.exprFlags); err != nil {
		return err
	}
	f.OptionalPrefixes = e.many || input.IsStore(paths[0])
	var queries []*lang.Query
	for i := range actions { // before a long load
		if err := actions[i].Compile(&f.Options); err != nil {
			return f.locate(err)
		}
		queries = append(queries, actions[i].Query)
	}
	if e.prefixes = f.missingPrefixes(queries); !e.many {
		return e.file(ctx, paths[0])
	}
	return e.files(ctx, paths)
}

// files edits each file once, however many ways lead to it.
func (e *editing) files(ctx context.Context, paths []string) error {
	defer collectRarely()()
	var worst exitCode
	done := map[string]bool{}
	for entry := range input.Files(paths, input.Choice{HTML: e.Load.HTML, Include: e.include}) {
		identity, _ := filepath.EvalSymlinks(entry.Path)
		identity, _ = filepath.Abs(cmp.Or(identity, entry.Path))
		err := entry.Err
		if err == nil && !done[identity] {
			done[identity], err = true, e.file(ctx, entry.Path)
		}
		if err := e.tally(ctx, err, &worst); err != nil {
			return err
		}
	}
	if len(done) == 0 && worst == 0 && !e.allowEmpty {
		e.report(errors.New("there is no file to edit"))
		worst = exitNothing
	}
	if err := e.prefixes.fault("any document"); err != nil {
		return e.locate(err)
	}
	return worst
}

// tally takes the outcome of one of many documents. It returns an error only if the others would do no better.
func (e *editing) tally(ctx context.Context, err error, worst *exitCode) error {
	fault, isFault := errors.AsType[*exprError](err)
	switch code, isReported := errors.AsType[exitCode](err); {
	case ctx.Err() != nil, isClosedPipe(err), isFault && fault.cause.Code == parser.UnboundVariable:
		return cmp.Or(context.Cause(ctx), err)
	case isReported:
		*worst = max(*worst, code)
	case err != nil:
		e.report(err)
		*worst = exitTrouble
	}
	return nil
}

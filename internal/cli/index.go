package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/xtwig/xtwig/internal/cli/index"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
)

const indexHelp = `Index makes a store of files, folders, archives or standard input: one file with
their sources and indexes. It then stands wherever they did, and a query on it
takes milliseconds. STORE!NAME is one of its documents.

Run again, it reads only what has changed, and drops what is gone from the
folders and archives that it is given. It never overwrites or drops a document
that was edited in the store. After an error the exit code is 2.

With none of -o, --list, --check, --compact, --export and --remove, the word index
is a query for an element of that name.`

// indexModes are the flags of which xtwig index needs one.
var indexModes = []string{"store", "list", "check", "compact", "export", "remove"}

// indexFlags are the flags of xtwig index.
type indexFlags struct {
	index.Options
	store, export        string
	remove               []string
	list, check, compact bool
}

func (a *app) indexCommand() *cobra.Command {
	f := &indexFlags{}
	cmd := &cobra.Command{
		Use:   "index -o STORE FILE...",
		Short: "Make a store on disk, to query in milliseconds and edit in place",
		Long:  indexHelp,
		Example: `  xtwig index -o books.xtw library.xml shelves/
  xtwig '//book[@id = "emma"]/title' books.xtw
  xtwig edit -i 'books.xtw!library.xml' set '//book[@id = "emma"]/year' 1816
  xtwig index --export out books.xtw
  zcat dblp.xml.gz | xtwig index -o dblp.xtw --name dblp.xml --dtd .`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.index(cmd, f, args) },
	}
	flags := cmd.Flags()
	flags.VarP(flagValue{"STORE", func(path string) error { f.store = path; return nil }}, "store", "o", "make this store, or bring it up to date")
	flags.BoolVar(&f.list, "list", false, "show the documents of STORE: name, bytes, scheme, and edited or stale")
	flags.BoolVar(&f.check, "check", false, "verify every byte of STORE, and say which documents are lost")
	flags.BoolVar(&f.compact, "compact", false, "fold the edits of STORE in, which gives new labels")
	addFlag(cmd, "export", "FOLDER", "write the documents of STORE out, inside FOLDER only", func(folder string) error { f.export = folder; return nil })
	_ = cmd.MarkFlagDirname("export") // the flag exists
	flags.BoolVar(&f.WriteRepaired, "write-repaired", false, "let --export replace a file by a document that --recover has repaired")
	addFlag(cmd, "remove", "NAME", "drop a document of STORE; repeatable", func(name string) error { f.remove = append(f.remove, name); return nil })
	complete(cmd, "remove")
	addFlag(cmd, "name", "NAME", "what to call the document on standard input", func(name string) error { f.Name = name; return nil })
	complete(cmd, "name")
	addRecordFlag(cmd, &f.Records, "store each NAME element as a document of its own; repeatable")
	addIncludeFlag(cmd, &f.Include)
	f.Load.Namespaces = map[string]string{}
	addPairFlag(cmd, "ns", "PREFIX=URI", "bind a prefix that the files leave undeclared", func(prefix, uri string) error {
		f.Load.Namespaces[prefix] = uri
		return nil
	})
	a.addLoadFlags(cmd, &f.Load)
	return cmd
}

func (a *app) index(cmd *cobra.Command, f *indexFlags, args []string) error {
	modes := slices.DeleteFunc(slices.Clone(indexModes), func(name string) bool { return !cmd.Flags().Changed(name) })
	switch {
	case len(modes) == 0:
		return usagef("missing -o STORE")
	case len(modes) > 1:
		return usagef("--%s and --%s cannot be used together", modes[0], modes[1])
	case modes[0] == "store" && (f.store == "" || f.store == input.Stdin), modes[0] == "export" && f.export == "", slices.Contains(f.remove, ""):
		return usagef("--%s needs a name", modes[0])
	case f.Records != nil && f.Load.HTML:
		return usagef("--record and --html cannot be used together")
	case modes[0] != "store":
		var others []string
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if flag.Name != modes[0] && (flag.Name != "write-repaired" || modes[0] != "export") {
				others = append(others, flag.Name)
			}
		})
		if others != nil {
			return usagef("--%s and --%s cannot be used together", modes[0], others[0])
		}
		if err := operands(1, "STORE")(cmd, args); err != nil {
			return err
		}
	}
	if f.list {
		return a.listStore(args[0])
	}
	ctx, ended := untilSignalled(context.Background())
	defer ended()
	f.Stdin, f.Load.Warn = a.stdin, a.warn
	f.Report = func(err error) { a.clearBar(); a.report(err) }
	switch {
	case f.check:
		return a.checkStore(ctx, args[0])
	case f.compact:
		return a.compactStore(ctx, args[0])
	case f.export != "":
		return a.exportStore(ctx, f, args[0])
	case f.remove != nil:
		return removeFromStore(ctx, args[0], f.remove)
	}
	return a.updateStore(ctx, f, args)
}

// underBar does long work, which heeds its own context, under a progress bar.
func (a *app) underBar(name string, work func(progress func(done, total int64)) error) error {
	bar, done := a.newBar(name), make(chan error, 1)
	go func() { done <- rescued(a.memories, func() error { return work(bar.callback()) }) }()
	err, _ := await(context.Background(), bar, done)
	return err
}

// remark tells someone who is watching what has been done.
func (a *app) remark(text string) {
	if style := show.StyleOf(a.stderr); style.Terminal {
		fmt.Fprintln(a.stderr, style.Dim(style.Safe(text)))
	}
}

func (a *app) updateStore(ctx context.Context, f *indexFlags, paths []string) error {
	if len(paths) == 0 {
		if isTerminal(a.stdin) {
			return usagef("missing FILE: name a file or a folder, or pipe a document in")
		}
		paths = []string{input.Stdin}
	}
	if i := slices.Index(paths, input.Stdin); i >= 0 && slices.Contains(paths[i+1:], input.Stdin) {
		return usagef("standard input can be read only once")
	} else if i < 0 && f.Name != "" {
		return usagef("--name is for standard input")
	}
	defer collectRarely()()
	var t index.Tally
	if err := a.underBar(f.store, func(progress func(done, total int64)) (err error) {
		f.Progress = progress
		t, err = index.Update(ctx, f.store, paths, f.Options)
		return err
	}); err != nil {
		return err
	}
	var counts []string
	for i, count := range []int{t.Added, t.Updated, t.Removed, t.Unchanged, t.Failed} {
		if count > 0 {
			counts = append(counts, show.Number(count)+" "+[]string{"added", "updated", "removed", "unchanged", "left out"}[i])
		}
	}
	if a.remark(f.store + ": " + strings.Join(counts, ", ")); t.Failed > 0 {
		return exitTrouble
	}
	return nil
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/labels"
)

// A flagValue checks and stores a flag's value.
type flagValue struct {
	form string // what the help calls the value
	set  func(string) error
}

func (v flagValue) Set(text string) error { return v.set(text) }
func (v flagValue) Type() string          { return v.form }
func (v flagValue) String() string        { return "" }

func addFlag(cmd *cobra.Command, name, form, usage string, set func(string) error) {
	cmd.Flags().Var(flagValue{form, set}, name, usage)
}

// complete offers words as a flag's values. With none, it stops the shell offering files.
func complete(cmd *cobra.Command, flag string, words ...string) {
	// It fails only for a flag that does not exist, or is registered twice.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// addLoadFlags adds the flags of every command that loads a document.
func (a *app) addLoadFlags(cmd *cobra.Command, o *input.Options) {
	cmd.Flags().SortFlags, o.Memories = false, a.memories
	cmd.Flags().BoolVar(&o.HTML, "html", false, "read HTML, as a browser does")
	cmd.Flags().BoolVar(&o.Recover, "recover", false, "read damaged XML as far as it makes sense, and report each repair")
	addFlag(cmd, "encoding", "NAME", "read the input in this encoding, whatever it declares", func(name string) error {
		if _, known := charset.Named(name, nil); !known {
			return errors.New("this encoding is not known; the usual names are such as utf-8, latin1, windows-1251 and shift_jis")
		}
		o.Encoding = name
		return nil
	})
	complete(cmd, "encoding")
	cmd.Flags().BoolVar(&o.Strict, "strict", false, "exact XML and XPath: forgive nothing, and bind no prefix")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if o.Strict && o.Recover {
			return usagef("--strict and --recover cannot be used together")
		}
		return nil
	}
	addFlag(cmd, "dtd", "FOLDER", "read external DTDs, from this FOLDER only", func(dir string) error {
		if info, err := os.Stat(dir); err != nil || !info.IsDir() {
			return errors.New("it must be the folder that holds the DTD")
		}
		o.DTD = dir
		return nil
	})
	_ = cmd.MarkFlagDirname("dtd") // the flag exists
	addFlag(cmd, "max-size", "SIZE", "refuse a document that unpacks to more than SIZE, such as 50M", func(size string) (err error) {
		o.MaxSize, err = parseSize(size)
		return err
	})
	complete(cmd, "max-size")
	addFlag(cmd, "scheme", "NAME", "label nodes by the scheme NAME (default span)", func(name string) error {
		o.Scheme = name
		_, err := lookupScheme(name)
		return err
	})
	complete(cmd, "scheme", xtwig.Schemes()...)
}

func lookupScheme(name string) (*labels.Scheme, error) {
	scheme, ok := labels.Lookup(name)
	if !ok {
		return nil, fmt.Errorf("unknown scheme; the schemes are %s", strings.Join(xtwig.Schemes(), ", "))
	}
	return scheme, nil
}

// parseSize reads a number of bytes, with K, M, G or T for powers of 1024.
func parseSize(text string) (int64, error) {
	number, unit := strings.TrimSuffix(strings.ToUpper(text), "B"), 1.0
	for i, prefix := range []string{"K", "M", "G", "T"} {
		if rest, ok := strings.CutSuffix(strings.TrimSuffix(number, "I"), prefix); ok {
			number, unit = rest, math.Pow(1024, float64(i+1))
			break
		}
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if size := count * unit; err == nil && size >= 1 && size < math.MaxInt64 {
		return int64(size), nil
	}
	return 0, errors.New("it must be a size such as 4096, 500K, 50M or 2G")
}

// addLanguage adds the flags that say what an expression means.
func (f *exprFlags) addLanguage(cmd *cobra.Command) {
	o := &f.Options
	o.Load.Namespaces, o.Variables = map[string]string{}, map[string]lang.Value{}
	addFlag(cmd, "xpath", "VERSION", "1.0 or 3.1 (default: 1.0 for an expression that is valid in it)", o.Version.Set)
	complete(cmd, "xpath", lang.Versions...)
	addPairFlag(cmd, "ns", "PREFIX=URI", "bind a namespace prefix; =URI binds unprefixed elements", func(prefix, uri string) error {
		o.Load.Namespaces[prefix] = uri
		return nil
	})
	cmd.Flags().BoolVar(&o.Load.AnyNamespace, "any-ns", false, "let an unprefixed name match in any default namespace")
	addPairFlag(cmd, "var", "NAME=VALUE", "give $NAME a string value", func(name, value string) error {
		if name = strings.TrimPrefix(name, "$"); name == "" {
			return errors.New("the name is empty")
		}
		o.Variables[name] = lang.Text(value)
		return nil
	})
	addFlag(cmd, "doc", "NAME=FILE", "make $NAME that document, as a look-up table", func(pair string) error {
		name, file, _ := strings.Cut(strings.TrimPrefix(pair, "$"), "=")
		if f.documents = append(f.documents, [2]string{name, file}); !isName(name) || file == "" {
			return errors.New("it must be NAME=FILE")
		}
		return nil
	})
	addFlag(cmd, "max-memory", "SIZE", "let one evaluation use SIZE (default 1G, or 8 times the document)", func(size string) (err error) {
		o.MaxMemory, err = parseSize(size)
		return err
	})
	complete(cmd, "max-memory")
}

// exprFlags are the flags of every command that evaluates expressions on a document.
type exprFlags struct {
	lang.Options
	timeout   time.Duration
	documents [][2]string // the names and files of --doc
	fromFiles []string    // the expressions of -f
}

func (f *exprFlags) add(a *app, cmd *cobra.Command) {
	f.addLanguage(cmd)
	addFlag(cmd, "timeout", "TIME", "give up after this TIME in all, such as 500ms or 2m", func(text string) (err error) {
		if f.timeout, err = time.ParseDuration(text); err != nil {
			f.timeout, err = time.ParseDuration(text + "s")
		}
		if err != nil || f.timeout < 0 {
			return errors.New("it must be a time such as 500ms, 10s or 2m")
		}
		return nil
	})
	complete(cmd, "timeout")
	a.addLoadFlags(cmd, &f.Load)
	addJoinsOnlyFlag(cmd, &f.JoinsOnly)
}

func addRecordFlag(cmd *cobra.Command, names *[]string, usage string) {
	addFlag(cmd, "record", "NAME", usage, func(name string) error {
		if *names = append(*names, name); !isName(name) {
			return errors.New("it must be an element's name, such as page, atom:entry or *:entry")
		}
		return nil
	})
	complete(cmd, "record")
}

func addIncludeFlag(cmd *cobra.Command, globs *[]string) {
	addFlag(cmd, "include", "GLOB", "read only these files of a folder or an archive; repeatable", func(glob string) error {
		*globs = append(*globs, glob)
		return input.CheckGlob(glob)
	})
	complete(cmd, "include")
}

func addJoinsOnlyFlag(cmd *cobra.Command, joinsOnly *bool) {
	cmd.Flags().BoolVar(joinsOnly, "joins-only", false, "use structural joins alone, to test or compare schemes")
}

// addPairFlag adds a flag that may be repeated, and whose value has an equals sign.
func addPairFlag(cmd *cobra.Command, name, form, usage string, set func(key, value string) error) {
	addFlag(cmd, name, form, usage, func(pair string) error {
		key, value, ok := strings.Cut(pair, "=")
		if !ok {
			return fmt.Errorf("it must be %s", form)
		}
		return set(key, value)
	})
	complete(cmd, name)
}

// openFiles lets the expressions read local files, and loads those of --doc.
func (a *app) openFiles(ctx context.Context, f *exprFlags) error {
	load := f.Load
	load.Warn = a.warn
	f.Files = lang.NewFiles(load, func(line string) { fmt.Fprintln(a.stderr, show.StyleOf(a.stderr).Safe(line)) })
	for _, pair := range f.documents {
		name, path := pair[0], pair[1]
		if f.Version == lang.XPath1 {
			return usagef("--doc needs XPath 3.1")
		}
		doc, err := a.loadBeside(ctx, path, f.Files.OptionsFor(path))
		if err != nil {
			return err
		}
		f.Files.Name(doc, path)
		f.Variables[name] = lang.Document(doc)
	}
	return nil
}

func (f *exprFlags) compile(expr string) (*lang.Query, error) {
	query, err := f.Compile(expr)
	return query, f.locate(err)
}

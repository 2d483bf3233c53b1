package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/action"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/tree"
)

// An editing is some actions on their way through the files.
type editing struct {
	*app
	*editFlags
	actions  []action.Action
	many     bool
	prefixes *missingPrefixes
}

// file edits one file, wholly or not at all.
func (e *editing) file(ctx context.Context, path string) error {
	if file, member := input.SplitMember(path); input.IsStore(file) {
		return e.store(ctx, file, member)
	}
	willSave := e.inPlace && !e.diff
	saving := input.Saving{Confirm: e.confirm, Warn: e.warn}
	if err := input.CheckEditable(path, willSave); err != nil {
		return err
	}
	if willSave {
		unlock, err := input.Lock(ctx, path)
		if err != nil {
			return err
		}
		defer unlock()
		saving.Read = input.VersionOf(path)
	}
	options := e.Load
	isRepaired := options.WatchRepairs(e.warn)
	load := e.loadFile
	if e.many || e.documents != nil {
		load = e.loadBeside
	}
	doc, err := load(ctx, path, options)
	if err != nil {
		return err
	}
	if willSave && isRepaired() && !e.writeRepaired {
		return fmt.Errorf("%s is unchanged, since a repair may lose data; leave out -i to see the result, or give --write-repaired", path)
	}
	e.Files.Name(doc, path)
	e.prefixes.see(doc)
	result, isChanged, outcome := e.apply(ctx, path, doc, action.Result.AnyDocument)
	if isDone, err := e.show(ctx, path, doc, result, isChanged || isRepaired(), outcome); isDone {
		return err
	}
	_, err = input.Save(path, result, saving)
	return err
}

// show does all that follows the actions, unless that is to save their result.
func (e *editing) show(ctx context.Context, path string, doc *xtwig.Document, result action.Result, isChanged bool, outcome error) (isDone bool, _ error) {
	switch {
	case ctx.Err() != nil:
		return true, context.Cause(ctx)
	case outcome != nil && !errors.Is(outcome, exitNothing):
		return true, outcome
	case !e.inPlace && !e.diff:
		return true, cmp.Or(writeFailed(e.printDocument(result)), outcome)
	case outcome != nil && !e.many:
		e.report(fmt.Errorf("%s is unchanged", path))
		return true, outcome
	case outcome != nil, !isChanged:
		return true, outcome
	case e.diff:
		return true, e.printDiff(path, doc, result)
	}
	return false, nil
}

// apply runs the actions in turn, each on what next makes of the result before it. Its error is exitNothing if one has selected nothing, which it has then reported.
func (e *editing) apply(ctx context.Context, path string, doc *xtwig.Document, next func(action.Result) (*xtwig.Document, error)) (result action.Result, isChanged bool, outcome error) {
	result = action.Unchanged(doc)
	for _, act := range e.actions {
		doc, err := next(result)
		if err == nil {
			result, err = act.Apply(ctx, doc.Root(), tree.Manner{Tidy: e.tidy, Bound: e.Load.Namespaces})
		}
		what := act.Verb.Name + " " + show.Quote(act.Expr)
		if e.many {
			what = input.Name(path) + ": " + what
		}
		switch {
		case err != nil:
			return result, false, fmt.Errorf("%s: %w", what, e.locate(err))
		case result.Selected > 0:
			isChanged = true
		case e.allowEmpty:
		case e.many:
			e.report(errors.New(what + " selects nothing, so the file is unchanged"))
			return result, false, exitNothing
		default:
			e.report(errors.New(strings.TrimSuffix(what+" selects nothing\n"+hint.WhyEmpty(ctx, doc.Root(), act.Query), "\n")))
			outcome = exitNothing
		}
	}
	return result, isChanged, outcome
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

func (a *app) printDocument(doc io.WriterTo) error {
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

func (a *app) printDiff(path string, doc *xtwig.Document, result action.Result) error {
	var before, after strings.Builder
	if _, err := doc.WriteTo(&before); err != nil {
		return err
	}
	if _, err := result.WriteTo(&after); err != nil {
		return input.Named(path, err)
	}
	diff, err := unifiedDiff(diffName(path), readable(before.String()), readable(after.String()))
	if err != nil {
		return err
	}
	if style := show.StyleOf(a.stdout); style.Terminal {
		diff = style.Diff(strings.ReplaceAll(diff, "\r\n", "\n"))
	}
	_, err = io.WriteString(a.stdout, diff)
	return writeFailed(err)
}

// diffName writes a name so that patch takes all of it.
func diffName(path string) string {
	if name := filepath.ToSlash(input.Name(path)); !strings.ContainsAny(name, " \t\n\"") {
		return name
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\t", `\t`, "\n", `\n`).Replace(filepath.ToSlash(input.Name(path))) + `"`
}

// readable turns UTF-16, whose lines no diff can show, into UTF-8. Other encodings stay, so that the diff applies.
func readable(source string) string {
	if strings.HasPrefix(source, "\xFF\xFE") || strings.HasPrefix(source, "\xFE\xFF") {
		if text, err := unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().String(source); err == nil {
			return text
		}
	}
	return source
}

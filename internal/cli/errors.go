package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/parser"
)

// An exitCode is an error that has nothing more to say.
type exitCode int

// The codes are grep's.
const (
	exitNothing exitCode = 1 // no result, an action that selected nothing, or a failed case
	exitTrouble exitCode = 2
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// A usageError is a fault in the command line. It is reported with the way to help.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// flagError adds advice to the refusal of a flag that does not exist.
func flagError(cmd *cobra.Command, err error) error {
	switch text := err.Error(); {
	case strings.HasPrefix(text, "unknown shorthand flag: 'r'") && cmd.Flags().Lookup("with-filename") != nil:
		return usagef("%w; a folder is searched at any depth without it", err)
	case strings.HasPrefix(text, "unknown shorthand"):
		return usagef("%w; if it is not meant as a flag, put -- before it", err)
	}
	return usageError{err}
}

// An exprError is a fault in an expression, which is reported with a caret.
type exprError struct {
	expr, message string
	cause         *xtwig.ExprError
	isFromFile    bool
}

func (e *exprError) Error() string {
	place := fmt.Sprint("offset ", e.cause.Offset)
	if line := 1 + strings.Count(e.expr[:min(e.cause.Offset, len(e.expr))], "\n"); line > 1 && e.isFromFile {
		place = fmt.Sprint("line ", line)
	}
	return fmt.Sprintf("%s (%s)\n%s", e.message, place, show.Caret(e.expr, e.cause.Offset))
}

// locate gives a fault in an expression its caret, and the flag that would help. Other errors pass.
func (f *exprFlags) locate(err error) error {
	fault, ok := errors.AsType[*lang.Error](err)
	if !ok {
		return err
	}
	expr, cause := fault.Expr, fault.ExprError
	message := cause.Message
	switch {
	case cause.Code == parser.UnknownFunction:
		message += hint.NearFunction(expr, cause.Offset, f.Version)
	case f.HasCollection && strings.Contains(message, "there is no context item"):
		message += "; under --slurp, start from collection()"
	case cause.Code == parser.UnboundVariable:
		message += "; give it a value with --var NAME=VALUE"
	case cause.Code == parser.UnboundPrefix && f.Load.Strict:
		message += "; bind it with --ns PREFIX=URI, or leave out --strict to use the document's"
	case cause.Code == parser.UnboundPrefix:
		message += "; bind it with --ns PREFIX=URI"
	}
	// Whatever has wrapped it says where it was evaluated.
	return &exprError{expr, strings.TrimSuffix(err.Error(), fault.Error()) + message, cause, slices.Contains(f.fromFiles, expr)}
}

// writeFailed words an error of standard output.
func writeFailed(err error) error {
	if err == nil {
		return nil
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		err = system.Err
	}
	return fmt.Errorf("cannot write the output: %w", err)
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = 109, 232 // Windows's own numbers
	errno, _ := errors.AsType[syscall.Errno](err)
	return errno == syscall.EPIPE || runtime.GOOS == "windows" && (errno == brokenPipe || errno == noData)
}

// finish reports a command's error, and returns the exit code.
func (a *app) finish(cmd *cobra.Command, err error) int {
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	if err == nil || isClosedPipe(err) { // the reader has all that it wants
		return 0
	}
	a.report(err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintf(a.stderr, "Usage: %s\nSee '%s --help'.\n", cmd.UseLine(), cmd.CommandPath())
	}
	return int(exitTrouble)
}

// warn writes a warning, over any progress bar.
func (a *app) warn(w input.Warning) {
	a.clearBar()
	fmt.Fprintln(a.stderr, "xtwig:", show.StyleOf(a.stderr).Safe(w.String()))
}

// report writes an error, which may quote a document or a file's name.
func (a *app) report(err error) {
	style := show.StyleOf(a.stderr)
	fmt.Fprintln(a.stderr, style.Error("xtwig:"), style.Safe(input.Advised(err).Error()))
}

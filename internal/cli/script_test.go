package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/xtwig/xtwig/internal/cli/hint"
)

// TestMain also starts each xtwig that a test runs as a program.
func TestMain(m *testing.M) {
	// However slow the machine, every hint is found, and no progress bar appears.
	hint.Timeout = time.Hour
	barTimer = func(time.Duration) <-chan time.Time { return nil }
	testscript.Main(m, map[string]func(){
		"xtwig": func() { os.Exit(Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

// TestScripts runs the transcripts in testdata/script. Each starts with a copy of
// examples/library.xml, and has one command more than testscript's own:
//
//	exits CODE PROGRAM ARG...    run it, and want exactly that exit code
func TestScripts(t *testing.T) { runScripts(t, "../..") }

const scriptFolder = "internal/cli/testdata/script"

// runScripts runs the transcripts of the checkout in top against today's command.
func runScripts(t *testing.T, top string) {
	library, err := os.ReadFile(filepath.Join(top, "examples/library.xml"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join(top, scriptFolder),
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each run takes a second under -race
			return os.WriteFile(filepath.Join(env.WorkDir, "library.xml"), library, 0o644)
		},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARG...")
	}
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

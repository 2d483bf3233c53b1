package cli

import (
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig/internal/cli/input"
)

func TestTimeoutEndsAStalledRead(t *testing.T) {
	for _, args := range [][]string{{"/"}, {"--record", "a", "/"}, {"edit", "-", "delete", "//a"}} {
		stdin, feed := io.Pipe()
		var stderr strings.Builder
		code := Run(append(args, "--timeout", "10ms"), stdin, io.Discard, &stderr)
		if feed.Close(); code != 2 || !strings.Contains(stderr.String(), "timed out") {
			t.Errorf("%q: exit code %d, and %q", args, code, &stderr)
		}
	}
}

func TestTimeoutDoesNotWaitForItsTimer(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so the timer has no core while this spins
	for range 100 {
		ctx, cancel := (&exprFlags{timeout: 50 * time.Microsecond}).context()
		for deadline, _ := ctx.Deadline(); time.Until(deadline) > 0; {
			continue
		}
		err := orCause(ctx, io.EOF)
		if cancel(); err.Error() != "timed out after 50µs (--timeout)" {
			t.Fatalf("past the deadline, got %v", err)
		}
	}
}

// An overdue context is past its deadline, but its timer has had no turn.
type overdue struct{ context.Context }

func (overdue) Err() error { return context.DeadlineExceeded }

func TestALoadThatEndsLateHasTimedOut(t *testing.T) {
	a := &app{stdin: strings.NewReader("<a/>"), stdout: io.Discard, stderr: io.Discard}
	if _, err := a.loadFile(overdue{context.Background()}, input.Stdin, input.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

//go:build linux || darwin

package cli

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/creack/pty"
)

// startOnTerminal runs the command on a pseudo-terminal, which is also its input
// if stdin is nil. The screen ends when the command does.
func startOnTerminal(t *testing.T, stdin io.Reader, args ...string) (screen *bufio.Reader, code <-chan int) {
	t.Helper()
	t.Setenv("TERM", "xterm")
	controller, terminal, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { controller.Close() })
	if stdin == nil {
		stdin = terminal
	}
	exited := make(chan int, 1)
	go func() {
		defer terminal.Close()
		exited <- Run(args, stdin, terminal, terminal)
	}()
	return bufio.NewReader(controller), exited
}

func TestTerminal(t *testing.T) {
	hostile := filepath.Join(t.TempDir(), "\x1b]0;title\a.xml")
	if err := os.WriteFile(hostile, []byte("<a>&#x9b;2J&#13;&#x202e;</a>"), 0o644); err != nil {
		t.Fatal(err)
	}
	soap := filepath.Join(t.TempDir(), "soap.xml")
	if err := os.WriteFile(soap, []byte(`<a><b xmlns="urn:b">1</b></a>`), 0o644); err != nil {
		t.Fatal(err)
	}
	const harmless = `\u009b2J\x0d\u202e`
	for _, c := range []struct {
		name, noColour string
		args           []string
		code           int
		want           string
	}{
		{"colour", "", []string{"//year", libraryPath}, 0, "\x1b[36m<year"},
		{"NO_COLOR", "1", []string{"//year", libraryPath}, 0, "<year>1813</year>"},
		{"never", "", []string{"--color=never", "//year", libraryPath}, 0, "<year>1813</year>"},
		{"hint", "1", []string{"//bok/title", libraryPath}, 1, "did you mean book"},
		{"hint for a scalar", "1", []string{"concat('x', //b)", soap}, 0, "b is in the namespace urn:b"},
		{"hint for a field", "1", []string{"/a", "--field", "n=b", soap}, 0, "in the field n, the step b selects nothing"},
		{"hint for XPath 3.1", "1", []string{"//book[title > \"M\"]", libraryPath}, 1, "--xpath 3.1 does"},
		{"no record", "1", []string{"--record", "bok", "/", libraryPath}, 1, "no element is named bok"},
		{"in a record", "1", []string{"--record", "book", "title", libraryPath}, 1, "root element is /book"},
		{"no file", "1", []string{"//book"}, 2, "pipe a document in"},
		{"text", "1", []string{"--text", "/a", hostile}, 0, harmless},
		{"XML", "1", []string{"/a", hostile}, 0, `\u009b2J`},
		{"CSV", "1", []string{"--csv", "-H", "/a", hostile}, 0, harmless},
		{"JSON", "1", []string{"--json", "/a", hostile}, 0, `\u009b2J\r\u202e`},
		{"edit", "1", []string{"edit", hostile, "set", "/a", "\u202e"}, 0, `<a>\u202e</a>`},
		{"name", "1", []string{"-l", "/a", hostile}, 0, `\x1b]0;title\x07.xml`},
		{"error", "1", []string{"/a", hostile + "x"}, 2, `\x1b]0;title\x07.xmlx`},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Setenv("NO_COLOR", c.noColour)
			screen, exited := startOnTerminal(t, nil, c.args...)
			shown, _ := io.ReadAll(screen) // Linux ends it with an error
			if code := <-exited; code != c.code || !strings.Contains(string(shown), c.want) {
				t.Errorf("exit code %d and %q; want %d and %q", code, shown, c.code, c.want)
			}
			if c.noColour != "" && strings.ContainsAny(string(shown), "\x1b\a\u009b\u202e") {
				t.Errorf("a control character reached the terminal: %q", shown)
			}
		})
	}
}

func setBarTimer(t *testing.T, timer func(time.Duration) <-chan time.Time) {
	old := barTimer
	barTimer = timer
	t.Cleanup(func() { barTimer = old })
}

func TestSlowLoadShowsProgressAndClearsIt(t *testing.T) {
	ticks := make(chan time.Time)
	var waits []time.Duration
	setBarTimer(t, func(wait time.Duration) <-chan time.Time { waits = append(waits, wait); return ticks })
	stdin, feed := io.Pipe()
	screen, exited := startOnTerminal(t, stdin, "count(/a)")
	const bar = "\r\x1b[K(standard input): 0.0 MB read"
	for range 2 { // the input stalls meanwhile
		ticks <- time.Time{}
		drawn := make([]byte, len(bar))
		if _, err := io.ReadFull(screen, drawn); err != nil || string(drawn) != bar {
			t.Fatalf("got %q, %v", drawn, err)
		}
	}
	if _, err := io.WriteString(feed, "<a/>"); err != nil {
		t.Fatal(err)
	}
	feed.Close()
	rest, _ := io.ReadAll(screen)
	if code := <-exited; code != 0 || string(rest) != "\r\x1b[K1\r\n" {
		t.Errorf("exit code %d, and %q", code, rest)
	}
	if !slices.Equal(waits[:2], []time.Duration{barDelay, barInterval}) {
		t.Errorf("it waited %v", waits)
	}
}

func TestSlowIndexShowsProgressAndClearsIt(t *testing.T) {
	ticks := make(chan time.Time)
	setBarTimer(t, func(time.Duration) <-chan time.Time { return ticks })
	stdin, feed := io.Pipe()
	t.Chdir(t.TempDir())
	screen, exited := startOnTerminal(t, stdin, "index", "-o", "it.xtw", "--name", "a.xml")
	ticks <- time.Time{}
	if _, err := io.WriteString(feed, "<a/>"); err != nil {
		t.Fatal(err)
	}
	feed.Close()
	shown, _ := io.ReadAll(screen)
	if code := <-exited; code != 0 || !strings.HasPrefix(string(shown), "\r\x1b[Kit.xtw: 0.0 MB read\r\x1b[K") {
		t.Errorf("exit code %d, and %q", code, shown)
	}
}

func TestBarNeverErasesOutput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		setBarTimer(t, time.After)
		var screen strings.Builder
		j := &job{progress: &progress{w: &screen, name: "a.xml"}, turn: make(chan struct{}), output: make(chan *bytes.Buffer)}
		go func() {
			for _, text := range []string{"half a ", "line\n"} {
				j.output <- bytes.NewBufferString(text)
				time.Sleep(barDelay + barInterval/2)
			}
			close(j.output)
		}()
		err := (&search{app: &app{stdout: &screen}}).print(t.Context(), j, &outcome{})
		if want := "half a line\n\r\x1b[Ka.xml: 0.0 MB read\r\x1b[K"; err != nil || screen.String() != want {
			t.Errorf("got %q, %v", &screen, err)
		}
	})
}

func TestBarShowsTheShareRead(t *testing.T) {
	bar := &progress{name: "a.xml"}
	bar.callback()(25, 100)
	if got, want := bar.String(), "a.xml [=====               ] 25%"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

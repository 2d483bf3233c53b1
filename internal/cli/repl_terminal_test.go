//go:build linux || darwin

package cli

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// A replTerminal is the real command on a pseudo-terminal.
type replTerminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	tty    *os.File
	unread []byte
}

func startREPL(t *testing.T, home, file string) *replTerminal {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "xtwig", "repl", file) // TestMain put it on the PATH
	cmd.Env = []string{"TERM=xterm", "XDG_STATE_HOME=" + home, "GORACE=atexit_sleep_ms=0"}
	tty, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 40, Cols: 100})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { tty.Close() })
	// If it hangs, its end makes the next read fail, which shows the output so far.
	if deadline, ok := t.Deadline(); ok {
		watchdog := time.AfterFunc(time.Until(deadline)*9/10, func() { _ = cmd.Process.Kill() })
		t.Cleanup(func() { watchdog.Stop() })
	}
	r := &replTerminal{t: t, cmd: cmd, tty: tty}
	r.press("", "root element", "/> ")
	return r
}

// press types keys, and waits for each text in turn.
func (r *replTerminal) press(keys string, texts ...string) {
	r.t.Helper()
	if _, err := r.tty.WriteString(keys); err != nil {
		r.t.Fatal(err)
	}
	for _, text := range texts {
		for buffer := make([]byte, 4096); !bytes.Contains(r.unread, []byte(text)); {
			n, err := r.tty.Read(buffer)
			if r.unread = append(r.unread, buffer[:n]...); err != nil {
				r.t.Fatalf("after %q, waiting for %q: %v\n%q", keys, text, err, r.unread)
			}
		}
		_, r.unread, _ = bytes.Cut(r.unread, []byte(text))
	}
}

func (r *replTerminal) wait() {
	r.t.Helper()
	_, _ = io.Copy(io.Discard, r.tty) // a process may not end while its output is unread; Linux ends it with an error
	if err := r.cmd.Wait(); err != nil {
		r.t.Fatal(err)
	}
}

func TestREPLOnATerminal(t *testing.T) {
	// Ctrl-P stands for Up, whose three bytes the editor must get within 50 ms.
	const ctrlP, ctrlC, ctrlD, ctrlR = "\x10", "\x03", "\x04", "\x12"
	home := t.TempDir()
	file := filepath.Join(home, "zoo.xml")
	xml := "<zoo><keeper>Ada</keeper><kiosk/>" + strings.Repeat("<ant/>", 200_000) + "</zoo>"
	if err := os.WriteFile(file, []byte(xml), 0o600); err != nil {
		t.Fatal(err)
	}

	r := startREPL(t, home, file)
	r.press("/z\t/k\t\t", "keeper kiosk")
	r.press("e\t\r", "\x1b[35m/zoo/keeper\x1b[0m", "Ada", "1 node", "/> ")
	r.press(ctrlP+"/text()\r", "/zoo/keeper/text()\x1b[0m", "1 node", "/> ")
	// Quadratic, so it would run for minutes.
	r.press("//ant[following::ant[string(position()) = concat(last(), name())]]\r", "Ctrl-C stops it")
	r.press(ctrlC, "interrupted", "/> ")
	// The prompt shows just before Ctrl-C stops being a signal, and the echo only after.
	r.press("abandoned", "abandoned")
	r.press(ctrlC, "^C", "/> ")
	r.press(":delete //kiosk\r", "delete: 1 node", "/ *> ")
	r.press(ctrlD, "[y/N] ")
	r.press("n\r", "kept", "/ *> ")
	r.press(":quit\r", "[y/N] ")
	r.press("y\r", "\n")
	r.wait()

	if info, err := os.Stat(filepath.Join(home, "xtwig", "history")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the history is not a private file: %v, %v", info, err)
	}
	r = startREPL(t, home, file)
	r.press(ctrlR+"text(\r", "Ada", "1 node", "/> ")
	r.press(ctrlD, "\n")
	r.wait()
}

func TestREPLKeysAndSignals(t *testing.T) {
	home := t.TempDir()
	file := filepath.Join(home, "a.xml")
	if err := os.WriteFile(file, []byte("<a/>"), 0o600); err != nil {
		t.Fatal(err)
	}
	r := startREPL(t, home, file)
	r.press("\x1b[200~string-length('a\tb') * 111\x1b[201~\r", "333", "/> ")
	r.press("1 + 20\x1b[1;3D4\r", "421", "/> ")
	r.press(":set /a 1\r", "/ *> ")
	r.press("6 * 7\x1bO\r", "42", "/ *> ")

	if err := os.WriteFile(file, []byte("<changed/>"), 0o600); err != nil {
		t.Fatal(err)
	}
	r.press(":save\r", "has changed since it was read. Overwrite it? [y/N] ")
	r.press("n\r", "left as it is", "/ *> ")

	if err := r.cmd.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	r.press("", "\x1b[?2004l")
	if err := r.cmd.Wait(); err == nil || !strings.Contains(err.Error(), "terminated") {
		t.Errorf("it ended with %v", err)
	}
	if runtime.GOOS == "linux" { // where the controlling side shows the modes of the other
		stty := exec.CommandContext(t.Context(), "stty", "-a")
		stty.Stdin = r.tty
		if modes, err := stty.Output(); err != nil || !bytes.Contains(modes, []byte(" icanon ")) || !bytes.Contains(modes, []byte(" echo ")) {
			t.Errorf("the terminal is left with %s, %v", modes, err)
		}
	}
}

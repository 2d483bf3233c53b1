//go:build unix

package input

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
)

const (
	savePathVariable = "XTWIG_TEST_SAVE_PATH"
	halfSize         = 4 * packedBuffer
)

// TestMain lets a test run a process that stops halfway through a save, says so,
// and goes on only when its input ends.
func TestMain(m *testing.M) {
	path := os.Getenv(savePathVariable)
	if path == "" {
		os.Exit(m.Run())
	}
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, halfSize)) // the next write repeats its error
		fmt.Println("halfway")
		_, _ = io.Copy(io.Discard, os.Stdin)
		_, err := w.Write(make([]byte, halfSize))
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// saveHalfway runs that process from a shell, and returns when half is on the disk.
func saveHalfway(t *testing.T, path, setup string) (saver *exec.Cmd, input io.Closer) {
	t.Helper()
	self, err := os.Executable()
	check(t, err)
	saver = exec.CommandContext(t.Context(), "sh", "-c", setup+`exec "$0"`, self)
	saver.Env, saver.Stderr = append(os.Environ(), savePathVariable+"="+path), os.Stderr
	input, err = saver.StdinPipe()
	check(t, err)
	output, err := saver.StdoutPipe()
	check(t, err)
	check(t, saver.Start())
	_, err = bufio.NewReader(output).ReadString('\n')
	check(t, err)
	if temps := tempsBeside(t, path); len(temps) != 1 || len(contents(t, temps[0])) != halfSize {
		t.Fatalf("the save is not halfway: %v", temps)
	}
	return saver, input
}

func tempsBeside(t *testing.T, path string) []string {
	t.Helper()
	temps, err := filepath.Glob(filepath.Join(filepath.Dir(path), ".xtwig-*"))
	check(t, err)
	return temps
}

func TestKilledSaveLeavesTheOldFile(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(s.String(), func(t *testing.T) {
			if signal.Ignored(s) {
				t.Skip("the process would ignore it too")
			}
			path := tempFile(t, []byte("<old/>"))
			saver, _ := saveHalfway(t, path, "")
			check(t, saver.Process.Signal(s))
			err := saver.Wait()
			if status, _ := saver.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != s {
				t.Errorf("the process ended with %v", err)
			}
			if got := contents(t, path); string(got) != "<old/>" {
				t.Errorf("the file holds %.20q", got)
			}
			if temps := tempsBeside(t, path); len(temps) > 0 && s != syscall.SIGKILL {
				t.Errorf("%v is left behind", temps)
			}
		})
	}
}

func TestIgnoredSignalLetsASaveFinish(t *testing.T) {
	path := tempFile(t, []byte("<old/>"))
	saver, input := saveHalfway(t, path, "trap '' HUP; ")
	check(t, saver.Process.Signal(syscall.SIGHUP))
	check(t, input.Close())
	check(t, saver.Wait())
	if size := len(contents(t, path)); size != 2*halfSize {
		t.Errorf("the file has %d bytes", size)
	}
}

func TestInterruptedSaveFailsInAProgramThatLivesOn(t *testing.T) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGTERM)
	defer signal.Stop(signals)
	path := tempFile(t, []byte("<old/>"))
	err := Write(path, func(io.Writer) error {
		check(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
		<-signals
		<-signals // passed on
		return nil
	})
	if fmt.Sprint(err) != "cannot save "+path+": interrupted" || string(contents(t, path)) != "<old/>" || tempsBeside(t, path) != nil {
		t.Errorf("error %v, and the file holds %q", err, contents(t, path))
	}
}

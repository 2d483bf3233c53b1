//go:build linux

package cli

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// A bench is a folder in which to run the command as a program.
type bench struct {
	*testing.T
	folder string
}

func (b bench) command(args ...string) *exec.Cmd {
	cmd := exec.Command("xtwig", args...) // TestMain put it on the PATH
	cmd.Dir, cmd.Env = b.folder, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return cmd
}

func (b bench) output(args ...string) string {
	output, err := b.command(args...).CombinedOutput()
	if err != nil {
		b.Errorf("xtwig %q: %v: %s", args, err, output)
	}
	return strings.TrimSpace(string(output))
}

func (b bench) write(name, content string, mode fs.FileMode) {
	path := filepath.Join(b.folder, name)
	if err := os.WriteFile(path, []byte(content), mode); err != nil || os.Chmod(path, mode) != nil {
		b.Fatal(err)
	}
}

func TestProcessesTakeTurnsAndMayBeKilled(t *testing.T) {
	t.Parallel()
	b := bench{t, t.TempDir()}
	b.write("r.xml", "<r/>", 0o600)
	b.output("index", "-o", "s", "r.xml")
	const writers, edits = 3, 8
	acknowledged := make([][]string, writers)
	var all sync.WaitGroup
	for w := range writers {
		all.Go(func() {
			for i := range edits {
				id := fmt.Sprint(w, "-", i)
				cmd := b.command("edit", "-i", "s", "append", "/r", "<a id='"+id+"'/>", "append", "/r", "<b/>")
				if err := cmd.Start(); err != nil {
					t.Error(err)
					return
				}
				if w == 0 {
					time.Sleep(time.Duration(i) * 3 * time.Millisecond)
					_ = cmd.Process.Kill() // it may have ended
				}
				if err := cmd.Wait(); err == nil {
					acknowledged[w] = append(acknowledged[w], id)
				} else if w > 0 {
					t.Error(err)
				}
				if w == 1 && i%4 == 0 {
					b.output("index", "--compact", "s")
				}
			}
		})
	}
	all.Wait()
	b.output("count(//a) = count(//a[following-sibling::*[1][self::b]])", "s")
	b.output("index", "--check", "s")
	ids := b.output("//@id", "s") + "\n"
	for _, id := range slices.Concat(acknowledged...) {
		if strings.Count(ids, id+"\n") != 1 {
			t.Errorf("%s was acknowledged, and the store has\n%s", id, ids)
		}
	}
}

func TestAStoreIsNoMoreReadableThanItsFiles(t *testing.T) {
	folder, err := os.MkdirTemp("/tmp", "") //nolint:usetesting // Others must be able to reach it.
	if err != nil || os.Chmod(folder, 0o755) != nil || os.Mkdir(folder+"/closed", 0o700) != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(folder)
	defer syscall.Umask(syscall.Umask(0o022))
	b := bench{t, folder}
	for name, mode := range map[string]fs.FileMode{"open.xml": 0o644, "group.xml": 0o640, "own.xml": 0o600, "closed/open.xml": 0o644} {
		b.write(name, "<a/>", mode)
	}
	b.write("typed.xml", `<!DOCTYPE a SYSTEM "own.dtd"><a/>`, 0o644)
	b.write("own.dtd", "", 0o600)
	modeOf := func(name string) fs.FileMode {
		info, err := os.Stat(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return info.Mode()
	}
	for i, c := range []struct {
		files string
		want  fs.FileMode
	}{{"open.xml", 0o644}, {"open.xml group.xml", 0o640}, {"own.xml open.xml", 0o600}, {"closed", 0o600}, {"--dtd . typed.xml", 0o600}} {
		name := strconv.Itoa(i)
		b.output(append([]string{"index", "-o", name}, strings.Fields(c.files)...)...)
		if b.output("index", "--compact", name); modeOf(name) != c.want {
			t.Errorf("of %s, it has the mode %v", c.files, modeOf(name))
		}
	}
	pipe := b.command("index", "-o", "0")
	if pipe.Stdin = strings.NewReader("<secret/>"); pipe.Run() != nil || modeOf("0") != 0o600 {
		t.Errorf("after a pipe, it has the mode %v", modeOf("0"))
	}
}

func TestADamagedLargeDocumentIsAnError(t *testing.T) {
	t.Parallel()
	b := bench{t, t.TempDir()}
	b.write("r.xml", "<r>"+strings.Repeat("<a>some text</a>", 30_000)+"</r>", 0o600)
	b.output("index", "-o", "s", "r.xml")
	data, err := os.ReadFile(filepath.Join(b.folder, "s"))
	if err != nil {
		t.Fatal(err)
	}
	copy(data[len(data)/3:], bytes.Repeat([]byte{0x7F}, len(data)/2))
	b.write("s", string(data), 0o600)
	for _, args := range []string{"//a s", "--json --field text() //a s", "--slurp collection()//a/string() s", "explain //a[contains(.,1)] s", "labels s", "edit s delete //a"} {
		cmd := b.command(strings.Fields(args)...)
		var stderr strings.Builder
		if cmd.Stderr = &stderr; cmd.Run() == nil || cmd.ProcessState.ExitCode() != 2 || !strings.Contains(stderr.String(), "the store is damaged") || strings.Contains(stderr.String(), "goroutine") {
			t.Errorf("xtwig %s says %.300s", args, stderr.String())
		}
	}
}

//go:build linux

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTheManualsCommands runs each block of the manual that is marked console, in a copy of the examples.
func TestTheManualsCommands(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	blocks, count := regexp.MustCompile("(?s)```console\n(.*?)```"), 0
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range blocks.FindAllStringSubmatch(string(text), -1) {
			count++
			t.Run(filepath.Base(page), func(t *testing.T) {
				t.Parallel()
				script, want := splitTranscript(block[1])
				cmd := exec.CommandContext(t.Context(), "sh", "-ec", script) // TestMain put xtwig on the PATH
				cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "GORACE=atexit_sleep_ms=0")
				if err := os.CopyFS(filepath.Join(cmd.Dir, "examples"), os.DirFS("../../examples")); err != nil {
					t.Fatal(err)
				}
				if got, err := cmd.CombinedOutput(); err != nil || string(got) != want {
					t.Errorf("%s\ngives (%v)\n%s\nand the page has\n%s", script, err, got, want)
				}
			})
		}
	}
	if count == 0 {
		t.Fatal("there are no commands")
	}
}

// splitTranscript parts the commands from their output. A command goes on after a backslash, or inside single quotes.
func splitTranscript(transcript string) (script, output string) {
	for line := range strings.Lines(transcript) {
		if strings.Count(script, "'")%2 == 1 || strings.HasSuffix(script, "\\\n") {
			script += line
		} else if command, ok := strings.CutPrefix(line, "$ "); ok {
			script += command
		} else {
			output += line
		}
	}
	return script, output
}

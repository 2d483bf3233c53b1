//go:build linux

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// TestFaults runs the model-written cases in testdata/faults, each of which once failed. A case is
// a folder with its input, a shell script cmd, the standard output to want, and why.
func TestFaults(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/faults/*/cmd")
	if len(scripts) == 0 {
		t.Fatal("there are no cases")
	}
	for _, script := range scripts {
		folder := filepath.Dir(script)
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			read := func(name string) []byte {
				content, err := os.ReadFile(filepath.Join(folder, name))
				if err != nil {
					t.Fatal(err)
				}
				return content
			}
			for _, tool := range []string{"bash", "python3", "xmllint"} {
				if _, err := exec.LookPath(tool); err != nil && bytes.Contains(append(read("cmd"), "bash"...), []byte(tool)) {
					if os.Getenv("XTWIG_REQUIRE_SHARED") != "" {
						t.Fatal(err)
					}
					t.Skip(err)
				}
			}
			cmd := exec.CommandContext(t.Context(), "bash", "cmd") // TestMain put xtwig on the PATH
			cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "XTWIG_HISTORY=", "GORACE=atexit_sleep_ms=0")
			if err := os.CopyFS(cmd.Dir, os.DirFS(folder)); err != nil {
				t.Fatal(err)
			}
			var stderr bytes.Buffer
			cmd.Stderr = &stderr
			if got, _ := cmd.Output(); !bytes.Equal(got, read("want")) {
				t.Errorf("%sgot %q, want %q\n%s", read("why"), got, read("want"), &stderr)
			}
		})
	}
}

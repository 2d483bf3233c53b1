// Package release holds today's code to what was released.
//
// A release is a file testdata/COMMIT.txt, which lists its public API, a promise
// a line. Plain go test checks that each still holds. With XTWIG_HISTORY set, the
// tests also check the listings against git, and those of internal/cli run each
// release's transcripts. To add a release:
//
//	go test ./internal/testing/release -record COMMIT
package release

import (
	"archive/zip"
	"bytes"
	"embed"
	"os"
	"os/exec"
	"strings"
	"testing"
)

//go:embed testdata/*.txt
var listings embed.FS

// Commits returns the released commits.
func Commits() []string {
	files, _ := listings.ReadDir("testdata") // it is compiled in
	var commits []string
	for _, file := range files {
		commits = append(commits, strings.TrimSuffix(file.Name(), ".txt"))
	}
	return commits
}

// NeedHistory skips the test unless XTWIG_HISTORY is set, since a module zip or
// a shallow clone lacks the released commits.
func NeedHistory(tb testing.TB) {
	tb.Helper()
	if os.Getenv("XTWIG_HISTORY") == "" {
		tb.Skip("reads the releases from git: set XTWIG_HISTORY=1")
	}
}

// Checkout returns a temporary folder with the files of a commit.
func Checkout(tb testing.TB, commit string) string {
	tb.Helper()
	top := strings.TrimSpace(string(run(tb, ".", "git", "rev-parse", "--show-toplevel")))
	archive := run(tb, top, "git", "archive", "--format=zip", "-0", commit)
	dir := tb.TempDir()
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err == nil {
		err = os.CopyFS(dir, files)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return dir
}

func run(tb testing.TB, dir, program string, args ...string) []byte {
	tb.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	return out
}

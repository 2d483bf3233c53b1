package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestGitAppliesADiff(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	r, folder, patch, want := rand.New(rand.NewPCG(1, 2)), t.TempDir(), "", map[string]string{}
	for i := range 200 {
		var before, after strings.Builder
		line := func() string { return fmt.Sprint(r.IntN(1+i), [...]string{"\n", "\r\n"}[i%2]) }
		for range 1 + r.IntN(300) {
			old := line()
			before.WriteString(old)
			after.WriteString([...]string{"", line(), line() + old, old}[min(r.IntN(12), 3)])
		}
		before.WriteString([...]string{"", "end"}[r.IntN(2)])
		after.WriteString([...]string{"\n", "end"}[r.IntN(2)])
		name := fmt.Sprint("a file ", i)
		diff, err := unifiedDiff(diffName(name), before.String(), after.String())
		if err != nil || os.WriteFile(filepath.Join(folder, name), []byte(before.String()), 0o600) != nil {
			t.Fatal("cannot make the diff:", err)
		}
		patch, want[name] = patch+diff, after.String()
	}
	git := exec.CommandContext(t.Context(), "git", "-c", "core.autocrlf=false", "apply", "-p0", "--whitespace=nowarn")
	git.Dir, git.Stdin, git.Env = folder, strings.NewReader(patch), append(os.Environ(), "GIT_CEILING_DIRECTORIES="+filepath.Dir(folder))
	if out, err := git.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for name, after := range want {
		if got, _ := os.ReadFile(filepath.Join(folder, name)); string(got) != after {
			t.Errorf("%s is %q, want %q", name, got, after)
		}
	}
}

func TestADiffOfManyChangesHasOnlyThose(t *testing.T) {
	const count = 2000
	var before, after strings.Builder
	for i := range count {
		fmt.Fprintf(&before, "<a id='%d'>\n<v>1</v>\n</a>\n", i)
		fmt.Fprintf(&after, "<a id='%d'>\n<v>2</v>\n</a>\n", i)
	}
	diff, err := unifiedDiff("f", before.String(), after.String())
	if removed, added := strings.Count(diff, "\n-<"), strings.Count(diff, "\n+<"); err != nil || removed != count || added != count {
		t.Errorf("%d lines are removed and %d added, want %d (%v)", removed, added, count, err)
	}
}

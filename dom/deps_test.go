package dom_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The library shares a module with the command and with dom, and must not make
// its callers link what only those need.
func TestRootPackageLinksLittle(t *testing.T) {
	const module = "github.com/xtwig/xtwig"
	allowed := []string{module, "github.com/alecthomas/participle/v2", "github.com/google/btree", "golang.org/x/text"}
	const processorFeatures = "golang.org/x/sys/cpu" // and no other package of its module
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{with .Module}}{{.Path}} {{$.ImportPath}}{{end}}", module).Output()
	if err != nil || !strings.Contains(string(out), module+"/plan\n") {
		t.Fatalf("go list gave %q, %v", out, err)
	}
	for line := range strings.Lines(string(out)) {
		if from, pkg, _ := strings.Cut(strings.TrimSpace(line), " "); !slices.Contains(allowed, from) && pkg != processorFeatures {
			t.Errorf("the root package links %s", pkg)
		}
	}
}

func TestOnlyTheTwoLanguagesImportTheExecutor(t *testing.T) {
	const module = "github.com/xtwig/xtwig"
	importers := `{{range .Imports}}{{if eq . "` + module + `/internal/exec"}}{{$.ImportPath}}{{end}}{{end}}`
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", importers, module+"/...").Output()
	want := []string{module, module + "/internal/xpath3/eval", module + "/internal/xpath3/plan"}
	if got := strings.Fields(string(out)); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q (error %v)", got, err)
	}
}

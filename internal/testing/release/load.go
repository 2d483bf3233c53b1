package release

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/xtwig/xtwig"

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// load returns the public packages of the module in dir.
func load(tb testing.TB, dir string) []*types.Package {
	tb.Helper()
	list := func(format string, args ...string) []string {
		out := run(tb, dir, "go", append([]string{"list", "-f", format}, args...)...)
		return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
	}
	// The test cache knows of the folders that a test reads, and not of go list's.
	for _, folder := range list("{{.Dir}}", "./...") {
		if _, err := os.ReadDir(folder); err != nil {
			tb.Fatal(err)
		}
	}
	paths := slices.DeleteFunc(list(`{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./..."), isInternal)
	exports := map[string]string{}
	for _, line := range list("{{.ImportPath}} {{.Export}}", append([]string{"-export"}, paths...)...) {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[path])
	})
	var packages []*types.Package
	for _, path := range paths {
		p, err := compiled.Import(path)
		if err != nil {
			tb.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

package release

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

// sample is a module of two packages: an internal one, and the root.
const sample = `package in
type Code uint8
func (Code) String() string { return "" }
const Limit Code = 9
type Error struct { Code Code; Line int }
func (*Error) Error() string { return "" }
type Node struct{ id int }
type Config struct{ Size int }
----
package xtwig
import "in"
type XMLError = in.Error
const PastLimit = in.Limit
type Node in.Node
func (Node) Text() string { return "" }
type Option func(*in.Config)
type Tree interface{ Len() int }
type Expr interface{ isExpr() }
type Path struct{ place }
type place struct{ Offset int }
func (*Path) isExpr() {}
func Load(name string, options ...Option) (n Node) { return }
func With[R string | bool](r R) {}
var _ in.Code
`

type onePackage struct{ *types.Package }

func (p onePackage) Import(string) (*types.Package, error) { return p.Package, nil }

func compile(t *testing.T, source string) []*types.Package {
	t.Helper()
	var last *types.Package
	for i, text := range strings.Split(source, "----") {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", text, 0)
		if err == nil {
			config := types.Config{Importer: onePackage{last}}
			last, err = config.Check([]string{module + "/internal/in", module}[i], files, []*ast.File{file}, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return []*types.Package{last}
}

func TestWhatBreaks(t *testing.T) {
	listing := describe(compile(t, sample), nil)
	const ownError = `type XMLError struct { Code XMLCode; Line, Column int }
		func (*XMLError) Error() string { return "" }
		type XMLCode uint8
		func (XMLCode) String() string { return "" }
		const PastLimit XMLCode = 9`
	for _, c := range []struct{ old, new, breaks string }{
		{"var _", "func New() {}\nfunc (Node) Name() {}\nvar _", ""},
		{"Line int", "Line, Column int", ""},
		{"name string", "path string", ""},
		{"[R string | bool](r R)", "[T string | bool](r T)", ""},
		{"Node in.Node", "Node struct{ n in.Node }", ""},
		{"func(*in.Config)", "func(*config)\ntype config struct{}", ""},
		{"type XMLError = in.Error\nconst PastLimit = in.Limit", ownError, ""},
		{"(*Error) Error", "(Error) Error", ""},
		{"Path struct{ place }", "Path struct{ Offset int }", ""},

		{"func Load", "func load", "func xtwig.Load(string, []xtwig.Option...) (xtwig.Node)"},
		{"...Option", "[]Option", "func xtwig.Load(string, []xtwig.Option...) (xtwig.Node)"},
		{"string | bool", "string", "func xtwig.With[interface{string, bool}]($0)"},
		{"(Node) Text", "(*Node) Text", "method (xtwig.Node) Text() (string)"},
		{"(Code) String", "(Code) Name", "method (xtwig.XMLError.Code) String() (string)"},
		{"Line int", "Row int", "field xtwig.XMLError.Line int"},
		{"Line int", "Line int32", "field xtwig.XMLError.Line int"},
		{"Offset int", "offset int", "field xtwig.Path.Offset int"},
		{"Code uint8", "Code int", "type xtwig.XMLError.Code is uint8"},
		{"= 9", "= 8", "const xtwig.PastLimit xtwig.XMLError.Code = 9"},
		{"= in.Limit", "= uint8(9)", "const xtwig.PastLimit xtwig.XMLError.Code = 9"},
		{"id int", "ids []int", "type xtwig.Node comparable"},
		{"Len() int", "Len() int; Cap() int", "type xtwig.Tree is interface{Len() (int)}"},
		{"func (*Path) isExpr() {}", "", "type *xtwig.Path implements xtwig.Expr"},
	} {
		if !strings.Contains(sample, c.old) {
			t.Fatalf("the sample lacks %q", c.old)
		}
		got := broken(listing, compile(t, strings.Replace(sample, c.old, c.new, 1)))
		if c.breaks == "" && len(got) > 0 || c.breaks != "" && !slices.Contains(got, c.breaks) {
			t.Errorf("%q for %q breaks %q, want %q", c.new, c.old, got, c.breaks)
		}
	}
}

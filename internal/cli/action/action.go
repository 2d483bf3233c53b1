// Package action holds the edit actions that the command and the REPL share.
package action

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/tree"
)

// A Verb is a kind of action.
type Verb struct {
	Name   string
	Params []string // the arguments after EXPR
	Help   string
	edit   editFunc
	// clears is set if the edit removes everything inside the node.
	clears bool
}

// An editFunc changes one node. The arguments of an action with an expression for one are what that gave.
type editFunc func(t *tree.Tree, n int32, args []string, place int32) (*tree.Tree, tree.Change, error)

// The parameters that are expressions.
const (
	valueParam  = "VALUE-EXPR"
	targetParam = "TARGET"
)

// Usage returns the verb with its parameters, such as "attr EXPR NAME VALUE".
func (v Verb) Usage() string { return strings.Join(append([]string{v.Name, "EXPR"}, v.Params...), " ") }

// TakesExpression reports whether the argument after EXPR is an expression too.
func (v Verb) TakesExpression() bool { return v.takes(valueParam) || v.takes(targetParam) }

func (v Verb) takes(param string) bool { return slices.Contains(v.Params, param) }

// Verbs returns every verb.
func Verbs() []Verb {
	xml := []string{"XML"}
	return []Verb{
		{"before", xml, "insert XML before each node", insert(tree.Before), false},
		{"after", xml, "insert XML after each node", insert(tree.After), false},
		{"prepend", xml, "insert XML as each element's first content", insert(tree.FirstChild), false},
		{"append", xml, "insert XML as each element's last content", insert(tree.LastChild), false},
		{"replace", xml, "put XML in the place of each node", withText((*tree.Tree).Replace), true},
		{"set", []string{"TEXT"}, "make TEXT each node's whole value", withText((*tree.Tree).SetText), true},
		{"compute", []string{valueParam}, "set each node to an expression's value at it", withText((*tree.Tree).SetText), true},
		{"attr", []string{"NAME", "VALUE"}, "give each element an attribute, or a new value for it", setAttr, false},
		{"rename", []string{"NAME"}, "rename each element, attribute or instruction", withText((*tree.Tree).Rename), false},
		{"move", []string{targetParam}, "make the nodes the last content of one element", move, true},
		{"delete", nil, "remove each node", remove, true},
	}
}

func insert(where tree.Where) editFunc {
	return func(t *tree.Tree, n int32, args []string, _ int32) (*tree.Tree, tree.Change, error) {
		return t.Insert(n, where, args[0])
	}
}

func withText(edit func(*tree.Tree, int32, string) (*tree.Tree, tree.Change, error)) editFunc {
	return func(t *tree.Tree, n int32, args []string, _ int32) (*tree.Tree, tree.Change, error) {
		return edit(t, n, args[0])
	}
}

func setAttr(t *tree.Tree, n int32, args []string, _ int32) (*tree.Tree, tree.Change, error) {
	return t.SetAttr(n, args[0], args[1])
}

func move(t *tree.Tree, n int32, _ []string, place int32) (*tree.Tree, tree.Change, error) {
	return t.Move(n, place, tree.LastChild)
}

func remove(t *tree.Tree, n int32, _ []string, _ int32) (*tree.Tree, tree.Change, error) {
	return t.Delete(n)
}

// Lookup returns the verb with that name. Its error lists the verbs.
func Lookup(name string) (Verb, error) {
	var names []string
	for _, v := range Verbs() {
		if v.Name == name {
			return v, nil
		}
		names = append(names, v.Name)
	}
	return Verb{}, fmt.Errorf("unknown action %q; the actions are %s", name, strings.Join(names, ", "))
}

// An Action applies a verb to each node that an expression selects.
type Action struct {
	Verb Verb
	Expr string
	Args []string // as many as the verb has parameters

	Query  *lang.Query
	second *lang.Query // if the verb takes one
}

// Compile compiles the action's expressions.
func (a *Action) Compile(o *lang.Options) (err error) {
	if a.Query, err = o.Compile(a.Expr); err == nil && a.Verb.TakesExpression() {
		a.second, err = o.Compile(a.Args[0])
	}
	return err
}

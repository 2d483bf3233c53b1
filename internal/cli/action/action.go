// Package action holds the edit actions that the command and the REPL share.
package action

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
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

type editFunc func(e *xtwig.Editor, n xtwig.Node, args []string) error

// Usage returns the verb with its parameters, such as "attr EXPR NAME VALUE".
func (v Verb) Usage() string { return strings.Join(append([]string{v.Name, "EXPR"}, v.Params...), " ") }

// Verbs returns every verb.
func Verbs() []Verb {
	xml := []string{"XML"}
	return []Verb{
		{"before", xml, "insert XML before each node", insert(xtwig.Before), false},
		{"after", xml, "insert XML after each node", insert(xtwig.After), false},
		{"prepend", xml, "insert XML as each element's first content", insert(xtwig.FirstChild), false},
		{"append", xml, "insert XML as each element's last content", insert(xtwig.LastChild), false},
		{"replace", xml, "put XML in the place of each node", withText((*xtwig.Editor).Replace), true},
		{"set", []string{"TEXT"}, "make TEXT each node's whole value", withText((*xtwig.Editor).SetText), true},
		{"attr", []string{"NAME", "VALUE"}, "give each element an attribute, or a new value for it", setAttr, false},
		{"rename", []string{"NAME"}, "rename each element, attribute or instruction", withText((*xtwig.Editor).Rename), false},
		{"delete", nil, "remove each node", remove, true},
	}
}

func insert(where xtwig.Position) editFunc {
	return func(e *xtwig.Editor, n xtwig.Node, args []string) error { return e.Insert(n, where, args[0]) }
}

func withText(edit func(*xtwig.Editor, xtwig.Node, string) error) editFunc {
	return func(e *xtwig.Editor, n xtwig.Node, args []string) error { return edit(e, n, args[0]) }
}

func setAttr(e *xtwig.Editor, n xtwig.Node, args []string) error {
	return e.SetAttr(n, args[0], args[1])
}

func remove(e *xtwig.Editor, n xtwig.Node, _ []string) error { return e.Delete(n) }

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
	Verb, Expr string
	Args       []string
}

// Apply evaluates the expression at a node, and returns that node's document
// with the changes, and how many nodes were selected. If none was, or there is an
// error, nothing changed. A fault in the expression is an [*xtwig.ExprError].
func (a Action) Apply(ctx context.Context, at xtwig.Node, query *lang.Query) (doc *xtwig.Document, selected int, err error) {
	verb, err := Lookup(a.Verb)
	if err != nil {
		return nil, 0, err
	}
	if len(a.Args) != len(verb.Params) {
		return nil, 0, fmt.Errorf("the action is written %s", verb.Usage())
	}
	value, err := query.Eval(ctx, at)
	switch {
	case err != nil:
		return nil, 0, err
	case !value.IsNodes():
		return nil, 0, fmt.Errorf("the expression gives %s, and %s needs nodes", value.Phrase(), a.Verb)
	case value.Len() == 0:
		return at.Document(), 0, nil
	}
	value = value.InOrder()
	doc, err = at.Document().Edit(func(e *xtwig.Editor) error {
		for _, n := range verb.targets(value) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := verb.edit(e, n, a.Args); err != nil {
				return fmt.Errorf("%s: %w", n.Path(), err)
			}
		}
		return nil
	})
	return doc, value.Len(), err
}

// targets returns the selected nodes, less those that go with a selected ancestor.
func (v Verb) targets(selected lang.Value) []xtwig.Node {
	nodes := slices.Collect(selected.Nodes())
	if !v.clears {
		return nodes
	}
	kept := nodes[:0]
	var cleared xtwig.Node // the last target that may have nodes inside it
	for _, n := range nodes {
		if v.removes(cleared, n) {
			continue
		}
		kept = append(kept, n)
		if n.Kind() != xtwig.AttributeNode {
			cleared = n
		}
	}
	return kept
}

// removes reports whether editing outer removes n.
func (v Verb) removes(outer, n xtwig.Node) bool {
	if parent, _ := n.Parent(); v.Name == "set" && parent == outer && n.Kind() == xtwig.AttributeNode {
		return false // an element keeps its attributes when its text is set
	}
	return outer.IsAncestorOf(n)
}

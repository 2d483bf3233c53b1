package plan

import "github.com/xtwig/xtwig/internal/xpath3/types"

// A numbering gives the variables of one function their slots, and compiles its programs.
type numbering struct {
	*builder
	function *Function
	captures []*Variable             // of the function around it
	proxies  map[*Variable]*Variable // what stands for each of those inside
}

// numberFunction returns the variables that a function captures.
func (b *builder) numberFunction(f *Function) []*Variable {
	n := numbering{builder: b, function: f}
	if f.Params != nil {
		for _, param := range f.Params.Variables {
			n.place(param)
		}
	}
	n.visit(f.Body)
	f.Depth = f.Body.depth
	return n.captures
}

func (n *numbering) visit(e *Expr) {
	if e.pass >= numbered {
		return
	}
	e.pass = numbered
	switch {
	case e.Op == Reference:
		e.Variable = n.place(e.Variable)
	case e.Op == Inline:
		for _, v := range n.numberFunction(e.Function) {
			e.Args = append(e.Args, reference(e.Offset, v))
		}
	case e.Program != nil && e.Program.Program == nil:
		n.compile(e.Program, e.Offset)
	}
	e.Args = append(e.two[:0], e.Args...)
	for _, arg := range e.Args {
		n.visit(arg)
	}
	if n.noteSource(e); e.Instead != nil {
		n.visit(e.Instead)
	}
}

// place returns a variable as the function sees it.
func (n *numbering) place(v *Variable) *Variable {
	f := n.function
	switch {
	case v.Scope.function != f:
		if n.proxies[v] == nil {
			if n.proxies == nil {
				n.proxies = map[*Variable]*Variable{}
			}
			n.proxies[v] = &Variable{Name: v.Name, Scope: f.instance, Storage: Captured, Slot: len(n.captures)}
			n.captures = append(n.captures, v)
		}
		return n.proxies[v]
	case v.Storage != Unused:
		return v
	case v.Scope == f.instance:
		v.Storage, v.Slot = Shared, f.SharedCells
		f.SharedCells++
	default:
		v.Storage, v.Slot = InFrame, f.Slots
		f.Slots++
	}
	if v.Value != nil {
		v.Scope.Cells = append(v.Scope.Cells, v)
		n.visit(v.Value)
		n.plan.Passes.KeepsNodes = n.plan.Passes.KeepsNodes || v.Value.Source != nil && !v.Value.has(types.AnyAtomicType)
	}
	return v
}

package release

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// An api knows a type by the name that a caller reaches it by, and not by where
// it is defined, so a type may move behind an alias or out from one. A type that
// only a field shows is named after the field, as in xtwig.XMLError.Code.
type api struct {
	objects  map[string]types.Object // the exported ones, by qualified name
	names    map[*types.TypeName]string
	promises []string
}

// describe lists what packages promise. It prefers the names of types that an
// earlier listing has, so that the two can be compared line by line.
func describe(packages []*types.Package, earlier []string) []string {
	a := &api{objects: map[string]types.Object{}, names: map[*types.TypeName]string{}}
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				a.objects[qualified(o)] = o
			}
		}
	}
	typeNames := a.nameTypes(earlier)
	for name, o := range a.objects {
		switch o := o.(type) {
		case *types.Const:
			a.promise("const %s %s = %s", name, a.spell(o.Type()), o.Val().ExactString())
		case *types.Var:
			a.promise("var %s %s", name, a.spell(o.Type()))
		case *types.Func:
			a.promise("func %s%s", name, a.signature(o.Signature()))
		}
	}
	for _, name := range typeNames {
		a.describeType(name, typeNames)
	}
	slices.Sort(a.promises)
	return slices.Compact(a.promises)
}

// broken returns the promises of a listing that packages do not keep.
func broken(listing []string, packages []*types.Package) []string {
	kept := describe(packages, listing)
	return slices.DeleteFunc(slices.Clone(listing), func(promise string) bool {
		_, found := slices.BinarySearch(kept, promise)
		return found
	})
}

func (a *api) promise(format string, args ...any) {
	a.promises = append(a.promises, fmt.Sprintf(format, args...))
}

func qualified(o types.Object) string {
	if o.Pkg() == nil {
		return o.Name()
	}
	return strings.TrimPrefix(strings.TrimPrefix(o.Pkg().Path(), "github.com/xtwig/"), "xtwig/") + "." + o.Name()
}

// find returns the type that has a name, or nil.
func (a *api) find(name string) types.Type {
	if o, ok := a.objects[name].(*types.TypeName); ok {
		return types.Unalias(o.Type())
	}
	if dot := strings.LastIndexByte(name, '.'); dot > 0 {
		for _, field := range fields(a.find(name[:dot])) {
			if field.Name() == name[dot+1:] {
				return types.Unalias(field.Type())
			}
		}
	}
	return nil
}

// nameTypes gives each of the module's types its first name, and returns all the names.
func (a *api) nameTypes(earlier []string) (all []string) {
	add := func(name string) {
		t := a.find(name)
		if t == nil || slices.Contains(all, name) {
			return
		}
		all = append(all, name)
		if named, ok := t.(*types.Named); ok && a.isNameless(named) {
			a.names[named.Obj()] = name
		}
	}
	for _, promise := range earlier {
		if words := strings.Fields(promise); words[0] == "type" && words[2] == "is" {
			add(words[1])
		}
	}
	for _, aliases := range []bool{false, true} {
		for _, name := range slices.Sorted(maps.Keys(a.objects)) {
			if o, ok := a.objects[name].(*types.TypeName); ok && o.IsAlias() == aliases {
				add(name)
			}
		}
	}
	for i := 0; i < len(all); i++ { //nolint:intrange // The loop adds to all.
		for _, field := range fields(a.find(all[i])) {
			if named, ok := types.Unalias(field.Type()).(*types.Named); ok && a.isNameless(named) {
				add(all[i] + "." + field.Name())
			}
		}
	}
	return all
}

// isNameless reports whether t is one of the module's, and has no name so far.
func (a *api) isNameless(t *types.Named) bool {
	p := t.Obj().Pkg()
	return p != nil && strings.HasPrefix(p.Path()+"/", module+"/") && a.names[t.Obj()] == ""
}

func (a *api) describeType(name string, typeNames []string) {
	t := a.find(name)
	named, ok := t.(*types.Named)
	if !ok || a.names[named.Obj()] != name {
		a.promise("type %s = %s", name, a.spell(t))
		return
	}
	shape := "struct" // it may gain fields
	if _, ok := t.Underlying().(*types.Struct); !ok {
		shape = a.spell(t.Underlying())
	}
	a.promise("type %s is %s", name, strings.TrimSpace(a.parameters(named.TypeParams())+" "+shape))
	if types.Comparable(t) {
		a.promise("type %s comparable", name)
	}
	for _, field := range fields(t) {
		a.promise("field %s.%s %s", name, field.Name(), a.spell(field.Type()))
	}
	for receiver, t := range map[string]types.Type{name: t, "*" + name: types.NewPointer(t)} {
		for m := range types.NewMethodSet(t).Methods() {
			if m.Obj().Exported() {
				a.promise("method (%s) %s%s", receiver, m.Obj().Name(), a.signature(m.Type().(*types.Signature)))
			}
		}
		// The methods above do not show this, if the interface has unexported ones.
		for _, other := range typeNames {
			i, ok := a.find(other).Underlying().(*types.Interface)
			if ok && isSealed(i) && other != name && named.TypeParams().Len() == 0 && types.Implements(t, i) {
				a.promise("type %s implements %s", receiver, other)
			}
		}
	}
}

func isSealed(i *types.Interface) bool {
	return slices.ContainsFunc(slices.Collect(i.Methods()), func(m *types.Func) bool { return !m.Exported() })
}

// fields returns the exported fields of t, promoted ones too.
func fields(t types.Type) (exported []*types.Var) {
	seen := map[types.Type]bool{nil: true}
	var visit func(types.Type)
	visit = func(holder types.Type) {
		if pointer, ok := holder.(*types.Pointer); ok {
			holder = pointer.Elem()
		}
		if seen[holder] {
			return
		}
		seen[holder] = true
		s, ok := holder.Underlying().(*types.Struct)
		for i := 0; ok && i < s.NumFields(); i++ {
			field := s.Field(i)
			if found, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name()); found == field && field.Exported() {
				exported = append(exported, field)
			}
			if field.Embedded() {
				visit(field.Type())
			}
		}
	}
	visit(t)
	return exported
}

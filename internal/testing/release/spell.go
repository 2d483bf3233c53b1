package release

import (
	"fmt"
	"go/types"
	"iter"
	"strings"
)

// spell writes a type without what a caller cannot depend on: the names of
// parameters, aliases, and which type it is that the caller has no name for.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := a.names[t.Obj()]
		if a.isNameless(t) {
			return "hidden"
		} else if name == "" {
			name = qualified(t.Obj())
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + join(t.TypeArgs().Types(), a.spell) + "]"
		}
		return name
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.TypeParam:
		return fmt.Sprintf("$%d", t.Index())
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return "map[" + a.spell(t.Key()) + "]" + a.spell(t.Elem())
	case *types.Chan:
		return [...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + a.spell(t.Elem())
	case *types.Signature:
		return "func" + a.signature(t)
	case *types.Struct:
		return "struct{" + join(t.Fields(), func(f *types.Var) string { return f.Name() + " " + a.spell(f.Type()) }) + "}"
	case *types.Union:
		return join(t.Terms(), func(term *types.Term) string {
			if term.Tilde() {
				return "~" + a.spell(term.Type())
			}
			return a.spell(term.Type())
		})
	case *types.Interface:
		return a.spellInterface(t)
	}
	panic(fmt.Sprintf("cannot spell the type %v", t))
}

// spellInterface gives all the methods, since one more breaks a caller's
// implementation. A sealed interface has no such implementations, and may grow.
func (a *api) spellInterface(t *types.Interface) string {
	if isSealed(t) {
		return "sealed interface"
	}
	var parts []string
	for m := range t.Methods() {
		parts = append(parts, m.Name()+a.signature(m.Signature()))
	}
	if !t.IsMethodSet() {
		parts = append(parts, join(t.EmbeddedTypes(), a.spell))
	}
	return "interface{" + strings.Join(parts, "; ") + "}"
}

func (a *api) signature(s *types.Signature) string {
	typeOf := func(v *types.Var) string { return a.spell(v.Type()) }
	text := a.parameters(s.TypeParams()) + "(" + join(s.Params().Variables(), typeOf)
	if s.Variadic() {
		text += "..."
	}
	if s.Results().Len() > 0 {
		text += ") (" + join(s.Results().Variables(), typeOf)
	}
	return text + ")"
}

func (a *api) parameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	return "[" + join(list.TypeParams(), func(p *types.TypeParam) string { return a.spell(p.Constraint()) }) + "]"
}

func join[T any](items iter.Seq[T], spell func(T) string) string {
	var parts []string
	for item := range items {
		parts = append(parts, spell(item))
	}
	return strings.Join(parts, ", ")
}

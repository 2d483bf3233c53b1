package plan

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/spelling"
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func isPlaceholder(arg syntax.Expr) bool { return arg == nil }

func (b *builder) staticCall(e *syntax.Call) *Expr {
	name := b.resolve(e.Name, types.FunctionNamespace)
	switch {
	case slices.ContainsFunc(e.Args, isPlaceholder), b.customFunction(name, len(e.Args)) != nil:
		return b.callItem(e.Offset(), b.namedFunction(e.Name, len(e.Args)), e.Args)
	case name.URI == types.FunctionNamespace && name.Local == "closure" && len(e.Args) == 2:
		return b.closure(e)
	case name.URI == types.FunctionNamespace && (name.Local == "fold-left" || name.Local == "fold-right") && len(e.Args) == 3:
		if f, ok := e.Args[2].(*syntax.Function); ok && len(f.Params) == 2 && !b.options.Compatible {
			return b.fold(e, f, name.Local == "fold-right")
		}
	}
	return b.call(e.Offset(), b.definition(e.Name, len(e.Args)), b.all(e.Args))
}

func (b *builder) customFunction(name types.QName, arity int) *types.Function {
	return b.options.Functions[types.FunctionName{Name: name.Expanded(), Arity: arity}]
}

// definition returns the built-in function with a name and an arity.
func (b *builder) definition(name syntax.Name, arity int) *fn.Definition {
	expanded := b.resolve(name, types.FunctionNamespace).Expanded()
	d := fn.Lookup(expanded)
	if d != nil && d.Takes(arity) {
		return d
	}
	arguments := strconv.Itoa(arity) + " arguments"
	if arity == 1 {
		arguments = "1 argument"
	}
	if d != nil {
		fail(name.Offset(), "XPST0017", "%s() does not take %s; it is %s", name, arguments, d.Usage)
	}
	for own := range b.options.Functions {
		if own.Name == expanded {
			fail(name.Offset(), "XPST0017", "%s() does not take %s", name, arguments)
		}
	}
	if expanded == (types.QName{URI: types.FunctionNamespace, Local: "closure"}) {
		fail(name.Offset(), "XPST0017", "closure() is called as closure(start, step), and is no function item")
	}
	fail(name.Offset(), "XPST0017", "there is no function %s()%s", name, nearFunction(name))
	return nil
}

// nearFunction suggests what a name that no function has was meant to be.
func nearFunction(name syntax.Name) string {
	if advice := ForeignFunction(name.Local); advice != "" {
		return advice
	}
	var names []string
	near := ""
	for _, d := range fn.All() {
		written := strings.TrimPrefix(d.Name.String(), "fn:")
		if names = append(names, written); d.Name.Local == name.Local && near == "" {
			near = written
		}
	}
	if near == "" {
		near, _ = spelling.Nearest(strings.TrimPrefix(name.String(), "fn:"), names)
	}
	if near == "" {
		return ""
	}
	return "; did you mean " + near + "()?"
}

// ForeignFunction returns what to write in place of a function of XSLT, as an addition to a message, or "".
func ForeignFunction(name string) string {
	instead := map[string]string{
		"current":  "let $current := . return ...",
		"document": "doc()",
		"key":      "a predicate such as //item[@id = $key], which is as fast",
	}[name]
	if instead == "" {
		return ""
	}
	return "; that is XSLT, so write " + instead
}

// builtin calls a function in the standard namespace.
func (b *builder) builtin(offset int, local string, args ...*Expr) *Expr {
	return b.call(offset, fn.Lookup(types.QName{URI: types.FunctionNamespace, Local: local}), args)
}

func (b *builder) call(offset int, d *fn.Definition, args []*Expr) *Expr {
	if d.UsesFocus(len(args)) && d.Traits&fn.Focus == 0 {
		dot := b.contextItem(offset)
		if d.Traits&fn.DotString != 0 {
			dot = b.builtin(offset, "string", dot)
		}
		args = append(args, dot)
	}
	role := types.Role{What: strings.TrimPrefix(d.Name.String(), "fn:") + "()"}
	for i, arg := range args {
		if role.Argument = i + 1; i == 0 && d.Traits&fn.Numbers != 0 {
			args[i] = b.numbers(arg)
		} else {
			args[i] = b.convert(b.loosened(arg, *d.Param(i)), *d.Param(i), role)
		}
	}
	switch d.Name.URI {
	case types.SchemaNamespace:
		to, _ := types.SchemaType(d.Name.Local)
		return b.cast(offset, args[0], to)
	case types.FunctionNamespace:
		if e := b.intrinsic(offset, d.Name.Local, args); e != nil {
			return e
		}
	}
	if d.Traits&fn.Focus != 0 {
		args = append(args, b.wholeFocus(offset)...)
	}
	e := operator(Call, offset, typeOf(d.Result.Type, d.Result.Occurs), args...)
	e.Definition, e.Effects = d, e.Effects || d.Traits&fn.Effect != 0
	e.byCodePoints = b.options.Collation == nil
	b.noteEffects(d)
	if d.Name.URI == types.FunctionNamespace && slices.Contains(choosers, d.Name.Local) {
		e.Type.Type, e.tree = args[0].Type.Type, args[0].tree
	}
	return e
}

// choosers are the functions that return items of their first argument.
var choosers = []string{
	"tail", "remove", "reverse", "subsequence", "zero-or-one", "one-or-more", "exactly-one", "filter", "sort", "innermost", "outermost", "distinct",
}

func (b *builder) noteEffects(d *fn.Definition) {
	b.plan.ReadsClock = b.plan.ReadsClock || strings.HasPrefix(d.Name.Local, "current-") || d.Name.Local == "random-number-generator" || d.Name.Local == "function-lookup"
	if strings.HasSuffix(d.Name.Local, "collection") || d.Name.Local == "function-lookup" {
		b.plan.Passes = b.plan.Passes.And(uncounted)
	}
	mayFindCustom := d.Name.Local == "function-lookup" && len(b.options.Functions) > 0
	b.plan.Effects = b.plan.Effects || d.Traits&fn.Effect != 0 || mayFindCustom
}

// intrinsic returns the operators for a function that the optimiser must see into, or nil.
func (b *builder) intrinsic(offset int, name string, args []*Expr) *Expr {
	switch name {
	case "true", "false":
		return constant(offset, types.Boolean(name == "true").Sequence())
	case "boolean":
		return b.truth(args[0])
	case "not":
		return b.not(b.truth(args[0]))
	case "exists":
		return b.exists(args[0])
	case "empty":
		return b.not(b.exists(args[0]))
	case "count":
		return operator(Count, offset, types.One(types.IntegerType), asMany(args[0]))
	case "head":
		return b.first(args[0])
	case "collection":
		if len(args) == 0 && b.options.StreamsCollection {
			return operator(Collection, offset, types.Many(types.NodeType))
		}
	case "unordered":
		return args[0]
	case "data":
		return b.convert(args[0], types.Many(types.AnyAtomicType), types.Role{})
	case "position", "last":
		return b.counter(offset, name)
	case "root":
		if args[0].isOne() && args[0].Op == Reference {
			return b.root(offset, args[0])
		}
	case "string":
		return b.stringOfNode(offset, args[0])
	}
	return nil
}

// asMany leaves out a loop that makes one value of each item, where only their number matters. A cast
// or arithmetic stays, since it may be there for its error.
func asMany(e *Expr) *Expr {
	for e.Op == For && !e.Effects && e.Args[1].isOne() && slices.Contains([]Op{Call, Map, Array, ArrayOfItems}, e.Args[1].Op) {
		e = e.Args[0]
	}
	return e
}

// stringOfNode has a node's text read as its typed value is, which is by the column.
func (b *builder) stringOfNode(offset int, e *Expr) *Expr {
	if !e.has(types.NodeType) || e.Op == Constant {
		return nil
	}
	if e.Op == Convert {
		e = e.Args[0]
	}
	text := b.convert(e, types.Optional(types.StringType), types.Role{What: "string()", Argument: 1})
	if text.isOne() {
		return text
	}
	call := operator(Call, offset, types.One(types.StringType), text)
	call.Definition = fn.Lookup(types.QName{URI: types.FunctionNamespace, Local: "string"})
	return call
}

// counter makes position() or last().
func (b *builder) counter(offset int, name string) *Expr {
	switch {
	case b.focus == nil, b.focus == b.plan.Main.instance:
		return operator(Count, offset, types.One(types.IntegerType), b.contextItem(offset))
	case name == "last":
		return reference(offset, b.focus.Size())
	}
	return reference(offset, b.focus.Position())
}

// wholeFocus makes the context item, position and size. They are empty where there is no focus.
func (b *builder) wholeFocus(offset int) []*Expr {
	none := func() *Expr { return constant(offset, types.Sequence{}) }
	item := func() *Expr { return operator(Focus, offset, types.Optional(types.AnyItemType)) }
	switch b.focus {
	case nil:
		return []*Expr{none(), none(), none()}
	case b.plan.Main.instance:
		one := func() *Expr { return choice(offset, b.exists(item()), constant(offset, types.Count(1)), none()) }
		return []*Expr{item(), one(), one()}
	}
	return []*Expr{b.contextItem(offset), b.counter(offset, "position"), b.counter(offset, "last")}
}

func (b *builder) namedFunction(name syntax.Name, arity int) *Expr {
	offset := name.Offset()
	if arity == math.MaxInt32 {
		fail(offset, "FOAR0002", "the arity of %s is too great a number", name)
	}
	if own := b.customFunction(b.resolve(name, types.FunctionNamespace), arity); own != nil {
		e := constant(offset, own.Item().Sequence())
		e.Effects, b.plan.Effects = true, true
		return e
	}
	e := &Expr{Op: Builtin, Offset: offset, Type: types.One(types.FunctionType), Definition: b.definition(name, arity), Arity: arity}
	if e.Definition.UsesFocus(arity) {
		e.Args = b.wholeFocus(offset)
	}
	e.Effects = e.Definition.Traits&fn.Effect != 0
	b.noteEffects(e.Definition)
	return complete(e)
}

func (b *builder) callItem(offset int, function *Expr, args []syntax.Expr) *Expr {
	e := &Expr{Op: CallItem, Offset: offset, Type: types.Many(types.AnyItemType)}
	e.Args = append(e.Args, b.treat(function, types.One(types.FunctionType), "XPTY0004", "what is called"))
	for _, arg := range args {
		if isPlaceholder(arg) {
			e.Op, e.Type = Partial, types.One(types.FunctionType)
			e.Args = append(e.Args, &Expr{Op: Constant, Offset: offset, Value: types.Pending()})
		} else {
			e.Args = append(e.Args, b.expr(arg))
		}
	}
	return complete(e)
}

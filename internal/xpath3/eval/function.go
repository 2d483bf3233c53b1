package eval

import (
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A closure is the function item of an inline function. It may outlive its evaluation.
type closure struct {
	types.Function
	plan   *plan.Function
	static *types.Static
	cells  []sharedCell
}

func (m *machine) newClosure(f *plan.Function, captured []sequence) *closure {
	m.Charge(int64(unsafe.Sizeof(closure{})) + int64(len(captured)+f.SharedCells)*int64(unsafe.Sizeof(sharedCell{})))
	k := &closure{plan: f, static: m.Static, cells: make([]sharedCell, f.SharedCells)}
	k.Signature, k.Code, k.Captured = f.Signature, k, slices.Clone(captured)
	return k
}

// enter gives a function a new frame.
func (m *machine) enter(k *closure) {
	m.Descend(k.plan.Depth)
	m.function, m.Static, m.frame = k, k.static, m.stack.take(k.plan.Slots)
}

// A caller is what must be restored when a function returns.
type caller struct {
	registers
	static *types.Static
	top    int
}

func (m *machine) caller() caller { return caller{m.registers, m.Static, m.stack.top} }

func (m *machine) leave(to *caller) {
	m.Ascend(m.function.plan.Depth)
	m.registers, m.Static, m.stack.top = to.registers, to.static, to.top
}

// Run implements [types.Code].
func (k *closure) Run(c *types.Context, args []sequence) sequence {
	m := c.Evaluator.(*machine)
	caller, used := m.caller(), m.Used()
	m.enter(k)
	for i, param := range k.plan.Params.Variables {
		m.frame[param.Slot] = args[i]
	}
	m.forget(k.plan.Params)
	result := m.eval(k.plan.Body)
	m.leave(&caller)
	m.Retain(used, result)
	return result
}

func withArity(function item, arity int) *types.Function {
	f := function.Function()
	if len(f.Params) != arity {
		types.Raise("XPTY0004", "%s is called with %d arguments, and takes %d", function.Describe(), arity, len(f.Params))
	}
	return f
}

var oneKey = types.One(types.AnyAtomicType)

func (m *machine) callItem(function item, args []sequence) sequence {
	if function.Type() != types.FunctionType && len(args) == 1 {
		return types.Lookup(&m.Context, function, types.Convert(&m.Context, args[0], &oneKey, types.Role{What: "a key"}).Item())
	}
	return withArity(function, len(args)).Call(&m.Context, args)
}

// CallEach implements [types.Evaluator]. The calls of an inline function are the turns of a loop.
func (m *machine) CallEach(f *types.Function, items sequence, yield func(place int, result sequence)) {
	c, inner := &m.Context, f.Uncoerced()
	k, isInline := inner.Code.(*closure)
	arguments, ok := items, false
	if isInline && items.Len() > m.tuning.Few {
		arguments, ok = m.convertEach(items, &k.Params[0])
	}
	if !ok {
		top := m.stack.top
		args := m.stack.take(1)
		for place := range items.Len() {
			used := m.Used()
			args[0] = items.At(place).Sequence()
			result := f.Call(c, args)
			m.Retain(used, result)
			yield(place, result)
		}
		m.stack.top = top
		return
	}
	caller := m.caller()
	m.enter(k)
	m.turns(&loop{scope: k.plan.Params, body: k.plan.Body, items: arguments}, func(first, n int, results *table) bool {
		m.at = caller.at
		for i := range n {
			yield(first+i, types.Convert(c, results.row(i), &f.Result, types.Role{Function: inner}))
		}
		return true
	})
	m.leave(&caller)
}

// convertEach converts each of some items to a type, if that gives one item for each.
func (m *machine) convertEach(items sequence, want *types.SequenceType) (converted sequence, ok bool) {
	isArray := func(it item) bool { return it.Type() == types.ArrayType }
	if want.Occurs&types.Once == 0 || want.Type.Is(types.AnyAtomicType) && slices.ContainsFunc(items.Items(), isArray) {
		return items, false
	}
	all := types.SequenceType{ItemType: want.ItemType, Occurs: types.ZeroOrMore}
	ok = m.try(func() { converted = types.Convert(&m.Context, items, &all, types.Role{}) })
	return converted, ok && converted.Len() == items.Len()
}

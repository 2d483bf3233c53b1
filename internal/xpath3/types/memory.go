package types

import (
	"unsafe"

	"github.com/xtwig/xtwig/internal/xdm"
)

// What is allocated is charged, but much of it is soon garbage. So a loop releases what each
// turn was charged, less what the values that it still holds can reach.

// A Ledger keeps a loop's garbage from counting against the memory limit.
type Ledger struct {
	start int64 // the memory in use before the loop
	due   int64 // the memory in use from which it is worth measuring again
}

// OpenLedger starts one, before a loop.
func (c *Context) OpenLedger() Ledger { return Ledger{c.Used(), c.Used() + c.Free()/64} }

// Settle releases what has been charged since the ledger was opened, less the size of the
// only value that is left of it. Measuring takes a walk, so that is done only now and then.
func (l *Ledger) Settle(c *Context, live Sequence) {
	if c.Used() > l.due {
		l.settle(c, live)
	}
}

// SettleBuilder is Settle for what a builder holds, and any other values.
func (l *Ledger) SettleBuilder(c *Context, live *Builder, others ...Sequence) {
	if c.Used() > l.due {
		l.settle(c, live.vector(), others...)
	}
}

func (l *Ledger) settle(c *Context, live Sequence, others ...Sequence) {
	w := weighing{c: c, most: c.Used() - l.start}
	w.add(live, 0)
	for _, other := range others {
		w.add(other, 0)
	}
	size := min(w.size, w.most)
	c.Assume(l.start + size)
	l.due = c.Used() + min(max(size, c.Free()/64), c.Free()/2)
}

// Retain releases what has been charged since the memory in use was start, if a glance at the
// only value that is left of it shows its size.
func (c *Context) Retain(start int64, live Sequence) {
	switch t := Type(live.head); {
	case c.Used() <= start:
	case t <= AnyURIType:
		c.Assume(min(c.Used(), start+int64(live.bits)))
	case t < HexBinaryType && live.data == nil, t == NodeType && Item(live).Node().Document().Origin == nil:
		c.Assume(start)
	}
}

// A weighing adds up the memory that a value reaches, until that is as much as it could be.
// What is shared counts each time that it is met.
type weighing struct {
	c          *Context
	size, most int64
	document   *xdm.Document // the latest that was counted
}

// maxWeighedDepth bounds the recursion. Anything deeper is taken to weigh as much as it could.
const maxWeighedDepth = 1000

func (w *weighing) add(s Sequence, depth int) {
	w.c.Spend(1)
	switch f := s.form(); {
	case depth > maxWeighedDepth, f > nodesForm:
		w.size = w.most
	case f < rangeForm:
		w.addItem(Item(s), depth)
	case f == itemsForm, f == textsForm:
		w.size += s.vectorSize()
		for i := 0; i < s.Len() && w.size < w.most; i++ {
			w.c.Spend(1)
			w.addItem(s.At(i), depth)
		}
	case f != rangeForm:
		w.size += s.vectorSize()
		w.addItem(s.At(0), depth)
	}
}

func (w *weighing) addItem(item Item, depth int) {
	const word = int64(unsafe.Sizeof(item))
	switch t := item.Type(); {
	case t <= AnyURIType, t == HexBinaryType, t == Base64BinaryType:
		w.size += int64(item.bits)
	case t.IsDecimal() && item.data != nil:
		w.size += item.big().size()
	case t == NodeType:
		if doc := item.Node().Document(); doc.Origin != nil && doc.Origin.URI == "" && doc.Origin.File == "" && doc != w.document {
			w.size, w.document = w.size+DocumentSize(doc), doc
		}
	case t == ArrayType:
		w.addAll(item.Array().Members(), depth)
	case t == MapType:
		for key, value := range item.Map().All {
			if w.size += 2 * word; w.size >= w.most {
				return
			}
			w.addItem(key, depth)
			w.add(value, depth+1)
		}
	case t == FunctionType:
		w.addAll(item.Function().Captured, depth)
	}
}

func (w *weighing) addAll(members []Sequence, depth int) {
	w.size += int64(len(members)+2) * int64(unsafe.Sizeof(Sequence{}))
	for i := 0; i < len(members) && w.size < w.most; i++ {
		w.add(members[i], depth+1)
	}
}

// DocumentSize returns about the memory that a document takes.
func DocumentSize(doc *xdm.Document) int64 {
	const fixed, perNode = 2 << 10, 32
	return fixed + int64(doc.Tree().SourceSize()) + perNode*int64(doc.Tree().Len())
}

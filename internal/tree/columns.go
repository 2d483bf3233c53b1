package tree

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"
	"unsafe"

	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// flags holds a node's Kind in its low bits.
type flags uint8

const (
	kindMask  flags = 7
	isID            = flags(scan.IsID)
	defaulted       = flags(scan.Defaulted)
	isDecoded flags = 1 << 5 // the value is in columns.decoded
	inEntity  flags = 1 << 6 // it starts or ends in an entity: see store.entitySpans
	declares  flags = 1 << 7 // an element with namespace declarations
)

// columns holds nodes in preorder, 23 bytes each, with no pointer for the
// garbage collector to follow.
type columns struct {
	flags  []flags
	name   []int32
	parent []int32
	last   []int32 // the last node of the subtree
	level  []uint16

	// An element's offsets in text are those of its tags, and any other node's
	// those of its value as written. If isDecoded is set, end is instead the
	// offset of an entry in decoded. They are the low 32 bits, and wide has the rest.
	start, end []uint32

	text    string
	decoded []byte // entries: the end in text, the value's length, the value
	wide    *wide  // nil if all offsets fit in 32 bits
}

// entryHeader is the size of the two numbers that begin an entry in columns.decoded.
const entryHeader = 8

// A store is the nodes of one parsed text: a document, or an inserted fragment.
type store struct {
	columns
	source       scan.Source
	entitySpans  []entitySpan  // by node
	declarations []declaration // by element
	id           int32         // of a fragment: the first that it has reserved
}

// An entitySpan stands in for the offsets of a node with inEntity set.
type entitySpan struct {
	node       int32
	start, end scan.Pos
}

func (c *columns) kind(n int32) Kind { return Kind(c.flags[n] & kindMask) }

// A mapped column may be damaged. So that every walk still ends, a parent comes before its child
// and a subtree ends within the document, whatever the columns say; and a child is reached only
// from the parent that it names.

func (c *columns) parentOf(n int32) int32 { return min(c.parent[n], n-1) }

func (c *columns) lastOf(n int32) int32 { return min(max(c.last[n], n), int32(len(c.last)-1)) }

func (c *columns) firstChild(n int32) int32 { return c.childAt(n, n+1) }

// childAt returns child if it is one of n's, given that no earlier child has it in its subtree.
func (c *columns) childAt(n, child int32) int32 {
	if child <= c.last[n] && c.parent[child] == n {
		return child
	}
	return None
}

func (c *columns) nextSibling(n int32) int32 {
	if next := max(c.last[n], n) + 1; int(next) < len(c.parent) && c.parent[next] == c.parent[n] {
		return next
	}
	return None
}

func (c *columns) prevSibling(n int32) int32 {
	if parent := c.parentOf(n); parent != n-1 {
		return c.childAbove(parent, n-1)
	}
	return None
}

func (c *columns) lastChild(n int32) int32 {
	if c.last[n] > n {
		return c.childAbove(n, c.last[n])
	}
	return None
}

// childAbove returns the child of parent whose subtree holds n.
func (c *columns) childAbove(parent, n int32) int32 {
	for above := c.parentOf(n); above != parent; above = c.parentOf(n) {
		n = above
	}
	return n
}

// afterAttributes returns the first node after n and its attributes.
func (c *columns) afterAttributes(n int32) int32 {
	const few = 16
	child, last := n+1, c.last[n]
	for ; child <= last && c.kind(child) == Attribute; child++ {
		if child-n > few {
			return child + int32(sort.Search(int(last+1-child), func(i int) bool {
				return c.kind(child+int32(i)) != Attribute || c.parent[child+int32(i)] != n
			}))
		}
	}
	return child
}

// value returns the value of a node that is neither an element nor the root.
func (c *columns) value(n int32) string {
	if c.flags[n]&isDecoded == 0 {
		if start, end := c.start[n], c.end[n]; c.wide == nil && end-start < longValue {
			return c.text[start:end]
		}
		return c.checkedValue(n)
	}
	entry := c.entryOf(n)
	value := entry[entryHeader:][:binary.LittleEndian.Uint32(entry[4:])]
	return unsafe.String(unsafe.SliceData(value), len(value))
}

// longValue is the size from which a value must lie between its neighbours. Were each node of a damaged
// page taken for most of the text, together they would fill the memory.
const longValue = 4 << 10

func (c *columns) checkedValue(n int32) string {
	start, size := c.startOf(n), int(c.end[n]-c.start[n])
	if size >= longValue {
		parent, isLast := c.parentOf(n), int(n+1) == len(c.flags)
		wire.Require((parent == 0 || start > c.startOf(parent)) && (isLast || c.kind(n+1) == Attribute || start+size <= c.startOf(n+1)))
	}
	return c.text[start:][:size]
}

// putDecoded gives n, which has its offsets, an entry at that offset in decoded. It
// returns the entry's end.
func (c *columns) putDecoded(n int32, at int, value []byte) int {
	entry := c.decoded[at : at+entryHeader+len(value)]
	binary.LittleEndian.PutUint32(entry, c.end[n])
	binary.LittleEndian.PutUint32(entry[4:], uint32(len(value)))
	copy(entry[entryHeader:], value)
	c.flags[n] |= isDecoded
	c.end[n] = uint32(at)
	return at + len(entry)
}

// offsets returns where an element, or another node's value, is written.
func (s *store) offsets(n int32) (start, end scan.Pos) {
	if s.flags[n]&inEntity != 0 {
		span := s.entitySpan(n)
		return span.start, span.end
	}
	low := s.end[n]
	if s.flags[n]&isDecoded != 0 {
		low = binary.LittleEndian.Uint32(s.entryOf(n))
	}
	if s.wide == nil {
		return scan.Pos(s.start[n]), scan.Pos(low)
	}
	near := s.startOf(s.lastOf(n))
	return scan.Pos(s.startOf(n)), scan.Pos(near) + scan.Pos(low-uint32(near))
}

func (s *store) entitySpan(n int32) *entitySpan {
	i, _ := slices.BinarySearchFunc(s.entitySpans, n, func(span entitySpan, n int32) int { return cmp.Compare(span.node, n) })
	return &s.entitySpans[i]
}

// nodeSize is the bytes that a node takes in all the columns.
const nodeSize = 5*4 + 2 + 1

// cut shortens the columns.
func (c *columns) cut(size int) {
	c.name, c.parent, c.last = c.name[:size], c.parent[:size], c.last[:size]
	c.start, c.end, c.level, c.flags = c.start[:size], c.end[:size], c.level[:size], c.flags[:size]
}

const columnCount = 7

// memory returns what so many nodes take of each column.
func (c *columns) memory(from, count int) [columnCount][]byte {
	to := from + count
	return [...][]byte{
		pages.Bytes(c.name[from:to]), pages.Bytes(c.parent[from:to]), pages.Bytes(c.last[from:to]),
		pages.Bytes(c.start[from:to]), pages.Bytes(c.end[from:to]), pages.Bytes(c.level[from:to]), pages.Bytes(c.flags[from:to]),
	}
}

// allocate makes columns of the given size, every place of which must be written, and
// returns so many spare bytes too. They share one allocation, the widest first so
// that each is aligned.
func (c *columns) allocate(size, spare int) []byte {
	return c.layOut(pages.Make(size*nodeSize+spare), size)[:spare]
}

// layOut puts the columns at the start of a block, and returns the rest of that.
func (c *columns) layOut(rest []byte, size int) []byte {
	c.name, rest = carve[int32](rest, size)
	c.parent, rest = carve[int32](rest, size)
	c.last, rest = carve[int32](rest, size)
	c.start, rest = carve[uint32](rest, size)
	c.end, rest = carve[uint32](rest, size)
	c.level, rest = carve[uint16](rest, size)
	c.flags, rest = carve[flags](rest, size)
	return rest
}

// carve takes a column from the start of block, and returns the rest of that.
func carve[T int32 | uint32 | uint16 | flags](block []byte, size int) (column []T, rest []byte) {
	column = unsafe.Slice((*T)(unsafe.Pointer(&block[0])), size)
	return column, block[size*int(unsafe.Sizeof(column[0])):]
}

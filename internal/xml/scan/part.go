package scan

import "math"

// mostPartNodes lets a part number its nodes, and its paths, in 16 bits.
const mostPartNodes = math.MaxUint16

// A column has a place for any 16-bit number, which spares its users a bounds check.
// A few more places keep one node's from falling in the same set of the cache.
type column[T uint16 | uint32] [math.MaxUint16 + 1 + 160]T

// A Part is a stretch of a document's content that has been checked and made into
// nodes, on any core, without knowing what came before it. It may end elements that
// began before it, which are its outer elements, and may leave its own open.
//
// Its nodes count from 1, and 0 stands for an outer element. Offsets count from Base.
type Part struct {
	Base int    // where Text starts in the scanner's
	Text string // as far as the nodes go
	Len  int    // the last node

	Path       column[uint16]
	Parent     column[uint16]
	Last       column[uint16] // of the subtree, unless the node is open
	Start, End column[uint32] // as a Handler is given them

	Paths        []PartPath
	Closings     []Closing
	Open         []uint16 // the elements that it leaves open, outermost first
	Decoded      []DecodedValue
	Values       []byte
	Declarations []Declaration
	Bindings     []Binding
}

// A PartPath is all that some nodes of a part have in common. It comes after its parent.
//
// A path of kind Root stands for an outer element: the first for the one in which the
// part starts, and each further one for the parent of the one before.
type PartPath struct {
	Name     int32 // the Handler's number, if Kind has names and Count is not 0
	Count    int32 // of nodes
	Parent   uint16
	Level    uint16
	Kind     Kind
	Traits   Traits
	Declares bool // each of its nodes has Declarations
}

// A Closing is the end tag of an outer element.
type Closing struct {
	Last uint16 // the node before it
	End  uint32
	name string
}

// A DecodedValue says that a node's value is not as it is written, but in Values.
type DecodedValue struct {
	Node     uint16
	From, To uint32
}

// A Declaration is an element's use of one of Bindings.
type Declaration struct {
	Element uint16
	Binding int32
}

// A Binding is a prefix and its namespace.
type Binding struct{ Prefix, URI string }

// At returns the place of an offset.
func (p *Part) At(offset uint32) Pos { return Pos(p.Base) + Pos(offset) }

// IsOpen reports whether the part leaves node n open.
func (p *Part) IsOpen(n int) bool { return p.Last[n] == 0 }

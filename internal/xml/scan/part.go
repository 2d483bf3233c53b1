package scan

import "math"

// mostPartNodes lets a part number its nodes, and its paths, in 16 bits.
const mostPartNodes = math.MaxUint16

// A Part is a stretch of a document's content that has been checked and made into
// nodes, on any core, without knowing what came before it. It may end elements that
// began before it, which are its outer elements, and may leave its own open.
//
// Its nodes count from 1, and 0 stands for an outer element. Offsets count from Base.
type Part struct {
	Base int    // where Text starts in the scanner's
	Text string // as far as the nodes go

	Nodes        []PartNode
	Paths        []PartPath
	Closings     []Closing
	Open         []uint16 // the elements that it leaves open, outermost first
	Decoded      []DecodedValue
	Values       []byte
	Declarations []Declaration
	Bindings     []Binding
}

// A PartNode is one node of a part.
type PartNode struct {
	Start, End uint32 // as a Handler is given them
	Path       uint16
	Parent     uint16
	Last       uint16 // of its subtree; 0 if the part leaves it open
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

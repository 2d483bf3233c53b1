package scan

import (
	"math"
	"slices"
)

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

// DeclarationsIn returns the declarations of the nodes from first to last.
func (p *Part) DeclarationsIn(first, last int) []Declaration {
	return between(p.Declarations, first, last, func(d Declaration, n int) int { return int(d.Element) - n })
}

// DecodedIn returns the decoded values of the nodes from first to last.
func (p *Part) DecodedIn(first, last int) []DecodedValue {
	return between(p.Decoded, first, last, func(d DecodedValue, n int) int { return int(d.Node) - n })
}

func between[T DecodedValue | Declaration](all []T, first, last int, compare func(T, int) int) []T {
	from, _ := slices.BinarySearchFunc(all, first, compare)
	count, _ := slices.BinarySearchFunc(all[from:], last+1, compare)
	return all[from : from+count]
}

// Replay gives h the part as events. Before each element that the part holds whole it
// asks takes, and skips the element if that has seen to it.
func (p *Part) Replay(h Handler, takes func(element int) bool) {
	closings, open := p.Closings, uint16(0)
	endUpTo := func(last int) {
		for ; open != 0 && int(p.Nodes[open].Last) == last; open = p.Nodes[open].Parent {
			h.End(p.At(p.Nodes[open].End))
		}
		for ; len(closings) > 0 && int(closings[0].Last) == last; closings = closings[1:] {
			h.End(p.At(closings[0].End))
		}
	}
	endUpTo(0)
	for n, decoded := 1, p.Decoded; n < len(p.Nodes); n++ {
		switch path := &p.Paths[p.Nodes[n].Path]; {
		case path.Kind != Element:
			for len(decoded) > 0 && int(decoded[0].Node) < n {
				decoded = decoded[1:]
			}
			var value []byte
			if len(decoded) > 0 && int(decoded[0].Node) == n {
				value = p.Values[decoded[0].From:decoded[0].To]
			}
			h.Leaf(path.Kind, path.Traits, path.Name, p.At(p.Nodes[n].Start), p.At(p.Nodes[n].End), value)
		case p.Nodes[n].Last != 0 && takes(n):
			n = int(p.Nodes[n].Last)
		default:
			open = uint16(n)
			if h.Start(path.Name, p.At(p.Nodes[n].Start)); path.Declares {
				for _, d := range p.DeclarationsIn(n, n) {
					h.Declare(p.Bindings[d.Binding].Prefix, p.Bindings[d.Binding].URI)
				}
			}
		}
		endUpTo(n)
	}
}

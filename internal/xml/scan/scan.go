// Package scan turns bytes into checked XML 1.0 events, with namespaces.
//
// The exact scanner has two stages. The lexer cuts UTF-8 text into tokens and checks
// every character. The Scanner takes the tokens in order, and sees to nesting,
// namespaces, the DTD and entities.
//
// Most of a larger document never passes through it. All cores make Parts of the text,
// which are stitched together in order, and it takes only what they leave.
package scan

import (
	"cmp"
	"context"
	"io/fs"
	"math"
)

const (
	// MaxSize is the largest document in memory, in bytes, both as given and as UTF-8:
	// offsets have 32 bits, and a little room is kept for looking ahead.
	MaxSize = min(math.MaxUint32, math.MaxInt) - 1<<20

	// MaxDepth bounds the nesting of elements, and that of entities and content
	// models. No real document comes near it, and it lets code recurse on a tree.
	MaxDepth = 10_000

	// Entities and attribute defaults may add ExpansionFactor times the input,
	// or MinExpansion bytes if that is more. This stops a few hundred bytes of
	// nested entities from filling the memory.
	ExpansionFactor = 10
	MinExpansion    = 8 << 20
)

// The two namespaces that XML reserves.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	xmlnsNamespace = "http://www.w3.org/2000/xmlns/"
)

// Options says what to read and what to forgive. The zero value is exact XML.
type Options struct {
	DTD            fs.FS // where relative system ids of DTDs are read; nil reads none
	MaxSize        int64 // in bytes; 0 is the most that can be addressed
	LeadingSpace   bool  // allow white space before the XML declaration
	HTMLEntities   bool  // know HTML's named entities without a DTD
	RepairEncoding bool  // believe the bytes when they contradict the declaration
	SeveralRoots   bool  // a Stream may have documents end to end

	Encoding string // if not empty, replaces the declared one
	// WebTables reads an encoding as browsers do. That gives a few characters that a name may
	// have, such as Shift_JIS's U+FF0D, where the standard gives some that it may not.
	WebTables bool
	// Undeclared, if not nil, allows prefixes that nothing declares, and may have their
	// namespaces. Any other such prefix is its own namespace, and gets a warning.
	Undeclared map[string]string
	Warn       func(*Error) // if not nil, is told of what was read with a doubt
	Repaired   func(*Error) // if not nil, damage is repaired, and it is told of each repair

	// Spill, if not nil, holds a large document outside memory, and lifts the limit of MaxSize.
	Spill Spill

	Context context.Context // if not nil, ends the scan with its error
	// PartSize replaces the constant, and the other sizes from which a method pays. Tests
	// make it small so that small documents go every way, or negative to have no parts.
	PartSize int
}

// ForEdits returns the options that a loaded document keeps: those that say what it means.
func (o Options) ForEdits() *Options {
	o.Context, o.Warn, o.Repaired, o.Spill = nil, nil, nil, nil
	return &o
}

func (o Options) cancelled() error {
	if o.Context == nil {
		return nil
	}
	return o.Context.Err()
}

// headSize is how much of an input of unknown size is read before any is scanned.
func (o Options) headSize() int64 { return 4 * int64(max(cmp.Or(o.PartSize, PartSize), 1)) }

func (o Options) maxSize() int64 {
	most := int64(MaxSize)
	if o.Spill != nil {
		most = maxSpilled
	}
	if o.MaxSize <= 0 {
		return most
	}
	return min(o.MaxSize, most)
}

// Kind is a kind of node in the XPath data model.
type Kind uint8

// The kinds of node.
const (
	Root Kind = iota
	Element
	Attribute
	Text
	Comment
	ProcInst
	Namespace
)

// Traits are what the DTD says of an attribute. Their bits lie above a Kind's.
type Traits uint8

// The traits of an attribute.
const (
	IsID      Traits = 1 << (3 + iota) // of type ID, or xml:id
	Defaulted                          // supplied by the DTD, so absent from the source
)

// Name is a node's name with its prefix resolved. A processing instruction's
// target is its Local.
type Name struct {
	Kind                          Kind
	Prefix, Local, URI, Qualified string
}

// Pos is a place in the source text, or in one expansion of an entity. In the source it
// is simply the offset, which may have 63 bits.
type Pos uint64

const inExpansion Pos = 1 << 63

// At returns the place at offset in the given expansion; 0 is the source text.
func At(expansion uint32, offset int) Pos {
	if expansion == 0 {
		return Pos(offset)
	}
	return inExpansion | Pos(expansion)<<32 | Pos(offset)
}

// Expansion returns the number, from 1, of the expansion that holds p, or 0.
func (p Pos) Expansion() uint32 {
	if p < inExpansion {
		return 0
	}
	return uint32(p &^ inExpansion >> 32)
}

// Offset returns the byte offset of p in the text that holds it.
func (p Pos) Offset() int {
	if p < inExpansion {
		return int(p)
	}
	return int(uint32(p))
}

// Expansion is one reference to an entity whose replacement holds markup.
type Expansion struct {
	Start, End Pos    // of the reference
	Anchor     int    // the source offset of the outermost reference around it
	Text       string // the replacement
}

// Handler receives a document's nodes in order.
type Handler interface {
	// Name returns the handler's number for a name. The scanner remembers it.
	Name(name Name) int32
	// Start opens an element at its '<'. Declarations follow, then attributes.
	Start(name int32, at Pos)
	Declare(prefix, uri string)
	// Leaf gives an attribute, a whole text node, a comment or an instruction.
	// Its value is written from start to end. If that is not the value itself, or
	// not in the source text, decoded is not nil, and holds it during the call.
	Leaf(kind Kind, traits Traits, name int32, start, end Pos, decoded []byte)
	// End closes an element just past its last '>'.
	End(at Pos)
}

// Package skip tells which documents of a store a query need not open. Each has a Bloom filter of
// its names and values, and a query has a Need of some of those.
package skip

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/xtwig/xtwig/internal/disk/values"
	"github.com/xtwig/xtwig/internal/tree"
)

// A term is the hash of something that a document has. Terms and filters are part of the format.
type term uint64

// nameTerm leaves out the namespace, and whatever comes before a colon in a name of HTML.
func nameTerm(kind tree.Kind, local string) term {
	return term(values.Mix(xxhash.Sum64String(local[strings.LastIndexByte(local, ':')+1:]) + uint64(kind)))
}

func prefixTerm(prefix string) term { return nameTerm(tree.Namespace, prefix) }

// valued stands for an attribute of a name with a value, or an element with such a text node.
func (name term) valued(key uint64) term { return term(values.Mix(uint64(name) ^ key)) }

// unlisted stands for a node of a name whose value has no term.
func (name term) unlisted() term { return name.valued(0) }

// A Filter is some blocks. Each fills a cache line, with a word of parity after its bits.
type Filter []byte

const (
	blockSize = 64
	blockBits = 8 * (blockSize - 8)
	// With these, about 1 document in 5,000 is opened for a term that it lacks.
	termsPerBlock, bitsPerTerm = 20, 7
)

// NewFilter returns that of a loaded tree. Unless told to list its values, it has only the names.
func NewFilter(t *tree.Tree, listsValues bool) Filter {
	names := make([]term, t.NameCount())
	var terms []term
	for id := range names {
		if name := t.Name(int32(id)); name.Kind == tree.Element || name.Kind == tree.Attribute {
			names[id] = nameTerm(name.Kind, name.Local)
			if terms = append(terms, names[id]); !listsValues {
				terms = append(terms, names[id].unlisted())
			}
		}
	}
	for _, b := range t.Prefixes() {
		terms = append(terms, prefixTerm(b.Prefix))
	}
	for n := int32(1); listsValues && int(n) < t.Len(); n++ {
		kind, name := t.Kind(n), names[t.NameID(t.Parent(n))]
		if kind == tree.Attribute {
			name = names[t.NameID(n)]
		}
		if kind != tree.Attribute && kind != tree.Text {
			terms = append(terms, name.unlisted())
		} else if text := t.Text(n); !tree.IsBlank(text) {
			terms = append(terms, name.valued(values.Key(text)))
		}
	}
	slices.Sort(terms)
	return filterOf(slices.Compact(terms))
}

func filterOf(terms []term) Filter {
	f := make(Filter, (len(terms)/termsPerBlock+1)*blockSize)
	for _, t := range terms {
		block := f.block(t)
		for _, bit := range t.bits() {
			block[bit/8] |= 1 << (bit % 8)
		}
	}
	for block := range slices.Chunk(f, blockSize) {
		binary.LittleEndian.PutUint64(block[blockSize-8:], parity((*[blockSize]byte)(block)))
	}
	return f
}

func (f Filter) block(t term) *[blockSize]byte {
	i, _ := bits.Mul64(uint64(t), uint64(len(f)/blockSize))
	return (*[blockSize]byte)(f[i*blockSize:])
}

// bits returns the places that a term sets in its block.
func (t term) bits() (places [bitsPerTerm]uint16) {
	rest := values.Mix(uint64(t))
	for i := range places {
		var place uint64
		place, rest = bits.Mul64(rest, blockBits)
		places[i] = uint16(place)
	}
	return places
}

// parity is not 0 for a block that has been wiped.
func parity(block *[blockSize]byte) uint64 {
	sum := uint64(0x5555555555555555)
	for i := 0; i < blockSize-8; i += 8 {
		sum ^= binary.LittleEndian.Uint64(block[i:])
	}
	return sum
}

// has is true of any term in a damaged block.
func (f Filter) has(n *Need) bool {
	block := f.block(n.term)
	for _, bit := range n.bits {
		if block[bit/8%blockSize]&(1<<(bit%8)) == 0 {
			return parity(block) != binary.LittleEndian.Uint64(block[blockSize-8:])
		}
	}
	return true
}

// A Need is what a document must have for a query to find anything in it. Nil is nothing.
type Need struct {
	term     term // unless it has parts
	bits     [bitsPerTerm]uint16
	all, any []*Need
}

func needOf(t term) *Need { return &Need{term: t, bits: t.bits()} }

// OfPrefix is met by the documents that declare a prefix.
func OfPrefix(prefix string) *Need { return needOf(prefixTerm(prefix)) }

// allOf puts the later needs first, since a path's later steps and its values are the rarer.
func allOf(needs ...*Need) *Need {
	needs = slices.DeleteFunc(needs, func(n *Need) bool { return n == nil })
	switch slices.Reverse(needs); len(needs) {
	case 0:
		return nil
	case 1:
		return needs[0]
	}
	return &Need{all: needs}
}

// AnyOf is met if one of some needs is.
func AnyOf(needs ...*Need) *Need {
	if len(needs) == 0 || slices.Contains(needs, nil) {
		return nil
	}
	return &Need{any: needs}
}

// Meets reports false only if the document cannot meet a need.
func (f Filter) Meets(n *Need) bool {
	switch {
	case n == nil, len(f) < blockSize:
		return true
	case n.any != nil:
		for _, part := range n.any {
			if f.Meets(part) {
				return true
			}
		}
		return false
	case n.all != nil:
		for _, part := range n.all {
			if !f.Meets(part) {
				return false
			}
		}
		return true
	}
	return f.has(n)
}

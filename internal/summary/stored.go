package summary

import (
	"encoding/binary"
	"math/bits"

	"github.com/xtwig/xtwig/internal/wire"
)

// Put writes the loaded paths. Each has its nodes side by side, as varints of the gaps between them.
// Nodes returns those of a path, and room the memory for so many bytes.
func Put(w *wire.Writer, s *Summary, room func(size int) []byte, nodes func(Path) []int32) {
	w.Count(len(s.loaded))
	for p, e := range s.Loaded() {
		all, next := nodes(Path(p)), int32(0)
		packed := room(len(all) * binary.MaxVarintLen32)[:0]
		for _, n := range all {
			packed, next = binary.AppendUvarint(packed, uint64(n-next)), n+1
		}
		w.Count(int(e.Parent))
		w.Count(int(e.Name))
		w.Count(len(all))
		wire.PutArray(w, packed)
	}
}

// Take reads what Put wrote, for a document of so many nodes and names.
func Take(r *wire.Reader, nodes, names int) *Summary {
	count := r.Count()
	s := &Summary{entries: make([]Entry, count), loaded: make([]pathNodes, count), packed: make([][]byte, count), size: int32(nodes)}
	for p := range count {
		s.entries[p] = Entry{Path(r.Below(max(p, 1))), int32(r.Below(names))}
		s.loaded[p].count = int32(r.Below(nodes + 1))
		s.packed[p] = wire.TakeArray[byte](r)
	}
	wire.Require(count > 0)
	s.rehash(max(64, 2<<bits.Len(uint(count))))
	return s
}

// unpack gives ascending nodes of the document, or panics, whatever the bytes are.
func (s *Summary) unpack(nodes []int32, p Path) []int32 {
	packed, at, next := s.packed[p], 0, uint64(0)
	for range s.loaded[p].count {
		gap, size := uint64(packed[at]), 1
		if gap >= 0x80 {
			gap, size = binary.Uvarint(packed[at:])
		}
		wire.Require(size > 0 && gap < uint64(s.size)-next)
		nodes = append(nodes, int32(next+gap))
		at, next = at+size, next+gap+1
	}
	return nodes
}

package bzip2

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"
	"sync"
)

// Undoing the Burrows-Wheeler transform follows a chain through a table that is too large
// for the nearer caches. So the chain is cut at every row that is a multiple of spacing,
// and several pieces are followed at once, which lets their loads overlap.
const lanes, spacing = 8, 1024

// A decoder is the memory for decoding one block.
type decoder struct {
	codes  [mostTables]code
	recent [256]byte
	last   [mostBytes + 8]byte
	links  [mostBytes]uint32 // by row, the next one, above this one's byte
	walked [lanes][]byte
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

// decodeBlock returns a reader of a block's bytes, which ends with an error if they are wrong.
// It also returns how many bits follow the block in the last segment; no other may have any.
func decodeBlock(s *segment) (content io.Reader, spare int, err error) {
	d := decoders.Get().(*decoder)
	defer decoders.Put(d)
	r := &bitReader{append(s.bytes, make([]byte, padding)...), magicBits + checksumBits, s.size}
	if r.take(1) == 1 {
		return nil, 0, errors.New("a block is randomised, as no bzip2 since 1999 writes it")
	}
	origin := r.take(24)
	last, ok := d.readSymbols(r)
	if !ok || origin >= len(last) || r.at < r.size && s.ending == nil {
		return nil, 0, errBlock
	}
	d.link(last)
	return &expander{packed: d.follow(origin, len(last)), want: s.checksum()}, r.size - r.at, nil
}

func (d *decoder) link(last []byte) {
	var starts [256]uint32
	for _, c := range last {
		starts[c]++
	}
	sum := uint32(0)
	for c, count := range starts {
		starts[c], sum = sum, sum+count
	}
	for i, c := range last {
		d.links[starts[c]] = uint32(i)<<8 | uint32(c)
		starts[c]++
	}
}

// A piece is the part of the chain from one cut to the next.
type piece struct{ lane, from, to, next int }

// follow returns the size bytes of the chain from origin.
func (d *decoder) follow(origin, size int) []byte {
	// Counting the cuts from origin makes that one of them.
	first := uint32(origin % spacing)
	pieces := make([]piece, (size-int(first)+spacing-1)/spacing)
	const idle = -1
	var rows [lanes]uint32
	var current [lanes]int
	started, busy := 0, 0
	start := func(lane, step int) {
		if current[lane] = idle; started < len(pieces) {
			pieces[started], current[lane], rows[lane] = piece{lane: lane, from: step}, started, first+uint32(started*spacing)
			started, busy = started+1, busy+1
		}
	}
	for lane := range lanes {
		d.walked[lane] = d.walked[lane][:0]
		start(lane, 0)
	}
	for step := 1; busy > 0; step++ {
		for lane := range lanes {
			link := d.links[rows[lane]]
			rows[lane], d.walked[lane] = link>>8, append(d.walked[lane], byte(link))
			if link>>8%spacing == first && current[lane] != idle {
				p := &pieces[current[lane]]
				p.to, p.next = step, int(link>>8/spacing)
				busy--
				start(lane, step)
			}
		}
	}
	// The chain of a block that repeats itself is a shorter loop, and is followed many times.
	packed := make([]byte, 0, size)
	for p := pieces[origin/spacing]; len(packed) < size; p = pieces[p.next] {
		packed = append(packed, d.walked[p.lane][p.from:min(p.to, p.from+size-len(packed))]...)
	}
	return packed
}

// An expander undoes the first stage of packing, in which four equal bytes are followed
// by the number of further ones.
type expander struct {
	packed         []byte
	last           byte
	same, repeats  int
	checksum, want uint32
}

func (e *expander) Read(p []byte) (int, error) {
	packed, last, same, n := e.packed, e.last, e.same, 0
	for n < len(p) && (len(packed) > 0 || e.repeats > 0) {
		for ; e.repeats > 0 && n < len(p); e.repeats, n = e.repeats-1, n+1 {
			p[n] = last
		}
		for ; same < 4 && len(packed) > 0 && n < len(p); packed, n = packed[1:], n+1 {
			if packed[0] != last {
				same = 0
			}
			p[n], last, same = packed[0], packed[0], same+1
		}
		if same == 4 && len(packed) > 0 {
			e.repeats, same, packed = int(packed[0]), 0, packed[1:]
		}
	}
	e.packed, e.last, e.same, e.checksum = packed, last, same, updateChecksum(e.checksum, p[:n])
	switch {
	case len(packed) > 0 || e.repeats > 0:
		return n, nil
	case bits.Reverse32(e.checksum) != e.want:
		return n, errBlock
	}
	return n, io.EOF
}

// updateChecksum gives bzip2's CRC mirrored. It is the usual one, which processors
// compute quickly, of mirrored bytes.
func updateChecksum(checksum uint32, data []byte) uint32 {
	mirrored := make([]byte, min(len(data), 4<<10))
	for len(data) > 0 {
		size, i := min(len(data), len(mirrored)), 0
		for ; i+8 <= size; i += 8 {
			binary.BigEndian.PutUint64(mirrored[i:], bits.Reverse64(binary.LittleEndian.Uint64(data[i:])))
		}
		for ; i < size; i++ {
			mirrored[i] = bits.Reverse8(data[i])
		}
		checksum, data = crc32.Update(checksum, crc32.IEEETable, mirrored[:size]), data[size:]
	}
	return checksum
}

package bzip2

import (
	"encoding/binary"
	"errors"
)

// This undoes the last two stages of packing: Huffman coding, and move-to-front with runs of zeros.

const (
	mostBytes    = 900_000 // in a block, before its runs are expanded
	longestCode  = 20
	mostSymbols  = 258 // two for runs, one for each further byte, and the end
	mostTables   = 6
	groupSize    = 50 // symbols, after which the table may change
	lookupBits   = 10
	symbolFactor = 32 // an entry of the look-up is a symbol times this, plus its code's length

	// padding follows a block's bits, so that they need be counted only once in a group.
	padding = groupSize*longestCode/8 + 64
)

var errBlock = errors.New("a block is damaged")

type bitReader struct {
	bytes    []byte
	at, size int
}

// peek returns at least the next 57 bits, in its highest.
func (r *bitReader) peek() uint64 { return binary.BigEndian.Uint64(r.bytes[r.at/8:]) << (r.at % 8) }

// take gives zeros past the end.
func (r *bitReader) take(count int) int {
	if r.at > r.size {
		return 0
	}
	bits := r.peek() >> (64 - count)
	r.at += count
	return int(bits)
}

// A code is a canonical Huffman code.
type code struct {
	lookup  [1 << lookupBits]uint16 // for the short codes; 0 for a long one
	limit   [longestCode + 1]uint32 // by length, the first code past those of that length
	offset  [longestCode + 1]int32  // from a code to its place in symbols
	symbols [mostSymbols]uint16
}

// read reads the lengths of so many symbols' codes. If there are more codes than bits can
// tell apart, the later ones have none: a table that is never used may be like that.
func (c *code) read(r *bitReader, symbols int) bool {
	var lengths [mostSymbols]int
	length := r.take(5)
	for symbol := range symbols {
		for length >= 1 && length <= longestCode && r.take(1) == 1 {
			length += 1 - 2*r.take(1)
		}
		if lengths[symbol] = length; length < 1 || length > longestCode {
			return false
		}
	}
	clear(c.lookup[:])
	next, placed := 0, 0
	for length := 1; length <= longestCode; length, next = length+1, 2*next {
		c.offset[length] = int32(placed - next)
		for symbol := range symbols {
			if lengths[symbol] != length || next == 1<<length {
				continue
			}
			if spare := lookupBits - length; spare >= 0 {
				for i := range 1 << spare {
					c.lookup[next<<spare+i] = uint16(symbol*symbolFactor + length)
				}
			}
			c.symbols[placed], placed, next = uint16(symbol), placed+1, next+1
		}
		c.limit[length] = uint32(next)
	}
	return true
}

// long decodes a symbol that is not in the look-up. The length is 0 if there is none.
func (c *code) long(bits uint64) (symbol, length int) {
	for length := lookupBits + 1; length <= longestCode; length++ {
		if prefix := uint32(bits >> (64 - length)); prefix < c.limit[length] {
			return int(c.symbols[int32(prefix)+c.offset[length]]), length
		}
	}
	return 0, 0
}

// readTables reads which bytes occur, the codes, and which code each group has.
func (d *decoder) readTables(r *bitReader) (bytes int, selectors []byte, ok bool) {
	rows := r.take(16)
	for row := range 16 {
		if rows<<row&0x8000 == 0 {
			continue
		}
		columns := r.take(16)
		for column := range 16 {
			if columns<<column&0x8000 != 0 {
				d.recent[bytes] = byte(16*row + column)
				bytes++
			}
		}
	}
	tables, order := r.take(3), []byte{0, 1, 2, 3, 4, 5}
	if bytes == 0 || tables < 2 || tables > mostTables {
		return 0, nil, false
	}
	selectors = make([]byte, r.take(15))
	for i := range selectors {
		rank := 0
		for r.take(1) == 1 {
			if rank++; rank == tables {
				return 0, nil, false
			}
		}
		selectors[i] = moveToFront(order, rank)
	}
	for i := range tables {
		if !d.codes[i].read(r, bytes+2) {
			return 0, nil, false
		}
	}
	return bytes, selectors, true
}

func moveToFront(list []byte, rank int) byte {
	moved := list[rank]
	copy(list[1:rank+1], list)
	list[0] = moved
	return moved
}

// readSymbols returns the block's sorted rotations' last bytes.
func (d *decoder) readSymbols(r *bitReader) ([]byte, bool) {
	bytes, selectors, ok := d.readTables(r)
	if !ok {
		return nil, false
	}
	last, size := d.last[:], 0
	run, weight := 0, 1
	for _, selector := range selectors {
		if r.at > r.size {
			break
		}
		c := &d.codes[selector]
		for range groupSize {
			bits := r.peek()
			entry := int(c.lookup[bits>>(64-lookupBits)])
			symbol, length := entry/symbolFactor, entry%symbolFactor
			if entry == 0 {
				if symbol, length = c.long(bits); length == 0 {
					return nil, false
				}
			}
			if r.at += length; symbol < 2 { // a digit of a run's length, in bijective base 2
				if run, weight = run+weight<<symbol, 2*weight; size+run > mostBytes {
					return nil, false
				}
				continue
			}
			front := binary.LittleEndian.Uint64(d.recent[:])
			for i, repeated := 0, front&0xFF*0x0101010101010101; i < run; i += 8 {
				binary.LittleEndian.PutUint64(last[size+i:], repeated)
			}
			size, run, weight = size+run, 0, 1
			switch rank := symbol - 1; {
			case rank == bytes || size == mostBytes:
				return last[:size], rank == bytes && r.at <= r.size
			case rank < 8:
				moved, shifted := front>>(8*rank)&0xFF, uint64(1)<<(8*rank)<<8-1
				binary.LittleEndian.PutUint64(d.recent[:], front&^shifted|front<<8&shifted|moved)
				last[size] = byte(moved)
			default:
				last[size] = moveToFront(d.recent[:], rank)
			}
			size++
		}
	}
	return nil, false
}

package bzip2

import (
	"bytes"
	"encoding/binary"
	"io"
	"iter"
	"slices"
)

// A stream is a header of four bytes, blocks, and an end. Each block and the end start with
// a magic number and a checksum, at any bit. Nothing says how long a block is.
const (
	blockMagic   = "\x31\x41\x59\x26\x53\x59"
	endMagic     = "\x17\x72\x45\x38\x50\x90"
	magicBits    = 48
	checksumBits = 32

	// longestSegment is more than 900,000 symbols of 20 bits and their tables can take.
	longestSegment = 4 << 20
)

// A bitString has its first bit highest in its first byte, and zeros after its last.
type bitString struct {
	bytes []byte
	size  int
}

// append adds count bits of source, from bit from on.
func (s *bitString) append(source []byte, from, count int) {
	s.bytes = slices.Grow(s.bytes, count/8+1+padding)
	for ; s.size%8 == 0 && count >= 64; s.size, from, count = s.size+56, from+56, count-56 {
		s.bytes = binary.BigEndian.AppendUint64(s.bytes, binary.BigEndian.Uint64(source[from/8:])<<(from%8))[:s.size/8+7]
	}
	for count > 0 {
		if s.size%8 == 0 {
			s.bytes = append(s.bytes, 0)
		}
		pair := uint16(source[from/8]) << 8
		if from/8+1 < len(source) {
			pair |= uint16(source[from/8+1])
		}
		taken := min(8-s.size%8, count)
		s.bytes[len(s.bytes)-1] |= byte(pair<<(from%8)>>8) &^ (0xFF >> taken) >> (s.size % 8)
		s.size, from, count = s.size+taken, from+taken, count-taken
	}
}

// A segment is the input from one magic number to the next, or from its start to the first.
type segment struct {
	bitString
	start  int64 // in bits
	ending error // not nil for the last
}

func (s *segment) isEnd() bool      { return bytes.HasPrefix(s.bytes, []byte(endMagic)) }
func (s *segment) checksum() uint32 { return binary.BigEndian.Uint32(s.bytes[magicBits/8:]) }

// magicFinder finds the magic numbers in a window of the last eight bytes.
type magicFinder struct {
	magics [2]uint64
	mayEnd [256]bool // by the byte before the last, which lies wholly in any that ends in the last
}

func newMagicFinder() *magicFinder {
	var f magicFinder
	for i, magic := range []string{blockMagic, endMagic} {
		f.magics[i] = binary.BigEndian.Uint64([]byte("\x00\x00" + magic))
		for spare := range 8 {
			f.mayEnd[byte(f.magics[i]<<spare>>8)] = true
		}
	}
	return &f
}

// spareBits returns how many bits of the last byte follow a magic number, or -1.
func (f *magicFinder) spareBits(window uint64) int {
	if f.mayEnd[byte(window>>8)] {
		for spare := range 8 {
			if candidate := window >> spare & (1<<magicBits - 1); candidate == f.magics[0] || candidate == f.magics[1] {
				return spare
			}
		}
	}
	return -1
}

// segments cuts up r. The last segment has the error that ended reading.
func segments(r io.Reader) iter.Seq[segment] {
	return func(yield func(segment) bool) {
		const readSize = 32 << 10
		var (
			finder  = newMagicFinder()
			pending []byte // from the byte in which the segment starts
			start   int64
			window  uint64
		)
		cut := func(end int, ending error) bool {
			s := segment{start: start, ending: ending}
			s.append(pending, int(start%8), end-int(start%8))
			start, pending = start+int64(s.size), pending[end/8:]
			return yield(s)
		}
		for {
			pending = slices.Grow(pending, readSize)
			n, err := r.Read(pending[len(pending):][:readSize])
			for _, c := range pending[len(pending):][:n] {
				pending, window = pending[:len(pending)+1], window<<8|uint64(c)
				if spare := finder.spareBits(window); spare >= 0 {
					if at := 8*len(pending) - spare - magicBits; at > int(start%8) && !cut(at, nil) {
						return
					}
				}
			}
			if err == nil && len(pending) > longestSegment {
				err = errStructure
			}
			if err != nil {
				cut(8*len(pending), err)
				return
			}
		}
	}
}

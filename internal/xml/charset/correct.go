package charset

import (
	"errors"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// corrections index the sequences that a standard reads otherwise than its codec.
type corrections struct {
	chars map[shifted]rune

	// The bytes, and the pairs of bytes, that such a sequence or a change of shift starts with.
	firsts [256]bool
	pairs  [256][256 / 8]byte
}

// shifted is a character's bytes, and the escape in force if the encoding has any.
type shifted struct{ escape, bytes string }

func newCorrections(runs []run, shifts []shift) *corrections {
	c := &corrections{chars: map[shifted]rune{}}
	for _, r := range runs {
		state, _ := leadingShift(shifts, r.bytes)
		for i := range r.count {
			bytes := r.bytesAt(i)[len(state.escape):]
			c.chars[shifted{state.escape, bytes}] = r.first + i
			c.markStart(bytes)
		}
	}
	for _, s := range shifts {
		c.markStart(s.escape)
		c.markStart("\n")
	}
	return c
}

func (c *corrections) markStart(bytes string) {
	c.firsts[bytes[0]] = true
	for second := range 256 {
		if len(bytes) == 1 || int(bytes[1]) == second {
			c.pairs[bytes[0]][second/8] |= 1 << (second % 8)
		}
	}
}

// nextStart returns the first offset from i on where a correction may apply, or
// else end. It cannot tell whether a character starts there.
func (c *corrections) nextStart(src []byte, i, end int) int {
	for n, first := range src[i:end] {
		if !c.firsts[first] {
			continue
		}
		var second byte
		if i+n+1 < len(src) {
			second = src[i+n+1]
		}
		if c.pairs[first][second/8]&(1<<(second%8)) != 0 {
			return i + n
		}
	}
	return end
}

// A corrector decodes a standard. It leaves all between two corrections to the codec.
type corrector struct {
	*corrections
	codec   transform.Transformer
	shifts  []shift
	state   shift
	scratch [3]byte
}

// replacingDecoder returns a decoder that gives U+FFFD for a forbidden sequence.
func (e Encoding) replacingDecoder() transform.Transformer {
	d, shifts := e.differences, shiftsOf[e.codec]
	if d == nil || d.read == nil {
		return e.codec.NewDecoder()
	}
	d.once.Do(func() { d.index = newCorrections(d.read, shifts) })
	return &corrector{corrections: d.index, codec: e.codec.NewDecoder(), shifts: shifts}
}

func (c *corrector) Reset() {
	c.codec.Reset()
	c.state = shift{}
}

func (c *corrector) Transform(dst, src []byte, atEOF bool) (wrote, read int, err error) {
	for from := 0; ; {
		// Looking no further than dst has room for keeps many small calls linear.
		end := min(from+len(dst)-wrote+1, len(src))
		stop := c.nextStart(src, from, end)
		w, r, err := c.codec.Transform(dst[wrote:], src[read:stop], atEOF && stop == len(src))
		wrote, read = wrote+w, read+r
		if stop == len(src) || errors.Is(err, transform.ErrShortDst) {
			return wrote, read, err
		}
		if from = stop; stop == end {
			continue
		}
		if from++; read < stop { // stop is within a character
			continue
		}
		switch char, size, err := c.correction(src[read:], atEOF); {
		case err != nil:
			return wrote, read, err
		case size == 0:
			c.followShift(src[read:])
		case utf8.RuneLen(char) > len(dst)-wrote:
			return wrote, read, transform.ErrShortDst
		default:
			wrote, read = wrote+utf8.EncodeRune(dst[wrote:], char), read+size
			from = read
		}
	}
}

// correction returns the character that src starts with and its size in src, or
// the size 0 if that is left to the codec.
func (c *corrector) correction(src []byte, atEOF bool) (char rune, size int, err error) {
	pair := src[:min(2, len(src))]
	if char, ok := c.chars[shifted{c.state.escape, view(pair)}]; ok && len(pair) == 2 {
		return char, 2, nil
	}
	char, ok := c.chars[shifted{c.state.escape, view(src[:1])}]
	if !ok {
		return 0, 0, nil
	}
	if c.shifts == nil {
		// In EUC-KR, a C1 byte may also start one of Windows's syllables, which wins.
		wrote, read, err := c.codec.Transform(c.scratch[:], pair, atEOF)
		if read == 0 {
			return 0, 0, err
		}
		if r, n := utf8.DecodeRune(c.scratch[:wrote]); read == 2 && n == wrote && r != utf8.RuneError {
			return 0, 0, nil
		}
	}
	return char, 1, nil
}

// followShift takes the state that the codec will have after the start of src.
func (c *corrector) followShift(src []byte) {
	if next, ok := leadingShift(c.shifts, view(src)); ok {
		c.state = next
	} else if c.state.endsAt(src[0]) {
		c.state = c.shifts[0]
	}
}

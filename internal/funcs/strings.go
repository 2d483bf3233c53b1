package funcs

import (
	"iter"
	"math"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/simd"
	"github.com/xtwig/xtwig/internal/textbuf"
)

// This file has the code of the string functions. It reads a long string in
// pieces, and the meter can end the evaluation after each.

const pieceSize = 1 << 18

// pieces cuts s between characters.
func (c *Call) pieces(s string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for s != "" {
			end := min(len(s), pieceSize)
			for end < len(s) && !utf8.RuneStart(s[end]) {
				end++
			}
			c.Read(end)
			if !yield(s[:end]) {
				return
			}
			s = s[end:]
		}
	}
}

// index is [simd.Index] on a meter.
func (c *Call) index(s, needle string) int {
	stride := max(pieceSize, len(needle))
	for start := 0; ; start += stride {
		window := s[start : start+min(len(s)-start, stride+len(needle))]
		if i := simd.Index(window, needle); i >= 0 {
			c.Read(i + len(needle))
			return start + i
		}
		c.Read(len(window))
		if start+len(window) == len(s) {
			return -1
		}
	}
}

func contains(c *Call) *Fault {
	texts, m := c.texts(0)
	needles, n := c.texts(1)
	for i := range c.Out.Booleans {
		c.Out.Booleans[i] = c.index(texts[i&m], needles[i&n]) >= 0
	}
	return nil
}

func substringBefore(c *Call) *Fault {
	texts, m := c.texts(0)
	separators, n := c.texts(1)
	for i := range c.Out.Texts {
		s := texts[i&m]
		c.Out.Texts[i] = s[:max(c.index(s, separators[i&n]), 0)]
	}
	return nil
}

func substringAfter(c *Call) *Fault {
	texts, m := c.texts(0)
	separators, n := c.texts(1)
	for i := range c.Out.Texts {
		s, separator := texts[i&m], separators[i&n]
		if at := c.index(s, separator); at >= 0 {
			c.Out.Texts[i] = s[at+len(separator):]
		} else {
			c.Out.Texts[i] = ""
		}
	}
	return nil
}

// affixTest is the code of a test that reads no more of a string than the affix is long.
func affixTest(test func(s, affix string) bool) Code {
	return func(c *Call) *Fault {
		texts, m := c.texts(0)
		affixes, n := c.texts(1)
		for i := range c.Out.Booleans {
			s, affix := texts[i&m], affixes[i&n]
			c.Read(min(len(s), len(affix)))
			c.Out.Booleans[i] = test(s, affix)
		}
		return nil
	}
}

func someWord(c *Call) *Fault {
	texts, m := c.texts(0)
	for i := range c.Out.Booleans {
		s := texts[i&m]
		for len(s) > pieceSize && !hasWord(s[:pieceSize]) {
			c.Read(pieceSize)
			s = s[pieceSize:]
		}
		rest := trimLeadingSpace(s)
		c.Read(len(s) - len(rest))
		c.Out.Booleans[i] = rest != ""
	}
	return nil
}

func stringLength(c *Call) *Fault {
	texts, m := c.texts(0)
	for i := range c.Out.Numbers {
		s, length := texts[i&m], 0
		for ; len(s) > pieceSize; s = s[pieceSize:] {
			c.Read(pieceSize)
			length += Length(s[:pieceSize])
		}
		c.Read(len(s))
		c.Out.Numbers[i] = float64(length + Length(s))
	}
	return nil
}

func substring(c *Call) *Fault {
	texts, m := c.texts(0)
	starts, n := c.numbers(1)
	var lengths []float64
	if len(c.Args) > 2 {
		lengths = c.Args[2].Numbers
	}
	l := Mask(lengths)
	var first, end float64
	for i := range c.Out.Texts {
		if i&(n|l) == i { // constant bounds are rounded once
			first, end = Round(starts[i&n]), math.Inf(1)
			if lengths != nil {
				end = first + Round(lengths[i&l])
			}
		}
		c.Out.Texts[i] = c.between(texts[i&m], first, end)
	}
	return nil
}

// between gives the characters at the positions p, from 1, with first <= p < end.
func (c *Call) between(s string, first, end float64) string {
	if first < 1 {
		first = 1
	}
	if selectsAny := first < end && first <= float64(len(s)); !selectsAny { // NaN selects nothing
		return ""
	}
	s = s[c.skip(s, int(first-1)):]
	if end-first >= float64(len(s)) {
		return s
	}
	return s[:c.skip(s, int(end-first))]
}

// skip gives the length in bytes of the first n characters, n <= len(s).
func (c *Call) skip(s string, n int) (offset int) {
	const few = 64
	if n <= few {
		return byteOffset(s, n)
	}
	for n > 0 && offset < len(s) {
		some := min(n, pieceSize, len(s)-offset)
		c.Read(some)
		offset, n = offset+byteOffset(s[offset:], some), n-some
	}
	return offset
}

func concat(c *Call) *Fault {
	for i := range c.Out.Texts {
		size := 0
		for _, arg := range c.Args {
			part := arg.Texts[i&Mask(arg.Texts)]
			if len(part) > c.MaxString-size {
				return TooLong(c.MaxString)
			}
			size += len(part)
		}
		buffer := c.Room(size)
		for _, arg := range c.Args {
			buffer = c.Append(buffer, arg.Texts[i&Mask(arg.Texts)])
		}
		c.Out.Texts[i] = c.Built(buffer)
	}
	return nil
}

func normalizeSpace(c *Call) *Fault {
	texts, m := c.texts(0)
	for i := range c.Out.Texts {
		s := trimSpace(texts[i&m])
		if len(s) > pieceSize {
			c.Out.Texts[i] = c.normalizeLong(s)
			continue
		}
		c.Read(len(s))
		if normal := NormalPrefix(s); normal < len(s) {
			s = c.Built(AppendNormalized(c.Room(len(s)), s, normal))
		}
		c.Out.Texts[i] = s
	}
	return nil
}

func (c *Call) normalizeLong(s string) string {
	buffer, apart := c.Room(len(s)), false
	for piece := range c.pieces(s) {
		if words := trimSpace(piece); words != "" {
			if apart || isSpace(piece[0]) {
				buffer = append(buffer, ' ')
			}
			buffer = AppendNormalized(buffer, words, NormalPrefix(words))
		}
		apart = isSpace(piece[len(piece)-1])
	}
	return c.Built(buffer)
}

// caseMapping cuts a long string only at a blank or inside an ASCII word, since a Greek sigma depends on
// the letters around it.
func caseMapping(mapped func(string) string) Code {
	return func(c *Call) *Fault {
		texts, m := c.texts(0)
		for i := range c.Out.Texts {
			s := texts[i&m]
			c.Charge(int64(len(s)))
			var done []byte
			for len(s) > pieceSize {
				end := pieceSize
				for end < len(s) && s[end] != ' ' && (!isLetterOrDigit(s[end-1]) || !isLetterOrDigit(s[end])) {
					end++
				}
				c.Spend(end)
				done, s = textbuf.Append(done, mapped(s[:end])), s[end:]
			}
			c.Spend(len(s))
			if done == nil {
				c.Out.Texts[i] = mapped(s)
			} else {
				c.Out.Texts[i] = textbuf.View(textbuf.Append(done, mapped(s)))
			}
		}
		return nil
	}
}

func isLetterOrDigit(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' }

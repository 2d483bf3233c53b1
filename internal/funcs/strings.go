package funcs

import (
	"iter"
	"math"
	"strings"
	"sync/atomic"
	"unicode/utf8"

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
			if c.Read(end); !yield(s[:end]) {
				return
			}
			s = s[end:]
		}
	}
}

// index is [Index] on a meter.
func (c *Call) index(s, needle string) int {
	stride := max(pieceSize, len(needle))
	for start := 0; ; start += stride {
		window := s[start : start+min(len(s)-start, stride+len(needle))]
		if i := Index(window, needle); i >= 0 {
			c.Read(i + len(needle))
			return start + i
		}
		if c.Read(len(window)); start+len(window) == len(s) {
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
			if first, end = Round(starts[i&n]), math.Inf(1); lengths != nil {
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
		if normal := normalPrefix(s); normal < len(s) {
			s = c.Built(appendNormalized(c.Room(len(s)), s, normal))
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
			buffer = appendNormalized(buffer, words, normalPrefix(words))
		}
		apart = isSpace(piece[len(piece)-1])
	}
	return c.Built(buffer)
}

// caseMapping cuts a long string only at a blank, since a Greek sigma depends on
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
				for end < len(s) && s[end] != ' ' && !(isLetterOrDigit(s[end-1]) && isLetterOrDigit(s[end])) {
					end++
				}
				c.Spend(end)
				done, s = textbuf.Append(done, mapped(s[:end])), s[end:]
			}
			if c.Spend(len(s)); done == nil {
				c.Out.Texts[i] = mapped(s)
			} else {
				c.Out.Texts[i] = textbuf.View(textbuf.Append(done, mapped(s)))
			}
		}
		return nil
	}
}

func isLetterOrDigit(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' }

// A recent holds what a call last compiled from two strings, which seldom change.
type recent[T any] struct{ last atomic.Pointer[compiled[T]] }

type compiled[T any] struct {
	x, y  string
	value T
}

func (r *recent[T]) get(c *Call, x, y string, compile func(x, y string) (T, error)) (T, error) {
	last := r.last.Load()
	if c.Read(len(x) + len(y)); last == nil || last.x != x || last.y != y {
		const workToCompile = 64
		c.Spend(workToCompile * (1 + min(len(x), pieceSize)))
		last = &compiled[T]{x: strings.Clone(x), y: strings.Clone(y)}
		var err error
		if last.value, err = compile(last.x, last.y); err != nil {
			return last.value, err
		}
		r.last.Store(last)
	}
	return last.value, nil
}

func newTranslate() Code {
	var translators recent[*Translator]
	compile := func(from, to string) (*Translator, error) { return NewTranslator(from, to), nil }
	return func(c *Call) *Fault {
		texts, m := c.texts(0)
		from, f := c.texts(1)
		to, t := c.texts(2)
		var translator *Translator
		for i := range c.Out.Texts {
			if i&(f|t) == i {
				translator, _ = translators.get(c, from[i&f], to[i&t], compile)
			}
			s := texts[i&m]
			buffer := c.Room(len(s))
			for piece := range c.pieces(s) {
				c.Spend(len(piece) / 2)
				buffer = translator.Append(buffer, piece)
			}
			c.Charge(int64(max(len(buffer)-len(s), 0)))
			c.Out.Texts[i] = c.Built(buffer)
		}
		return nil
	}
}

// workPerMatchedByte makes a pattern's pass over a byte count like a join's step.
const workPerMatchedByte = 4

// eachPattern calls visit for each context, with the pattern in the second argument.
func (c *Call) eachPattern(patterns *recent[*Pattern], flagsArg, rows int, visit func(i int, p *Pattern) *Fault) *Fault {
	sources, s := c.texts(1)
	flags, f := []string{""}, 0
	if flagsArg < len(c.Args) {
		flags, f = c.texts(flagsArg)
	}
	var p *Pattern
	for i := range rows {
		if i&(s|f) == i {
			var err error
			if p, err = patterns.get(c, sources[i&s], flags[i&f], CompilePattern); err != nil {
				return &Fault{Err: err, InPattern: true}
			}
		}
		if fault := visit(i, p); fault != nil {
			return fault
		}
	}
	return nil
}

func newMatches() Code {
	// longText is the length from which a match is worth being able to interrupt.
	const longText = 1 << 16
	var patterns recent[*Pattern]
	return func(c *Call) *Fault {
		texts, m := c.texts(0)
		return c.eachPattern(&patterns, 2, len(c.Out.Booleans), func(i int, p *Pattern) *Fault {
			if s := texts[i&m]; len(s) > longText {
				c.Out.Booleans[i] = p.MatchesWatched(s, func() { c.Spend(workPerMatchedByte) })
			} else {
				c.Spend(len(s) * workPerMatchedByte)
				c.Out.Booleans[i] = p.Matches(s)
			}
			return nil
		})
	}
}

func newReplace() Code {
	var patterns recent[*Pattern]
	return func(c *Call) *Fault {
		texts, m := c.texts(0)
		replacements, n := c.texts(2)
		return c.eachPattern(&patterns, 3, len(c.Out.Texts), func(i int, p *Pattern) *Fault {
			s, with := texts[i&m], replacements[i&n]
			c.Spend(min(len(s)+len(with), pieceSize) * workPerMatchedByte)
			replaced, err := p.Replace(s, with, c.MaxString, c.Meter)
			if c.Out.Texts[i] = replaced; err != nil {
				return &Fault{Err: err}
			}
			return nil
		})
	}
}

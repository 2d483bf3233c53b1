package funcs

import (
	"strings"
	"sync/atomic"
)

// This file has the code of the functions that first compile an argument.

// A recent holds what a call last compiled from two strings, which seldom change.
type recent[T any] struct{ last atomic.Pointer[compiled[T]] }

type compiled[T any] struct {
	x, y  string
	value T
}

func (r *recent[T]) get(c *Call, x, y string, compile func(x, y string) (T, error)) (T, error) {
	last := r.last.Load()
	c.Read(len(x) + len(y))
	if last == nil || last.x != x || last.y != y {
		const workToCompile = 64
		c.Spend(workToCompile * (1 + min(len(x), pieceSize)))
		last = &compiled[T]{x: strings.Clone(x), y: strings.Clone(y)}
		var err error
		last.value, err = compile(last.x, last.y)
		if err != nil {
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
			p, err = patterns.get(c, sources[i&s], flags[i&f], CompilePattern)
			if err != nil {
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
			c.Out.Texts[i] = replaced
			if err != nil {
				return &Fault{Err: err}
			}
			return nil
		})
	}
}

package fn

import (
	"errors"
	"strings"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xpath3/pattern"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

type patternKey struct{ source, flags string }

type replacementKey struct {
	patternKey
	replacement string
}

var (
	compiledPatterns     cache[patternKey, *pattern.Pattern]
	compiledReplacements cache[replacementKey, *pattern.Replacement]
)

// affordCompiling ends the evaluation unless there is memory for what a text compiles to. That is
// then a cache's, and not the evaluation's.
func affordCompiling(c *context, source string) {
	const bytesPerByte = 64
	mark := c.Mark()
	c.Charge(bytesPerByte * int64(len(source)))
	c.Spend(256 + len(source))
	c.Release(mark)
}

func (k patternKey) clone() patternKey {
	return patternKey{strings.Clone(k.source), strings.Clone(k.flags)}
}

func (k patternKey) compile(c *context) *pattern.Pattern {
	return compiledPatterns.get(k, len(k.source)+len(k.flags), func() (patternKey, *pattern.Pattern) {
		affordCompiling(c, k.source)
		own := k.clone()
		p, err := pattern.Compile(own.source, own.flags)
		raisePatternFault(err)
		return own, p
	})
}

func raisePatternFault(err error) {
	if fault, ok := errors.AsType[*pattern.Error](err); ok {
		types.Raise(fault.Code, "%s", fault.Message)
	}
}

func matches(c *context, args []sequence) sequence {
	return ofBool(patternKey{text(args[1]), text(optional(args, 2))}.compile(c).Matches(&c.Meter, text(args[0])))
}

func replace(c *context, args []sequence) sequence {
	s, k := text(args[0]), replacementKey{patternKey{text(args[1]), text(optional(args, 3))}, text(args[2])}
	r := compiledReplacements.get(k, len(k.source)+len(k.flags)+len(k.replacement), func() (replacementKey, *pattern.Replacement) {
		affordCompiling(c, k.replacement)
		own := replacementKey{k.clone(), strings.Clone(k.replacement)}
		r, err := own.compile(c).Replacement(own.replacement)
		raisePatternFault(err)
		return own, r
	})
	const slack, most = 16, 1 << 10
	mark := c.Mark()
	buffer := c.Buffer(min(len(s)+slack, most))
	c.Release(mark) // Apply charges for what it writes
	if buffer, matched := r.Apply(&c.Meter, buffer, s); matched {
		return ofString(c.Finish(buffer))
	}
	return ofString(s)
}

// splittingPattern returns the pattern of tokenize or analyze-string, none of whose matches is empty.
func splittingPattern(c *context, args []sequence) *pattern.Pattern {
	p := patternKey{text(args[1]), text(optional(args, 2))}.compile(c)
	if p.MatchesEmpty() {
		types.Raise("FORX0003", "the regular expression %s matches the empty string, so it cannot split a text", types.Quote(text(args[1])))
	}
	return p
}

func tokenize(c *context, args []sequence) sequence {
	// The tokens are gathered on the stack, so that most calls allocate once.
	s, tokens := text(args[0]), make([]string, 0, 128)
	add := func(token string) {
		if len(tokens) == cap(tokens) {
			tokens = types.Grow(c, tokens, 1)
		}
		tokens = append(tokens, token)
	}
	if c.Read(4 * len(s)); len(args) == 1 {
		for token := range funcs.Tokens(s) {
			add(token)
		}
	} else if p := splittingPattern(c, args); s != "" {
		p.Split(&c.Meter, s, add)
	}
	if c.Spend(len(tokens)); len(tokens) == 1 {
		return ofString(tokens[0])
	}
	return types.Texts(types.StringType, append(types.Grow[string](c, nil, len(tokens)), tokens...))
}

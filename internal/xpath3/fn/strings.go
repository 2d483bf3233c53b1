package fn

import (
	"math"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func codepointsToString(c *context, args []sequence) sequence {
	size := 0
	for point := range c.Each(args[0]) {
		n := point.Int()
		if legal := n == '\t' || n == '\n' || n == '\r' || ' ' <= n && n <= utf8.MaxRune && n|1 != 0xFFFF && utf8.ValidRune(rune(n)); !legal {
			types.Raise("FOCH0001", "%s is not the code point of a character that XML 1.0 allows", point.Describe())
		}
		size += utf8.RuneLen(rune(n))
	}
	buffer := c.Buffer(size)
	for point := range c.Each(args[0]) {
		buffer = utf8.AppendRune(buffer, rune(point.Int()))
	}
	return ofString(c.Finish(buffer))
}

func stringToCodepoints(c *context, args []sequence) sequence {
	s := text(args[0])
	if r, size := utf8.DecodeRuneInString(s); s != "" && size == len(s) {
		return types.Count(int(r))
	}
	points := types.Grow[int64](c, nil, funcs.Length(s))
	for _, r := range s {
		c.Spend(1)
		points = append(points, int64(r))
	}
	return types.Integers(points)
}

func concat(c *context, args []sequence) sequence {
	parts := make([]string, 0, 8)
	for _, arg := range args {
		parts = append(parts, c.StringValue(arg.Item()))
	}
	return joinTexts(c, parts, "")
}

func stringJoin(c *context, args []sequence) sequence {
	if !args[0].IsMany() {
		return ofString(c.StringValue(args[0].Item()))
	}
	parts := args[0].Texts()
	if parts == nil {
		parts = types.Grow(c, make([]string, 0, 8), args[0].Len())
		for atom := range c.Each(args[0]) {
			parts = append(parts, c.StringValue(atom))
		}
	}
	return joinTexts(c, parts, text(optional(args, 1)))
}

// joinTexts takes at least one part.
func joinTexts(c *context, parts []string, separator string) sequence {
	size := int64(len(separator)) * int64(len(parts)-1)
	for _, part := range parts {
		size += int64(len(part))
	}
	c.Spend(len(parts))
	buffer := c.Append(c.Buffer(int(min(size, math.MaxInt))), parts[0])
	for _, part := range parts[1:] {
		if len(separator) == 1 {
			buffer = append(buffer, separator[0])
		} else if separator != "" {
			buffer = c.Append(buffer, separator)
		}
		buffer = c.Append(buffer, part)
	}
	return ofString(c.Finish(buffer))
}

func substring(c *context, args []sequence) sequence {
	s := text(args[0])
	from, to := selectedPlaces(args[1:], len(s))
	s = s[characterOffset(c, s, from):]
	return ofString(s[:characterOffset(c, s, to-from)])
}

// characterOffset returns the length in bytes of the first n characters of s, or of all.
func characterOffset(c *context, s string, n int) (offset int) {
	// No character is under a byte, so a step of n bytes never goes too far.
	for n > 0 {
		if n >= len(s)-offset {
			return len(s)
		}
		step := s[offset:][:min(n, textPiece)]
		c.Read(len(step))
		offset, n = offset+len(step), n-funcs.Length(step)
	}
	for offset < len(s) && !utf8.RuneStart(s[offset]) {
		offset++
	}
	return offset
}

func stringLength(c *context, args []sequence) sequence {
	s := text(args[0])
	c.Read(len(s))
	return types.Count(funcs.Length(s))
}

func normalizeSpace(c *context, args []sequence) sequence {
	return ofString(types.Collapse(c, text(args[0])))
}

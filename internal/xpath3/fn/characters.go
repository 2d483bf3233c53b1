package fn

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// This file has the functions that put other characters in the place of a string's own.

// textPiece is about the most text, in bytes, that is read between two calls on the meter.
const textPiece = 1 << 16

// rewriteInPieces cuts a long text where canCut allows, and has appendTo rewrite each piece.
func rewriteInPieces(c *context, s string, canCut func(before, after string) bool, appendTo func([]byte, string) []byte) sequence {
	buffer, charged := c.Buffer(len(s)), len(s)
	for s != "" {
		end := min(len(s), textPiece)
		for end < len(s) && (!utf8.RuneStart(s[end]) || !canCut(s[:end], s[end:])) {
			c.Spend(1)
			end++
		}
		c.Spend(end)
		if buffer, s = appendTo(buffer, s[:end]), s[end:]; len(buffer) > charged {
			c.Charge(int64(len(buffer) - charged))
			charged = len(buffer)
		}
	}
	return ofString(c.Finish(buffer))
}

func upperCase(c *context, args []sequence) sequence {
	return changeCase(c, text(args[0]), 'a', funcs.Upper)
}

func lowerCase(c *context, args []sequence) sequence {
	return changeCase(c, text(args[0]), 'A', funcs.Lower)
}

// changeCase is given the first of the ASCII letters that change, and the mapping for all of Unicode.
func changeCase(c *context, s string, a byte, mapped func(string) string) sequence {
	const letters, caseBit = 26, 'a' - 'A'
	same := 0
	for same < len(s) && s[same] < utf8.RuneSelf && s[same]-a >= letters {
		same++
	}
	if c.Read(4 * same); same == len(s) {
		return ofString(s)
	}
	return rewriteInPieces(c, s, isAwayFromSigma, func(buffer []byte, piece string) []byte {
		buffer = append(buffer, piece...)
		added, seen := buffer[len(buffer)-len(piece):], byte(0)
		for i, b := range added {
			if seen |= b; b-a < letters {
				b ^= caseBit
			}
			added[i] = b
		}
		if seen < utf8.RuneSelf {
			return buffer
		}
		return textbuf.Append(buffer[:len(buffer)-len(piece)], mapped(piece))
	})
}

// isAwayFromSigma reports whether a cut leaves each capital sigma the letters that its lower case depends on.
func isAwayFromSigma(before, after string) bool {
	shields := func(r rune, _ int) bool {
		return r != 'Σ' && unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lo, unicode.N, unicode.Z, unicode.So)
	}
	return shields(utf8.DecodeLastRuneInString(before)) && shields(utf8.DecodeRuneInString(after))
}

func normalizeUnicode(c *context, args []sequence) sequence {
	s, name := text(args[0]), "NFC"
	if len(args) > 1 {
		name = strings.ToUpper(types.Collapse(c, text(args[1])))
	}
	var form norm.Form
	switch name {
	case "":
		return ofString(s)
	case "NFC":
		form = norm.NFC
	case "NFD":
		form = norm.NFD
	case "NFKC":
		form = norm.NFKC
	case "NFKD":
		form = norm.NFKD
	default:
		types.Raise("FOCH0003", "the normalization form %s is not supported; use NFC, NFD, NFKC or NFKD", types.Quote(name))
	}
	return ofString(types.Normalized(c, form, s))
}

type translation struct{ from, to string }

var translators cache[translation, *funcs.Translator]

func translate(c *context, args []sequence) sequence {
	from, to := text(args[1]), text(args[2])
	t := translators.get(translation{from, to}, len(from)+len(to), func() (translation, *funcs.Translator) {
		affordCompiling(c, from)
		return translation{strings.Clone(from), strings.Clone(to)}, funcs.NewTranslator(from, to)
	})
	return rewriteInPieces(c, text(args[0]), func(_, _ string) bool { return true }, t.Append)
}

package types

import (
	"encoding/base64"
	"encoding/hex"
	"math"
	"strconv"
	"strings"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

func isSpace(b byte) bool { return b <= ' ' && (b == ' ' || b == '\n' || b == '\t' || b == '\r') }

// TrimSpace drops XML's white space from both ends of a text.
func TrimSpace(text string) string {
	for text != "" && isSpace(text[0]) {
		text = text[1:]
	}
	for text != "" && isSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// Collapse is fn:normalize-space.
func Collapse(c *Context, text string) string {
	text = TrimSpace(text)
	c.Read(2 * len(text))
	normal := funcs.NormalPrefix(text)
	if normal == len(text) {
		return text
	}
	return c.Finish(funcs.AppendNormalized(c.Buffer(len(text)), text, normal))
}

// replaceSpaces drops XML's white space if its replacement is negative.
func replaceSpaces(text string, replacement rune) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' && isSpace(byte(r)) {
			return replacement
		}
		return r
	}, text)
}

// IsNCName reports whether a text is a name without a colon.
func IsNCName(text string) bool { return IsQName(text) && !strings.Contains(text, ":") }

// IsQName reports whether a text is a name, with or without a prefix.
func IsQName(text string) bool {
	_, _, ok := scan.SplitName(text)
	return ok
}

// parseText casts a string to xs:anyURI, or to a type that derives from xs:string.
func parseText(c *Context, text string, to Type) (Item, refusal) {
	if to == NormalizedStringType {
		c.Charge(int64(len(text)))
		return Text(to, replaceSpaces(text, ' ')), accepted
	}
	valid := true
	switch text = Collapse(c, text); to {
	case LanguageType:
		valid = isLanguage(text)
	case NMTokenType:
		valid = text != "" && IsNCName("_"+strings.ReplaceAll(text, ":", "_"))
	case NameType:
		valid = IsNCName(strings.ReplaceAll(text, ":", "_"))
	case NCNameType, IDType, IDRefType, EntityType:
		valid = IsNCName(text)
	}
	return Text(to, text), malformedUnless(valid)
}

func isLanguage(text string) bool {
	allowed := "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	letters := allowed[:2*26]
	for part := range strings.SplitSeq(text, "-") {
		if part == "" || len(part) > 8 || strings.Trim(part, letters) != "" {
			return false
		}
		letters = allowed
	}
	return true
}

// ParseDouble casts a string to xs:double, and reports whether it is one.
func ParseDouble(text string) (float64, bool) { return parseFloating(TrimSpace(text), 64) }

func parseFloating(text string, size int) (float64, bool) {
	// XPath 1.0's numbers are the commonest of these, and are read sooner.
	if f := funcs.ParseNumber(text); size == 64 && !math.IsNaN(f) {
		return f, true
	}
	switch text {
	case "NaN":
		return math.NaN(), true
	case "INF", "+INF":
		return math.Inf(1), true
	case "-INF":
		return math.Inf(-1), true
	}
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	f, err := strconv.ParseFloat(text, size)
	return f, err == nil || math.IsInf(f, 0)
}

func parseBinary(text string, to Type) (Item, refusal) {
	var data []byte
	var err error
	if to == HexBinaryType {
		data, err = hex.DecodeString(text)
	} else {
		data, err = base64.StdEncoding.Strict().DecodeString(replaceSpaces(text, -1))
	}
	return Text(to, textbuf.View(data)), malformedUnless(err == nil)
}

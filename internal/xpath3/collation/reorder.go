package collation

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// A group is a kind of character that sorts before the letters of every script.
type group int

const (
	spaces group = iota
	punctuation
	symbols
	currencies
	digits
	letters
)

var (
	groupCodes = [...]string{"space", "punct", "symbol", "currency", "digit"}
	// groupFirsts are the characters that open the groups in the root order.
	groupFirsts = [...]string{"\t", "\u203e", "`", "¤", "\u09f4", "a"}
)

// otherScripts is the reorder code that stands for the scripts that are not named.
const otherScripts = "Zzzz"

// scriptNames pairs the ISO 15924 codes of the scripts in wide use with their names in package unicode.
const scriptNames = `Arab=Arabic Armn=Armenian Beng=Bengali Bopo=Bopomofo Cans=Canadian_Aboriginal
	Cher=Cherokee Copt=Coptic Cyrl=Cyrillic Deva=Devanagari Ethi=Ethiopic Geor=Georgian Grek=Greek
	Gujr=Gujarati Guru=Gurmukhi Hang=Hangul Hani=Han Hans=Han Hant=Han Hebr=Hebrew Hira=Katakana
	Hrkt=Katakana Kana=Katakana Khmr=Khmer Knda=Kannada Laoo=Lao Latn=Latin Mlym=Malayalam
	Mong=Mongolian Mymr=Myanmar Orya=Oriya Sinh=Sinhala Syrc=Syriac Taml=Tamil Telu=Telugu
	Tfng=Tifinagh Thaa=Thaana Thai=Thai Tibt=Tibetan Yiii=Yi`

func scriptOf(code string) *unicode.RangeTable {
	for pair := range strings.FieldsSeq(scriptNames) {
		if name, ok := strings.CutPrefix(pair, code+"="); ok {
			return unicode.Scripts[name]
		}
	}
	return nil
}

// setReorder keeps the codes that it knows, and reports whether that is all of them.
func (s *settings) setReorder(list string) bool {
	s.reorder = nil
	for code := range strings.SplitSeq(list, ",") {
		known := code == otherScripts || slices.Contains(groupCodes[:], code) || scriptOf(code) != nil
		if known && !slices.Contains(s.reorder, code) {
			s.reorder = append(s.reorder, code)
		}
	}
	return len(s.reorder) == strings.Count(list, ",")+1
}

// A span is a range of primary weights, without its end.
type span struct{ first, end uint32 }

func (s span) has(weight uint32) bool { return s.first <= weight && weight < s.end }

// spanOf returns the primary weights that a reorder code moves.
func (u *uca) spanOf(w *weigher, code string) span {
	if g := slices.Index(groupCodes[:], code); g >= 0 {
		return span{u.groups[g], u.groups[g+1]}
	}
	found := span{first: math.MaxUint32}
	if code == otherScripts {
		return found
	}
	script := scriptOf(code)
	add := func(first, last, stride rune) {
		for r := first; r <= last; r += stride {
			// Modifier letters sort among the symbols, or with another script.
			if !unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lo) {
				continue
			}
			if weight := w.primary(string(r)); u.groups[letters] <= weight && weight < firstUnassigned {
				found = span{min(found.first, weight), max(found.end, weight+1)}
			}
		}
	}
	for _, r := range script.R16 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	for _, r := range script.R32 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	return found
}

// reordered returns a primary weight with the rank of its group or script in the top byte.
func (u *uca) reordered(weight uint32) uint32 {
	rank := slices.IndexFunc(u.moved, func(s span) bool { return s.has(weight) })
	if rank < 0 {
		if weight < u.groups[letters] {
			return weight // a group that is not named stays in front
		}
		if rank = slices.Index(u.reorder, otherScripts); rank < 0 {
			rank = len(u.reorder)
		}
	}
	return uint32(rank+1)<<24 | weight
}

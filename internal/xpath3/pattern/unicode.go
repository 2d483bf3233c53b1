package pattern

import (
	_ "embed"
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

//go:embed blocks.txt
var blocks string

// categories are those that XML Schema allows. It leaves out the surrogates.
const categories = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn"

// nameStart and nameRest follow XML 1.0, fifth edition.
var (
	nameStart = ranges{
		{':', ':'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}, {0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF},
		{0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
		{0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
	}
	nameRest = ranges{{'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}}
)

// named keeps the classes that have been built. There are only a few hundred names.
var named struct {
	sync.Mutex
	classes map[string]ranges
}

// namedClass returns the normal ranges of a category (Lu), a block (IsThai) or a
// multi-character escape (\w), or nil if there is no such class. They must not be changed.
func namedClass(name string) ranges {
	named.Lock()
	defer named.Unlock()
	class := named.classes[name]
	if class == nil {
		if class = buildClass(name); class == nil {
			return nil
		}
		if named.classes == nil {
			named.classes = map[string]ranges{}
		}
		named.classes[name] = class
	}
	return class
}

func buildClass(name string) ranges {
	switch name {
	case `\s`:
		return ranges{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}
	case `\i`:
		return nameStart
	case `\c`:
		return slices.Concat(nameStart, nameRest).normalize()
	case `\d`:
		return rangesOf(unicode.Nd)
	case `\w`:
		return rangesOf(unicode.P, unicode.Z, unicode.C).complement()
	}
	if block, ok := strings.CutPrefix(name, "Is"); ok {
		return blockRanges(block)
	}
	if slices.Contains(strings.Fields(categories), name) {
		return rangesOf(unicode.Categories[name])
	}
	return nil
}

func blockRanges(name string) (found ranges) {
	for line := range strings.Lines(blocks) {
		if bounds, ok := strings.CutPrefix(line, name+" "); ok {
			hex := strings.Fields(bounds)
			first, _ := strconv.ParseInt(hex[0], 16, 32)
			last, _ := strconv.ParseInt(hex[1], 16, 32)
			found = append(found, charRange{rune(first), rune(last)})
		}
	}
	return found
}

func rangesOf(tables ...*unicode.RangeTable) (all ranges) {
	add := func(first, last, stride rune) {
		if stride == 1 {
			all = append(all, charRange{first, last})
			return
		}
		for c := first; c <= last; c += stride {
			all = append(all, charRange{c, c})
		}
	}
	for _, table := range tables {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return all.normalize()
}

// specialVariants are the case variants that Go's simple foldings and case ranges miss.
var specialVariants = [...][2]rune{
	{'I', 'ı'}, {'i', 'ı'}, {'ß', 'ẞ'}, {0x390, 0x1FD3}, {0x3B0, 0x1FE3}, {'ﬅ', 'ﬆ'},
}

// caseVariants yields the characters that share their lower or their upper case with one in r.
func caseVariants(r charRange) iter.Seq[rune] {
	return func(yield func(rune) bool) {
		cased := unicode.CaseRanges
		cased = cased[sort.Search(len(cased), func(i int) bool { return rune(cased[i].Hi) >= r.first }):]
		for ; len(cased) > 0 && rune(cased[0].Lo) <= r.last; cased = cased[1:] {
			for c := max(r.first, rune(cased[0].Lo)); c <= min(r.last, rune(cased[0].Hi)); c++ {
				for v := unicode.SimpleFold(c); v != c; v = unicode.SimpleFold(v) {
					shared := unicode.ToLower(v) == unicode.ToLower(c) || unicode.ToUpper(v) == unicode.ToUpper(c)
					if shared && !yield(v) {
						return
					}
				}
			}
		}
		for _, pair := range specialVariants {
			for i, c := range pair {
				if r.first <= c && c <= r.last && !yield(pair[1-i]) {
					return
				}
			}
		}
	}
}

func isCaseVariant(a, b rune) bool {
	for v := range caseVariants(charRange{a, a}) {
		if v == b {
			return true
		}
	}
	return false
}

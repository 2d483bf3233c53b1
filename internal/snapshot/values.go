package snapshot

import (
	"hash/maphash"
	"math"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/join"
)

// A valueIndex groups the loaded nodes of one list by value. It leaves out the
// elements whose text is in several pieces, since nested ones would make it
// quadratic in size; a lookup hands those back for the caller to compare.
type valueIndex[V comparable] struct {
	groups   map[V]int32
	ends     []int32 // where each group ends in postings
	postings []index.Posting
	compound []index.Posting
}

func newValueIndex[V comparable](t *tree.Tree, list index.List, value func(string) (V, bool)) valueIndex[V] {
	const skipped = -1
	x := valueIndex[V]{groups: map[V]int32{}}
	all := flatten(list)
	groupOf := make([]int32, len(all))
	for i, p := range all {
		groupOf[i] = skipped
		text, simple := t.SimpleText(p.Node)
		if !simple {
			x.compound = append(x.compound, p)
		} else if v, ok := value(text); ok {
			group, seen := x.groups[v]
			if !seen {
				group = int32(len(x.ends))
				x.groups[v], x.ends = group, append(x.ends, 0)
			}
			groupOf[i] = group
			x.ends[group]++
		}
	}
	total := int32(0)
	for group, count := range x.ends {
		x.ends[group], total = total, total+count
	}
	x.postings = make([]index.Posting, total)
	for i, group := range groupOf {
		if group != skipped {
			x.postings[x.ends[group]] = all[i]
			x.ends[group]++
		}
	}
	return x
}

func (x *valueIndex[V]) lookup(v V) []index.Posting {
	switch group, ok := x.groups[v]; {
	case !ok:
		return nil
	case group == 0:
		return x.postings[:x.ends[0]]
	default:
		return x.postings[x.ends[group-1]:x.ends[group]]
	}
}

// Matches are the result of a lookup by value. Both parts are in document
// order, they share no node, and the caller must not change them.
type Matches struct {
	Sure  []index.Posting // nodes that have the value
	Maybe []index.Posting // nodes that the caller must compare itself
}

func (source *Source) byText() *valueIndex[string] {
	x := source.valued.indexes.Load()
	return x.byText.get(func() valueIndex[string] {
		return newValueIndex(x.base.tree, x.list(), func(text string) (string, bool) { return text, true })
	})
}

func (source *Source) byNumber() *valueIndex[float64] {
	x := source.valued.indexes.Load()
	return x.byNumber.get(func() valueIndex[float64] {
		return newValueIndex(x.base.tree, x.list(), func(text string) (float64, bool) {
			number := funcs.ParseNumber(text)
			return number, !math.IsNaN(number)
		})
	})
}

// WithText finds the nodes whose string-value is text.
func (source *Source) WithText(text string) Matches {
	if x := source.valued.indexes.Load(); x.usesTables(false) && !tree.IsBlank(text) {
		return source.current(x.findInTables(Value{Text: text}), hashText(text))
	}
	x := source.byText()
	return source.current(Matches{x.lookup(text), x.compound}, hashText(text))
}

// WithNumber finds the nodes whose string-value converts to number.
func (source *Source) WithNumber(number float64) Matches {
	if x := source.valued.indexes.Load(); x.usesTables(true) {
		return source.current(x.findInTables(Value{Number: number}), hashNumber(number))
	}
	x := source.byNumber()
	return source.current(Matches{x.lookup(number), x.compound}, hashNumber(number))
}

// BuildValueIndex builds what WithNumber, or else WithText, reads.
func (source *Source) BuildValueIndex(numbers bool) {
	if numbers {
		source.byNumber()
	} else {
		source.byText()
	}
}

// HasValueIndex reports whether WithNumber, or else WithText, will return at once.
func (source *Source) HasValueIndex(numbers bool) bool {
	x := source.valued.indexes.Load()
	return numbers && x.byNumber.built() || !numbers && x.byText.built() || x.usesTables(numbers)
}

// ValueIndexDue notes a need, and reports whether the value index should be built.
func (source *Source) ValueIndexDue(need Need) bool {
	return source.valued.indexes.Load().comparing.due(need, source.valued.count/sparseReads)
}

// loadedKey names a list that held, when loaded, each node of a list that no edit
// has touched. Under a renamed element, nodes change their path but not their name.
func (s *Snapshot) loadedKey(k Key) Key {
	if edited := s.edits.list(k); edited != nil && edited.adopts && k.class == byPath {
		return NameKey(s.nameOf(k))
	}
	return k
}

// current brings a lookup among the loaded nodes up to date.
func (source *Source) current(loaded Matches, hash uint64) Matches {
	s, k := source.snapshot, source.key
	if s.edits == nil {
		return loaded
	}
	m := Matches{Sure: make([]index.Posting, 0, len(loaded.Sure))}
	var doubtful []index.Posting
	for _, p := range loaded.Sure {
		if s.Tree.Untouched(p.Node) {
			m.Sure = append(m.Sure, p)
		} else if s.Tree.Has(p.Node) {
			doubtful = append(doubtful, p)
		}
	}
	for _, p := range loaded.Maybe {
		if s.Tree.Has(p.Node) {
			doubtful = append(doubtful, p)
		}
	}
	for _, h := range [...]uint64{hash, compoundHash} {
		for n := range s.valued(h, s.nameOf(k)) {
			doubtful = append(doubtful, s.Posting(n))
		}
	}
	slices.SortFunc(doubtful, func(a, b index.Posting) int { return s.Order.Compare(a.Label, b.Label) })
	doubtful = slices.Compact(doubtful)

	// A rename takes a node, and all the nodes under it, off their lists.
	members := source.List().Cursor(s.Order)
	m.Sure = join.Intersection(m.Sure[:0], index.Sorted(m.Sure).Cursor(s.Order), members)
	doubtful = join.Intersection(doubtful[:0], index.Sorted(doubtful).Cursor(s.Order), members)
	m.Maybe = join.Difference(doubtful[:0], index.Sorted(doubtful).Cursor(s.Order), index.Sorted(m.Sure).Cursor(s.Order))
	return m
}

// anyName stands for the names of a list that has several.
const anyName = -1

func (s *Snapshot) nameOf(k Key) int32 {
	switch k.class {
	case byName:
		return k.id
	case byPath:
		return s.Summary().Entries()[k.id].Name
	}
	return anyName
}

var hashSeed = maphash.MakeSeed()

// compoundHash files the edited elements whose text is in several pieces.
const compoundHash = 0

func hashText(text string) uint64 { return maphash.String(hashSeed, text) }

func hashNumber(number float64) uint64 { return maphash.Comparable(hashSeed, number) }

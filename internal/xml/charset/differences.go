package charset

import (
	"cmp"
	"io"
	"sort"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

//go:generate go run generate.go

// differences turn a codec of x/text, which has the web's tables, into a standard.
type differences struct {
	read    []run  // what the codec reads otherwise or not at all
	unsafe  []span // the codec's output that must not be written, in order
	written []run  // for characters that the codec has no safe bytes for, in their order

	once  sync.Once
	index *corrections
}

// A run is consecutive characters whose bytes differ only by counting up the last.
// In an encoding that shifts, the bytes start with their escape.
type run struct {
	bytes string
	first rune
	count int32
}

func (r run) bytesAt(i int32) string {
	bytes := []byte(r.bytes)
	bytes[len(bytes)-1] += byte(i)
	return view(bytes)
}

// A span is the byte sequences that sort from first to last.
type span struct{ first, last string }

// Uncorrect returns text that e has decoded as the web's tables would have given it.
func (e Encoding) Uncorrect(decoded io.Reader) io.Reader {
	onTheWeb := map[rune]rune{}
	for _, r := range e.differences.read {
		for i := range r.count {
			text, _ := e.codec.NewDecoder().String(r.bytesAt(i))
			if web, _ := utf8.DecodeRuneInString(text); web != utf8.RuneError && web >= utf8.RuneSelf {
				onTheWeb[r.first+i] = web
			}
		}
	}
	return transform.NewReader(decoded, runes.Map(func(r rune) rune { return cmp.Or(onTheWeb[r], r) }))
}

func (d *differences) isUnsafe(bytes string) bool {
	i := sort.Search(len(d.unsafe), func(i int) bool { return d.unsafe[i].last >= bytes })
	return i < len(d.unsafe) && d.unsafe[i].first <= bytes
}

// addedBytes returns the standard's bytes for r where the codec has no safe ones, or "".
func (d *differences) addedBytes(r rune) string {
	i := sort.Search(len(d.written), func(i int) bool { return d.written[i].first+d.written[i].count > r })
	if i == len(d.written) || r < d.written[i].first {
		return ""
	}
	return d.written[i].bytesAt(r - d.written[i].first)
}

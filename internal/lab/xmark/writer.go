package xmark

import (
	"io"
	"math/rand/v2"
	"strconv"
)

// flushSize makes the cost of a write negligible.
const flushSize = 64 << 10

// A writer draws random values and writes them as markup, a tag to a line as
// XMark does. It draws only integers, since floating point differs by platform.
// Nothing that it is given needs escaping.
type writer struct {
	out    io.Writer
	buffer []byte
	err    error
	random *rand.Rand
}

func newWriter(out io.Writer, seed uint64) *writer {
	return &writer{out: out, buffer: make([]byte, 0, 2*flushSize), random: rand.New(rand.NewPCG(seed, 0))}
}

func (w *writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
}

func (w *writer) between(low, high int) int { return low + w.random.IntN(high-low+1) }
func (w *writer) chance(percent int) bool   { return w.random.IntN(100) < percent }
func (w *writer) pick(list []string) string { return list[w.random.IntN(len(list))] }

// skewed is at most high, and a quarter of that on average.
func (w *writer) skewed(high int) int { return w.between(0, w.between(0, high)) }

// geometric gives a count from 0, whose mean is given in hundredths.
func (w *writer) geometric(hundredths int) (count int) {
	for w.random.IntN(hundredths+100) < hundredths {
		count++
	}
	return count
}

func (w *writer) put(parts ...string) {
	for _, part := range parts {
		w.buffer = append(w.buffer, part...)
	}
}

func (w *writer) start(tag string) { w.put("<", tag, ">") }
func (w *writer) open(tag string)  { w.put("<", tag, ">\n") }
func (w *writer) close(tag string) { w.put("</", tag, ">\n") }

// list writes an element of count records, and stops early if a write fails.
func (w *writer) list(tag string, count uint64, record func(i uint64)) {
	w.open(tag)
	for i := uint64(0); i < count && w.err == nil; i++ {
		if record(i); len(w.buffer) >= flushSize {
			w.flush()
		}
	}
	w.close(tag)
}

func (w *writer) leaf(tag string, text ...string) {
	w.start(tag)
	w.put(text...)
	w.close(tag)
}

func (w *writer) idAttribute(name, kind string, id uint64) {
	w.put(" ", name, `="`, kind)
	w.buffer = append(strconv.AppendUint(w.buffer, id, 10), '"')
}

func (w *writer) openRecord(kind string, id uint64) {
	w.put("<", kind)
	w.idAttribute("id", kind, id)
	w.put(">\n")
}

// reference writes an empty element that names one of count records of a kind.
func (w *writer) reference(tag, kind string, count uint64) {
	w.put("<", tag)
	w.idAttribute(kind, kind, w.random.Uint64N(count))
	w.put("/>\n")
}

// number pads n with a zero to a width of 1 or 2.
func (w *writer) number(n, width int) {
	if width == 2 && n < 10 {
		w.put("0")
	}
	w.buffer = strconv.AppendInt(w.buffer, int64(n), 10)
}

func (w *writer) cents(n int) {
	w.number(n/100, 1)
	w.put(".")
	w.number(n%100, 2)
}

func (w *writer) integer(tag string, n int) {
	w.start(tag)
	w.number(n, 1)
	w.close(tag)
}

func (w *writer) money(tag string, cents int) {
	w.start(tag)
	w.cents(cents)
	w.close(tag)
}

func (w *writer) date(tag string) {
	w.fields(tag, "/", w.between(1, 12), w.between(1, 28), w.between(1998, 2001))
}

func (w *writer) time() {
	w.fields("time", ":", w.between(0, 23), w.between(0, 59), w.between(0, 59))
}

func (w *writer) fields(tag, separator string, numbers ...int) {
	w.start(tag)
	for i, n := range numbers {
		if i > 0 {
			w.put(separator)
		}
		w.number(n, 2)
	}
	w.close(tag)
}

// digits writes a pattern with a random digit for each #.
func (w *writer) digits(tag, pattern string) {
	w.start(tag)
	for _, c := range []byte(pattern) {
		if c == '#' {
			c = byte(w.between('0', '9'))
		}
		w.buffer = append(w.buffer, c)
	}
	w.close(tag)
}

// someOf writes about half of the options.
func (w *writer) someOf(tag string, options []string) {
	w.start(tag)
	separator := ""
	for _, option := range options {
		if w.chance(50) {
			w.put(separator, option)
			separator = ", "
		}
	}
	w.close(tag)
}

package types

import (
	"iter"
	"strconv"
	"sync"
	"time"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/collation"
)

// A Context is what operations and functions run in. It belongs to one goroutine of an
// evaluation. Long loops spend on its meter, and what is allocated is charged to it.
type Context struct {
	budget.Meter
	*Static
	*Dynamic
	Evaluator Evaluator
	Depth     int // see Descend

	text []byte // the block in which short strings are built
}

// Static is the part of the static context that matters when an expression runs.
type Static struct {
	// Namespaces binds prefixes. The empty one gives the namespace of elements and types.
	Namespaces map[string]string
	BaseURI    string // absolute, or empty if there is none
	Collation  *collation.Collation
	// DecimalFormats has for each expanded name, the zero one being the default, the
	// properties that differ from the standard's.
	DecimalFormats map[QName]map[string]string
	// Functions are the caller's own.
	Functions map[FunctionName]*Function
	// Compatible asks for XPath 1.0 compatibility mode.
	Compatible bool
}

// A FunctionName is an expanded name and an arity.
type FunctionName struct {
	Name  QName
	Arity int
}

// Dynamic is the dynamic context but for the focus and the variables. The goroutines of an
// evaluation share it.
type Dynamic struct {
	Sources
	// Now is the current time, and its offset from UTC the implicit timezone.
	Now time.Time
	// Zone is that offset, in minutes.
	Zone int

	// Known has what has been read, by a key of the reader's choosing, so that asking again
	// gives the same.
	Known struct {
		sync.Mutex
		Values map[string]Sequence
	}
}

// Sources are all that an evaluation can reach outside itself. Any may be nil. A URI is absolute,
// unless there is no base URI to make it so. An evaluation calls Load, Read and Collection
// one at a time, and each at most once for a URI.
type Sources struct {
	// Documents are the caller's own, by URI. Those come before Load.
	Documents map[string]*xdm.Document
	// Load parses the document at a URI. If that has no Origin it is given one, so it must then be
	// new: a document that anyone else has, or will be given, must come with its Origin set.
	Load func(uri string) (*xdm.Document, error)
	// Read returns the resource at a URI.
	Read func(uri string) (Resource, error)
	// Collection returns the collection at a URI, which is empty for the default one.
	Collection func(uri string) (Collection, error)
	// Stream makes a pass over the default collection, for a plan that asks for that. It yields some
	// documents at a time, in document order.
	Stream iter.Seq2[Sequence, error]
	// Environment has the environment variables.
	Environment map[string]string
	// Trace is told what fn:trace is given.
	Trace func(label string, value Sequence)
}

// A Resource is some bytes, which must never change, and what is known of them from outside.
type Resource struct {
	Content             []byte
	Encoding, MediaType string
}

// A Collection is some items, and their URIs in the same order. An item has none if its URI is
// empty or missing. A URI past the last item stands for the document that doc() gives for it,
// which is loaded only if it is wanted. No document here is given an Origin.
type Collection struct {
	Items Sequence
	URIs  []string
}

// An Evaluator does what only the engine can do quickly.
type Evaluator interface {
	// TypedValues atomizes a list of nodes from their column, and reports whether it could.
	TypedValues(nodes Sequence) (Sequence, bool)
	// Numbers is TypedValues, and casts each to xs:double.
	Numbers(nodes Sequence) (Sequence, bool)
	// CallEach calls a function of one argument for each item, in batches if it can. It gives
	// yield each item's place and result in order.
	CallEach(f *Function, items Sequence, yield func(place int, result Sequence))
}

// Each yields the items of s, and spends on the meter for each.
func (c *Context) Each(s Sequence) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for i := range s.Len() {
			if c.Spend(2); !yield(s.At(i)) {
				return
			}
		}
	}
}

// Short strings are built side by side in blocks, which saves an allocation for each. A block
// is never reused, so the strings last.
const (
	minTextBlock = 1 << 8
	maxTextBlock = 1 << 14
	shortText    = 1 << 10
)

// Buffer returns an empty buffer with room for a string of that size, and charges for it.
// Nothing else may build a string until [Context.Finish] has taken it. It may be outgrown.
func (c *Context) Buffer(size int) []byte {
	c.Charge(int64(size))
	if size > shortText {
		return make([]byte, 0, size)
	}
	if size > cap(c.text)-len(c.text) {
		c.text = make([]byte, 0, min(max(2*cap(c.text), 2*size, minTextBlock), maxTextBlock))
	}
	return c.text[len(c.text):]
}

// Finish returns the text in the latest buffer.
func (c *Context) Finish(buffer []byte) string {
	if len(buffer) > 0 && len(c.text) < cap(c.text) && &buffer[0] == &c.text[:len(c.text)+1][len(c.text)] {
		c.text = c.text[:len(c.text)+len(buffer)]
	}
	return textbuf.View(buffer)
}

// NewString returns the xs:string of a text that a function has just made, and charges for it.
func (c *Context) NewString(s string) Sequence {
	c.Charge(int64(len(s)))
	c.Read(len(s))
	return String(s).Sequence()
}

// StringValue is fn:string.
func (c *Context) StringValue(item Item) string {
	switch t := item.Type(); {
	case t <= AnyURIType:
		return item.Text()
	case t == NodeType:
		return c.NodeText(item.Node())
	case t.IsFunction():
		Raise("FOTY0014", "%s has no string value; serialize() can write it out", item.Describe())
	}
	if n, ok := item.Int64(); ok {
		digits := strconv.AppendInt(make([]byte, 0, 20), n, 10)
		return c.Finish(append(c.Buffer(len(digits)), digits...))
	}
	s := item.String()
	c.Charge(int64(len(s)))
	c.Spend(4 + len(s)/4)
	return s
}

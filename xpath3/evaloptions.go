package xpath3

import (
	"context"
	"errors"
	"io/fs"
	"sync"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An EvalOption changes one evaluation. It may be used for any number of them.
type EvalOption func(*evalConfig)

type evalConfig struct {
	eval.Input
	ctx         context.Context //nolint:containedctx // It lives as long as the call.
	static      *types.Static
	files       *files
	collections map[string]func() (types.Collection, error)
	query       *Query
	memories    *mapped.Set
	callsBack   bool // some option will use those while the evaluation runs
	err         error
}

// Var gives the variable $name a value. If a name is given twice, the later value counts.
//
//	nil                          the empty sequence
//	string, bool, []byte         xs:string, xs:boolean, xs:base64Binary
//	any integer, *big.Int        xs:integer
//	float64, float32             xs:double, xs:float
//	*big.Rat                     xs:decimal
//	json.Number                  what its text is as a literal, so 0.10 stays exact
//	time.Time, time.Duration     xs:dateTime, xs:dayTimeDuration
//	xtwig.Node, *xtwig.Document  a node, of any document
//	xtwig.Value, Item, Sequence  what it holds
//	a slice                      a sequence; inside a slice or a map, an array, as in JSON
//	a map                        a map, in the order of its keys
//	any other pointer            what it points to
func Var(name string, value any) EvalOption {
	converted, err := fromGo(value, asSequence)
	return func(c *evalConfig) {
		if err != nil {
			c.err = types.NewError("XPTY0004", "the variable $%s cannot be used: %v", name, err)
		} else if expanded, ok := resolve(name, "", c.static.Namespaces); ok {
			put(&c.Variables, expanded.Expanded(), converted.value)
			c.memories = c.memories.With(converted.memories)
		}
	}
}

// MaxMemory limits the memory that one evaluation works in, in bytes. The default, which 0 or less
// also gives, is 1 GiB, or 8 times the size of the documents that it is given if that is more.
func MaxMemory(bytes int64) EvalOption { return func(c *evalConfig) { c.MaxMemory = bytes } }

// WithFS lets doc(), json-doc() and unparsed-text() read the files of fsys, by their paths or by
// file: URIs that start at its top. collection() of a folder gives the .xml files in it, at any depth.
func WithFS(fsys fs.FS, opts ...xtwig.LoadOption) EvalOption {
	return func(c *evalConfig) { c.files = &files{c.ctx, fsys, opts} }
}

// WithDocument makes doc(uri) give a document.
func WithDocument(uri string, doc *xtwig.Document) EvalOption {
	return func(c *evalConfig) {
		if put(&c.Sources.Documents, uri, bridge.Document(doc)); doc != nil {
			c.memories = c.memories.With(mapped.SetOf(bridge.Document(doc).Tree().Memory()))
		}
	}
}

// WithCollection makes collection(uri) give some items, such as a []*xtwig.Document, or any other
// value that [Var] takes. The empty URI is that of collection() with no argument.
//
// It takes a *store.Store too. As collection() with no argument, that opens only the documents
// that have the names and values which the query asks for.
func WithCollection(uri string, items any) EvalOption {
	if s, ok := items.(searchable); ok {
		return func(c *evalConfig) {
			c.callsBack = true
			put(&c.collections, uri, sync.OnceValues(func() (types.Collection, error) { return c.search(s, uri) }))
		}
	}
	converted, err := fromGo(items, asSequence)
	return func(c *evalConfig) {
		put(&c.collections, uri, func() (types.Collection, error) { return types.Collection{Items: converted.value}, nil })
		if c.memories = c.memories.With(converted.memories); err != nil {
			c.err = types.NewError("XPTY0004", "the collection %q cannot be used: %v", uri, err)
		}
	}
}

// A searchable is a store, which this package does not link.
type searchable interface {
	Collection(expr string, variables map[string]string) ([]*xtwig.Document, error)
}

func (c *evalConfig) search(s searchable, uri string) (types.Collection, error) {
	expr, variables := "", map[string]string{}
	if uri == "" && c.query.isPlain {
		expr = c.query.text
	}
	for name, value := range c.Variables {
		if name.URI == "" && value.IsOne() && value.Type() == types.StringType {
			variables[name.Local] = value.Item().Text()
		}
	}
	docs, err := s.Collection(expr, variables)
	if err != nil {
		return types.Collection{}, err
	}
	roots, err := fromGo(docs, asSequence)
	c.memories.With(roots.memories)
	return types.Collection{Items: roots.value}, err
}

// WithEnvironment gives environment-variable() its values.
func WithEnvironment(variables map[string]string) EvalOption {
	return func(c *evalConfig) { c.Sources.Environment = variables }
}

// WithTime gives current-dateTime() its value, whose offset is also the timezone of dates and
// times that have none. The default is the present, in UTC.
func WithTime(now time.Time) EvalOption { return func(c *evalConfig) { c.Now = now } }

// WithTrace has a function told of each call of trace(), which otherwise reports to nobody.
func WithTrace(report func(label string, value Sequence)) EvalOption {
	return func(c *evalConfig) {
		if c.Sources.Trace = nil; report != nil {
			c.callsBack = true
			c.Sources.Trace = func(label string, value types.Sequence) { report(c.memories.Own(label), Sequence{value, c.memories}) }
		}
	}
}

func (c *evalConfig) finish() eval.Input {
	if c.files != nil {
		c.Sources.Load, c.Sources.Read = c.files.load, c.files.read
	}
	if c.files != nil || c.collections != nil {
		c.Sources.Collection = c.collection
	}
	return c.Input
}

func (c *evalConfig) collection(uri string) (types.Collection, error) {
	for name, given := range c.collections {
		if name == uri || name != "" && fn.Resolve(name, c.static.BaseURI) == uri {
			return given()
		}
	}
	if c.files == nil || uri == "" {
		return types.Collection{}, errors.New("the caller has provided none")
	}
	return c.files.list(uri)
}

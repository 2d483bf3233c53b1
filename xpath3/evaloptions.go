package xpath3

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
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
	collections map[string]types.Collection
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
			put(&c.Variables, expanded.Expanded(), converted)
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
	return func(c *evalConfig) { put(&c.Sources.Documents, uri, bridge.Document(doc)) }
}

// WithCollection makes collection(uri) give some items, such as a []*xtwig.Document, or any other
// value that [Var] takes. The empty URI is that of collection() with no argument.
func WithCollection(uri string, items any) EvalOption {
	converted, err := fromGo(items, asSequence)
	return func(c *evalConfig) {
		if put(&c.collections, uri, types.Collection{Items: converted}); err != nil {
			c.err = types.NewError("XPTY0004", "the collection %q cannot be used: %v", uri, err)
		}
	}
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
			c.Sources.Trace = func(label string, value types.Sequence) { report(label, Sequence{value}) }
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
			return given, nil
		}
	}
	if c.files == nil || uri == "" {
		return types.Collection{}, errors.New("the caller has provided none")
	}
	return c.files.list(uri)
}

package xtwig

import (
	"cmp"
	"io"
	"iter"

	"github.com/xtwig/xtwig/internal/record"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

// Records reads a document of any size, and gives each element with that name as
// a small document of its own. A record keeps its ancestors' namespaces and its
// true line numbers; a match inside a record is not given again. Memory follows
// the largest record, and the size limit applies to each.
//
// The name is as written, such as "page" or "atom:entry"; "*:entry" matches any
// prefix or none. A fault ends the iteration with an error, after the good records.
func Records(r io.Reader, name string, opts ...LoadOption) iter.Seq2[*Document, error] {
	return func(yield func(*Document, error) bool) {
		c := xdm.Configure(opts)
		match, err := record.Matcher(append([]string{name}, c.RecordNames...))
		if err = cmp.Or(err, c.Err); err != nil {
			yield(nil, err)
			return
		}
		split := tree.Split{Match: match, Ancestors: c.RecordAncestors}
		for doc, err := range tree.Records(r, c.XML, split, func(t *tree.Tree) (*Document, error) { return label(t, c) }) {
			if !yield(doc, publicError(err)) {
				return
			}
		}
	}
}

// WithRecordNames makes [Records] give the elements with these names too.
func WithRecordNames(names ...string) LoadOption {
	return func(c *loadConfig) { c.RecordNames = append(c.RecordNames, names...) }
}

// WithRecordAncestors gives each record of [Records] its ancestors and their attributes, so
// that ../@id, ancestor::delete, lang() and [Node.Parent] are right. Only steps up see them:
// the root node's one child is still the record's element. An ancestor holds nothing but the
// way to that, since a stream cannot know the rest.
func WithRecordAncestors() LoadOption { return func(c *loadConfig) { c.RecordAncestors = true } }

// AllowSeveralRoots lets [Records] read documents laid end to end, each with its own
// declaration and DTD but all in one encoding, and logs that have no root element.
func AllowSeveralRoots() LoadOption { return func(c *loadConfig) { c.XML.SeveralRoots = true } }

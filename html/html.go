// Package html loads web pages as xtwig documents.
//
//	doc, err := html.Load(response.Body)
//	links, err := doc.Root().Eval("//a/@href")
//
// A page is read as a browser reads it, but nothing is dropped in silence: noscript holds
// elements, and rows with no table stay rows. Names are in lower case and in no namespace, but
// for the capitals of SVG and MathML. To write a prefixed one such as o:p, give
// [xtwig.WithDocumentPrefixes]. The attribute id is an ID, and nodes have no line numbers.
//
// [xtwig.Document.WriteTo] writes an edited page as HTML, changed only where it was edited.
// A fragment that is inserted may be XML or HTML. [xtwig.AsHTML] writes one node as HTML.
package html

import (
	"errors"
	"io"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/abandon"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/html"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Load reads a page, in the encoding that it declares or seems to have. Give the charset of an
// HTTP header with [xtwig.WithEncoding]. [xtwig.WithWarnings] hears of what cannot be kept, such
// as a repeated attribute, and later of edited elements that HTML would nest otherwise. The
// options for the scheme, the size limit and the context apply too.
func Load(r io.Reader, opts ...xtwig.LoadOption) (*xtwig.Document, error) {
	c := xdm.Configure(opts)
	if r == nil {
		c.Err = errors.New("html: the reader is nil")
	}
	if c.Err != nil {
		return nil, c.Err
	}
	doc, err := abandon.Do(c.XML.Context, func() (*xdm.Document, error) {
		source, err := scan.ReadAll(r, c.XML)
		if err != nil {
			return nil, err
		}
		t, err := html.Parse(source, c.XML)
		if err != nil {
			return nil, err
		}
		return xdm.NewDocument(t, c.Scheme, c.Tuning)
	})
	return bridge.PublicDocument(doc), bridge.PublicError(err)
}

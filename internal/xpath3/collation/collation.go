// Package collation compares strings, and finds one in another, by the collations
// of XPath 3.1: code points, ASCII without case, and the Unicode Collation Algorithm.
package collation

import (
	"fmt"
	"strings"
	"sync"
)

// Codepoint is the URI of the collation that compares code points.
const Codepoint = "http://www.w3.org/2005/xpath-functions/collation/codepoint"

const (
	htmlCaseless  = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive"
	suiteCaseless = "http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind"
	ucaFamily     = "http://www.w3.org/2013/collation/UCA"
)

// A Collation is an order of strings. It is safe for concurrent use.
// A nil *Collation is the codepoint collation.
type Collation struct {
	uri string
	uca *uca // nil if the collation only ignores the case of ASCII letters
}

// maxCached bounds the cache, because a query can compute any number of URIs.
const maxCached = 64

var cache struct {
	sync.RWMutex
	byURI map[string]*Collation
}

// Lookup returns the collation that an absolute URI names.
func Lookup(uri string) (*Collation, error) {
	if uri == Codepoint {
		return nil, nil
	}
	cache.RLock()
	c := cache.byURI[uri]
	cache.RUnlock()
	if c != nil {
		return c, nil
	}
	c, err := newCollation(strings.Clone(uri)) // the caller's text may be scratch
	if err != nil {
		return nil, fmt.Errorf("the collation %q is not supported: %w", uri, err)
	}
	cache.Lock()
	defer cache.Unlock()
	if cache.byURI == nil || len(cache.byURI) == maxCached {
		cache.byURI = map[string]*Collation{}
	}
	cache.byURI[c.uri] = c
	return c, nil
}

func newCollation(uri string) (*Collation, error) {
	if uri == htmlCaseless || uri == suiteCaseless {
		return &Collation{uri: uri}, nil
	}
	family, query, _ := strings.Cut(uri, "?")
	if family != ucaFamily {
		return nil, fmt.Errorf("use %s, %s or %s", Codepoint, htmlCaseless, ucaFamily)
	}
	settings, err := parseSettings(query)
	if err != nil {
		return nil, err
	}
	return &Collation{uri, newUCA(settings)}, nil
}

// URI returns the name by which c was looked up.
func (c *Collation) URI() string {
	if c == nil {
		return Codepoint
	}
	return c.uri
}

// Compare returns -1, 0 or 1 as a sorts before, with or after b.
func (c *Collation) Compare(a, b string) int {
	switch {
	case c == nil:
		return strings.Compare(a, b) // UTF-8 sorts as its code points do
	case c.uca == nil:
		return compareCaseless(a, b)
	}
	return c.uca.compare(a, b)
}

// Key returns a string whose bytes compare as s collates. It may be s itself.
func (c *Collation) Key(s string) string {
	switch {
	case c == nil:
		return s
	case c.uca == nil:
		return lowerASCII(s)
	}
	return c.uca.key(s)
}

package cli

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// missingPrefixes are those that a search leaves to its documents, and none has declared so far.
// A document that lacks one just does not match; only if all do is it taken for a slip.
type missingPrefixes struct {
	mu      sync.Mutex
	uses    []prefixUse
	noneYet bool // no document has been seen
	isEmpty atomic.Bool
}

type prefixUse struct {
	prefix, expr string
	offset       int
}

// otherDocuments are the functions whose nodes have prefixes of their own.
var otherDocuments = []string{"doc", "collection", "parse-xml", "parse-xml-fragment", "json-to-xml", "analyze-string"}

func (f *exprFlags) missingPrefixes(queries []*lang.Query) *missingPrefixes {
	m, leaves := &missingPrefixes{noneYet: true}, f.documents != nil
	for _, q := range queries {
		if q.Version() == lang.XPath1 && !strings.Contains(strings.ReplaceAll(q.Text, "::", ""), ":") {
			continue // which spares the usual query a second parser
		}
		tree, source := q.Syntax()
		syntax.Inspect(tree, func(e syntax.Expr) bool {
			switch e := e.(type) {
			case *syntax.Step:
				prefix := e.Name.Prefix
				if _, isBound := f.Load.Namespaces[prefix]; !isBound && prefix != "" && prefix != "*" && prefix != "xml" && (prefix != "fn" || q.Version() == lang.XPath1) {
					m.uses = append(m.uses, prefixUse{prefix, source, e.Offset()})
				}
			case *syntax.Call:
				leaves = leaves || slices.Contains(otherDocuments, e.Name.Local) && len(e.Args) > 0
			}
			return true
		})
	}
	if leaves {
		m.uses = nil
	}
	return m
}

func (m *missingPrefixes) see(doc *xtwig.Document) {
	if m.isEmpty.Load() {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.uses = slices.DeleteFunc(m.uses, func(use prefixUse) bool {
		return slices.ContainsFunc(bridge.Document(doc).Tree().Prefixes(), func(b tree.Binding) bool { return b.Prefix == use.prefix })
	})
	m.noneYet = false
	m.isEmpty.Store(len(m.uses) == 0)
}

// unboundPrefix returns the error for the first prefix that is still missing, or nil.
func (s *search) unboundPrefix(where string) error { return s.locate(s.prefixes.fault(where)) }

func (m *missingPrefixes) fault(where string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.noneYet || len(m.uses) == 0 {
		return nil
	}
	use := m.uses[0]
	message := fmt.Sprintf("the namespace prefix %q is not bound, here or in %s", use.prefix, where)
	return &lang.Error{Expr: use.expr, ExprError: &xtwig.ExprError{Code: parser.UnboundPrefix, Offset: use.offset, Message: message}}
}

func (m *missingPrefixes) missing() (prefixes []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, use := range m.uses {
		prefixes = append(prefixes, use.prefix)
	}
	return prefixes
}

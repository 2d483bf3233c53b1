package cli

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/tree"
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

func (f *queryFlags) missingPrefixes(expr string) *missingPrefixes {
	m := &missingPrefixes{noneYet: true}
	exprs := []string{expr}
	for _, field := range f.fields {
		exprs = append(exprs, field.expr)
	}
	for _, expr := range exprs {
		ast, _ := parser.Parse(expr) // it has been compiled
		eachStep(ast, func(s parser.Step) {
			prefix := s.Test.Prefix
			if _, isBound := f.load.Namespaces[prefix]; !isBound && prefix != "" && prefix != "*" && prefix != "xml" {
				m.uses = append(m.uses, prefixUse{prefix, expr, s.Offset})
			}
		})
	}
	return m
}

func eachStep(e parser.Expr, visit func(parser.Step)) {
	var parts []parser.Expr
	switch e := e.(type) {
	case *parser.Chain:
		parts = e.Operands
	case *parser.Negation:
		parts = []parser.Expr{e.Operand}
	case *parser.Call:
		parts = e.Args
	case *parser.Filter:
		parts = append([]parser.Expr{e.Primary}, e.Predicates...)
	case *parser.Path:
		eachStep(e.Start, visit)
		for _, s := range e.Steps {
			visit(s)
			parts = append(parts, s.Predicates...)
		}
	}
	for _, part := range parts {
		eachStep(part, visit)
	}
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
func (s *search) unboundPrefix(where string) error {
	m := s.prefixes
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.noneYet || len(m.uses) == 0 {
		return nil
	}
	use := m.uses[0]
	message := fmt.Sprintf("the namespace prefix %q is not bound, here or in %s", use.prefix, where)
	return s.locate(use.expr, &xtwig.ExprError{Code: parser.UnboundPrefix, Offset: use.offset, Message: message})
}

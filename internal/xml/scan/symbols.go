package scan

import (
	"cmp"
	"maps"
	"strings"
)

// A symbol is a name as written, with all that the scanner has learnt about it,
// so that each later use costs one look-up.
type symbol struct {
	qualified, local string
	prefix           *binding // nil until the name is first used in a tag
	declares         *binding // for xmlns and xmlns:p, the prefix being declared
	attlist          *Attlist // as an element's name
	lastTag          uint64   // the start tag that last had it as an attribute's name

	// The handler's numbers for it as an element, an attribute and a target, plus 1.
	numbers [3]int32
	uris    [2]string // under which the first two hold
}

// A binding is a prefix and the namespace that it has at present; "" is none.
type binding struct{ prefix, uri string }

// A shadowedBinding is what to restore when an element ends.
type shadowedBinding struct {
	binding *binding
	uri     string
}

func (s *shadowedBinding) swap() { s.uri, s.binding.uri = s.binding.uri, s.uri }

func (s *Scanner) bind(b *binding, uri string) {
	s.shadowed = append(s.shadowed, shadowedBinding{b, b.uri})
	b.uri = uri
}

// restoreBindings undoes all but the first so many bindings.
func (s *Scanner) restoreBindings(keep int) {
	for ; len(s.shadowed) > keep; s.shadowed = s.shadowed[:len(s.shadowed)-1] {
		s.shadowed[len(s.shadowed)-1].swap()
	}
}

type symbolTable struct {
	// slots holds each name at or just after its hash. Names that find no room
	// there, perhaps crafted to collide, go in overflow, whose hash is seeded.
	slots    []*symbol
	overflow map[string]*symbol
	count    int
	spare    []symbol // allocated in groups
	bindings map[string]*binding
}

// probes is how many slots a name may be in.
const probes = 4

func (t *symbolTable) init(inputSize int) {
	slots := 64
	for slots < 4096 && slots < inputSize/128 {
		slots *= 2
	}
	t.slots, t.bindings = make([]*symbol, slots+probes-1), map[string]*binding{}
}

func (t *symbolTable) intern(name string, hash uint32) *symbol {
	first := int(hash*0x9E3779B1>>20) & (len(t.slots) - probes)
	if sym := t.slots[first]; sym != nil && sym.qualified == name {
		return sym
	}
	for i, sym := range t.slots[first : first+probes] {
		if sym == nil {
			sym = t.add(name)
			t.slots[first+i] = sym
		}
		if sym.qualified == name {
			return sym
		}
	}
	sym := t.overflow[name]
	if sym == nil {
		if sym = t.add(name); t.overflow == nil {
			t.overflow = map[string]*symbol{}
		}
		t.overflow[sym.qualified] = sym
	}
	return sym
}

func (t *symbolTable) add(name string) *symbol {
	if len(t.spare) == 0 {
		t.spare = make([]symbol, 4)
	}
	sym := &t.spare[0]
	t.spare, t.count = t.spare[1:], t.count+1
	sym.qualified = strings.Clone(name) // a stream reuses its window
	sym.local = sym.qualified
	return sym
}

// prepare splits a name at its first use in a tag.
func (s *Scanner) prepare(sym *symbol, offset int) *fault {
	prefix, local, ok := SplitName(sym.qualified)
	if !ok {
		return malformed(offset, "%s is not a legal qualified name", sym.qualified)
	}
	sym.prefix, sym.local = s.binding(prefix), local
	if declared, ok := DeclaredPrefix(sym.qualified); ok {
		sym.declares = s.binding(declared)
	}
	sym.attlist = s.DTD.Attlist(sym.qualified)
	return nil
}

func (s *Scanner) binding(prefix string) *binding {
	b := s.symbols.bindings[prefix]
	if b == nil {
		b = &binding{prefix: prefix}
		if prefix == "xml" {
			b.uri = XMLNamespace
		} else if s.fragment != nil {
			b.uri = s.fragment.Resolve(prefix)
		}
		s.symbols.bindings[prefix] = b
	}
	return b
}

// mostAssumed bounds the undeclared prefixes, since every later record of a stream has them all.
const mostAssumed = 256

// assume binds the undeclared prefix of a name for the rest of the input, if that is allowed.
func (s *Scanner) assume(sym *symbol, offset int) *fault {
	b := sym.prefix
	f := faultf(UnboundPrefix, offset, "the prefix %s of %s is not declared", b.prefix, sym.qualified)
	given := s.options.Undeclared[b.prefix]
	uri := cmp.Or(given, b.prefix)
	switch {
	case s.options.Undeclared == nil || BindingFault(b.prefix, uri) != "":
		return f
	case len(s.Assumed) == mostAssumed:
		return faultf(Limit, offset, "more prefixes are undeclared than the limit of %d", mostAssumed)
	case given == "" && s.options.Warn != nil && s.options.cancelled() == nil:
		if s.base != 0 {
			f.offset = s.Anchor(s.base)
		}
		s.options.Warn(f.at(s.placeOf(f.offset)))
	}
	b.uri, s.Assumed = uri, append(s.Assumed, Binding{b.prefix, uri})
	return nil
}

// Names returns how many names the scanner remembers.
func (s *Scanner) Names() int { return s.symbols.count }

// ForgetNames frees them, and the Handler's numbers for them. A Handler may call it only from End.
func (s *Scanner) ForgetNames() {
	clear(s.symbols.slots)
	s.symbols.overflow, s.symbols.count = nil, 0
	maps.DeleteFunc(s.symbols.bindings, func(prefix string, b *binding) bool { return prefix != "" && b.uri == "" })
}

// nameID returns the handler's number for sym as a name of that kind in that namespace.
func (s *Scanner) nameID(sym *symbol, kind Kind, uri string) int32 {
	i := kind / 2 // Element 1, Attribute 2, ProcInst 5
	if sym.numbers[i] == 0 || kind != ProcInst && sym.uris[i] != uri {
		name := Name{Kind: kind, Local: sym.local, URI: uri, Qualified: sym.qualified}
		if kind != ProcInst {
			name.Prefix, sym.uris[i] = sym.prefix.prefix, uri
		}
		sym.numbers[i] = s.handler.Name(name) + 1
	}
	return sym.numbers[i] - 1
}

// DeclaredPrefix reports whether an attribute of this name is a namespace
// declaration, and of which prefix.
func DeclaredPrefix(qualified string) (prefix string, ok bool) {
	if qualified == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(qualified, "xmlns:")
}

// DeclaringName is the reverse of DeclaredPrefix.
func DeclaringName(prefix string) string {
	if prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + prefix
}

// BindingFault says why prefix cannot be bound to uri, or returns "" if it can.
func BindingFault(prefix, uri string) string {
	switch {
	case prefix == "xmlns" || uri == xmlnsNamespace:
		return "the prefix xmlns and its namespace cannot be declared"
	case (prefix == "xml") != (uri == XMLNamespace):
		return "the prefix xml and " + XMLNamespace + " can be bound only to each other"
	case prefix != "" && uri == "":
		return "the prefix " + abridge(prefix) + " cannot be bound to an empty namespace"
	}
	return ""
}

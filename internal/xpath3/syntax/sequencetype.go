package syntax

// A SequenceType is a type of item, and how many there may be.
type SequenceType struct {
	At
	Item       *ItemType // nil for empty-sequence()
	Occurrence Occurrence
}

// An Occurrence is the sign after a type.
type Occurrence uint8

// The occurrences.
const (
	Once       Occurrence = iota
	Optional              // ?
	ZeroOrMore            // *
	OneOrMore             // +
)

// An ItemType is a test of one item.
type ItemType struct {
	Kind   ItemKind
	Name   Name           // of an AtomicType, or of the keys of a typed MapType
	Node   *KindTest      // of a NodeType
	Params []SequenceType // of a typed FunctionType
	// Result is that of a function, the values of a map or the members of an array. It is
	// nil for function(*), map(*) and array(*).
	Result *SequenceType
}

// An ItemKind is the form of an [ItemType].
type ItemKind uint8

// The forms of item type.
const (
	AnyItem ItemKind = iota
	AtomicType
	NodeType
	FunctionType
	MapType
	ArrayType
)

// A KindTest is a test such as text() or element(name, type).
type KindTest struct {
	At
	Kind NodeKind
	// Name is that of an element, an attribute or a declaration; it is nil for none or *.
	// For a processing instruction, Local is the name or the string's value as it stands.
	Name     *Name
	Type     *Name     // of an element or an attribute, or nil
	Nillable bool      // the type has a question mark
	Element  *KindTest // inside document-node(), or nil
}

// A NodeKind is the word that begins a [KindTest].
type NodeKind uint8

// The kind tests.
const (
	AnyNode NodeKind = iota
	DocumentNode
	ElementNode
	AttributeNode
	TextNode
	CommentNode
	ProcInstNode
	NamespaceNode
	SchemaElement
	SchemaAttribute
)

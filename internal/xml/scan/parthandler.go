package scan

// A pathKey identifies a path. An element with declarations has a path of its own for
// each of them in turn, so that a path settles the namespaces of all those below it.
type pathKey struct {
	parent uint16
	kind   Kind
	traits Traits
	name   int32 // for a declaration, whose kind is Namespace, its binding
}

func (b *builder) addPath(path PartPath) uint16 {
	if size := len(b.known); size == cap(b.known) { // append would grow them by quarters
		b.Paths, b.known = append(make([]PartPath, 0, 2*size+16), b.Paths...), append(make([]known, 0, 2*size+16), b.known...)
	}
	number, noName := uint16(len(b.Paths)), placedName{head: 1}
	b.Paths, b.known = append(b.Paths, path), append(b.known, known{placedName: noName, path: number})
	return number
}

func (b *builder) path(key pathKey, fresh PartPath) uint16 {
	path, ok := b.children[key]
	if !ok {
		path = b.addPath(fresh)
		b.children[key] = path
	}
	return path
}

// add appends a node as the last child of the open element.
func (b *builder) add(kind Kind, traits Traits, name int32, start, end Pos) uint16 {
	parent := b.Nodes[b.open].Path
	path := b.known[parent].text
	if kind != Text || path == 0 {
		path = b.path(pathKey{parent, kind, traits, name}, PartPath{Name: name, Parent: parent, Kind: kind, Traits: traits})
	}
	if kind == Text {
		b.known[parent].text = path
	}
	n := uint16(len(b.Nodes))
	b.Nodes = append(b.Nodes, PartNode{uint32(start), uint32(end), path, b.open, n})
	return n
}

// A partHandler is a builder as its own scanner's Handler.
type partHandler struct{ *builder }

func (b partHandler) Name(name Name) int32 {
	number, ok := b.numbers[name]
	if !ok {
		number, b.names = int32(len(b.names)), append(b.names, name)
		b.numbers[name] = number
	}
	return number
}

func (b partHandler) Start(name int32, at Pos) {
	b.open = b.add(Element, 0, name, at, at)
	b.Nodes[b.open].Last = 0
}

func (b partHandler) Declare(prefix, uri string) {
	binding, ok := b.bindings[Binding{prefix, uri}]
	if !ok {
		binding, b.Bindings = int32(len(b.Bindings)), append(b.Bindings, Binding{prefix, uri})
		b.bindings[Binding{prefix, uri}] = binding
	}
	b.Declarations = append(b.Declarations, Declaration{b.open, binding})
	declaring := b.Paths[b.Nodes[b.open].Path]
	declaring.Declares = true
	b.Nodes[b.open].Path = b.path(pathKey{parent: b.Nodes[b.open].Path, kind: Namespace, name: binding}, declaring)
}

func (b partHandler) Leaf(kind Kind, traits Traits, name int32, start, end Pos, decoded []byte) {
	if n := b.add(kind, traits, name, start, end); decoded != nil {
		b.keepValue(n, decoded)
	}
}

func (b partHandler) End(at Pos) {
	closed := &b.Nodes[b.open]
	closed.Last, closed.End, b.open = uint16(len(b.Nodes)-1), uint32(at), closed.Parent
}

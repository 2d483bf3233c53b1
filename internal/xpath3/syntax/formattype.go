package syntax

func (p *printer) declaration(t *SequenceType) {
	if t != nil {
		p.write(" as ")
		p.sequenceType(*t)
	}
}

func (p *printer) sequenceType(t SequenceType) {
	switch {
	case t.Item == nil:
		p.write("empty-sequence()")
	case t.Occurrence != Once && t.Item.Kind == FunctionType && t.Item.Result != nil:
		p.write("(") // or the result would take the occurrence
		p.itemType(t.Item)
		p.write(")")
	default:
		p.itemType(t.Item)
	}
	p.write(occurrenceSigns[t.Occurrence])
}

func (p *printer) itemType(t *ItemType) {
	switch t.Kind {
	case AnyItem:
		p.write("item()")
	case AtomicType:
		p.write(t.Name.String())
	case NodeType:
		p.kindTest(t.Node)
	case FunctionType:
		if t.Result == nil {
			p.write("function(*)")
		} else {
			p.commas("function(", len(t.Params), func(i int) { p.sequenceType(t.Params[i]) }, ")")
			p.declaration(t.Result)
		}
	case MapType:
		p.container("map(", t.Name.String()+", ", t.Result)
	case ArrayType:
		p.container("array(", "", t.Result)
	}
}

func (p *printer) container(open, keys string, contents *SequenceType) {
	if contents == nil {
		p.write(open, "*)")
		return
	}
	p.write(open, keys)
	p.sequenceType(*contents)
	p.write(")")
}

func (p *printer) kindTest(t *KindTest) {
	p.write(kindNames[t.Kind], "(")
	switch {
	case t.Element != nil:
		p.kindTest(t.Element)
	case t.Name != nil && t.Kind == ProcInstNode:
		p.write(quote(t.Name.Local))
	case t.Name != nil:
		p.write(t.Name.String())
	case t.Type != nil:
		p.write("*")
	}
	if t.Type != nil {
		p.write(", ", t.Type.String())
	}
	if t.Nillable {
		p.write("?")
	}
	p.write(")")
}

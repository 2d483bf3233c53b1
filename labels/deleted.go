package labels

// withDeleted is a tree after a change, which answers for the deleted nodes from
// the tree before. An edited tree need keep nothing of them.
type withDeleted struct {
	Tree
	old     Tree
	nodes   []NodeID
	deleted map[NodeID]bool // made on first use
}

func (t *withDeleted) holder(n NodeID) Tree {
	if t.deleted == nil {
		t.deleted = make(map[NodeID]bool, len(t.nodes))
		for _, n := range t.nodes {
			t.deleted[n] = true
		}
	}
	if t.deleted[n] {
		return t.old
	}
	return t.Tree
}

func (t *withDeleted) Parent(n NodeID) NodeID      { return t.holder(n).Parent(n) }
func (t *withDeleted) FirstChild(n NodeID) NodeID  { return t.holder(n).FirstChild(n) }
func (t *withDeleted) NextSibling(n NodeID) NodeID { return t.holder(n).NextSibling(n) }
func (t *withDeleted) PrevSibling(n NodeID) NodeID { return t.holder(n).PrevSibling(n) }
func (t *withDeleted) NameID(n NodeID) int32       { return t.holder(n).NameID(n) }

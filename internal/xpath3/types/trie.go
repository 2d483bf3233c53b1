package types

// A trie is a persistent hash trie (Bagwell 2001) of a map's edits. A node is a branch or a
// leaf, and nil is empty. An edit copies only the nodes on the way to its key.
type trie struct {
	branches *[trieWidth]*trie
	entry    *trieEntry
}

// A narrow branch is quick to copy, which is most of an edit's cost.
const (
	trieBits  = 3
	trieWidth = 1 << trieBits
)

type trieEntry struct {
	hash    uint64
	key     Item
	value   Sequence
	place   int // in the map's order
	removed bool
	next    *trieEntry // with the same hash
}

func (t *trie) find(hash uint64, key Item) *trieEntry {
	for rest := hash; t != nil && t.branches != nil; rest >>= trieBits {
		t = t.branches[rest%trieWidth]
	}
	if t == nil || t.entry.hash != hash {
		return nil
	}
	e := t.entry
	for e != nil && !SameKey(e.key, key) {
		e = e.next
	}
	return e
}

// with returns the trie with a new entry. shift counts the bits of a hash that lead to t.
func (t *trie) with(e *trieEntry, shift int) *trie {
	if t == nil {
		return &trie{entry: e}
	}
	if t.branches == nil && t.entry.hash == e.hash {
		for other := t.entry; other != nil; other = other.next {
			if !SameKey(other.key, e.key) {
				kept := *other
				kept.next, e.next = e.next, &kept
			}
		}
		return &trie{entry: e}
	}
	branch := new(struct {
		trie
		own [trieWidth]*trie
	})
	if branch.branches = &branch.own; t.branches != nil {
		branch.own = *t.branches
	} else {
		branch.own[t.entry.hash>>shift%trieWidth] = t
	}
	slot := &branch.own[e.hash>>shift%trieWidth]
	*slot = (*slot).with(e, shift+trieBits)
	return &branch.trie
}

func (t *trie) appendTo(entries []*trieEntry) []*trieEntry {
	if t == nil {
		return entries
	}
	for e := t.entry; e != nil; e = e.next {
		entries = append(entries, e)
	}
	if t.branches != nil {
		for _, branch := range t.branches {
			entries = branch.appendTo(entries)
		}
	}
	return entries
}

package snapshot

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/google/btree"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// edits is how a snapshot's indexes differ from the loaded ones. Its B-trees
// share their nodes with the snapshot before.
type edits struct {
	lists   *btree.BTreeG[listEntry]
	values  *btree.BTreeG[valueEntry] // the current value of each node that an edit made or changed
	ids     *btree.BTreeG[valueEntry] // the same for IDs alone, of which there are seldom any
	backlog *backlog                  // what those two lack; nil unless it comes from a store
	cloning sync.Mutex                // btree.Clone writes to the tree that it copies
}

type listEntry struct {
	Key
	*editedList
}

// An editedList is a list that edits have changed. Once a query has built the
// whole, edits update that. Until then they only note their changes, so that an
// edit never builds a list that nobody reads.
type editedList struct {
	count   int
	whole   lazy[index.List]
	added   index.List
	removed index.List // loaded nodes, under the loaded labelling
	// adopts says that a rename has moved loaded nodes onto it.
	adopts bool
}

type valueEntry struct {
	hash uint64
	name int32
	node labels.NodeID
}

func (a valueEntry) less(b valueEntry) bool {
	if a.hash != b.hash {
		return a.hash < b.hash
	}
	return a.name < b.name || a.name == b.name && a.node < b.node
}

// Every edit copies a path in each B-tree and a block of each list of changes,
// so both are kept small.
const (
	editDegree    = 8
	editBlockSize = 32
)

// blockSizeFor spares a large edit most of the B-tree's work, and lets the next ones copy more.
func blockSizeFor(changes []index.Posting) int {
	return min(max(len(changes)/16, editBlockSize), 16*editBlockSize)
}

func (e *edits) clone() *edits {
	if e == nil {
		return &edits{
			lists: btree.NewG(editDegree, func(a, b listEntry) bool {
				return a.class < b.class || a.class == b.class && a.id < b.id
			}),
			values: btree.NewG(editDegree, valueEntry.less),
			ids:    btree.NewG(editDegree, valueEntry.less),
		}
	}
	e.cloning.Lock()
	defer e.cloning.Unlock()
	return &edits{lists: e.lists.Clone(), values: e.values.Clone(), ids: e.ids.Clone(), backlog: e.backlog}
}

func (e *edits) list(k Key) *editedList {
	if e == nil {
		return nil
	}
	entry, _ := e.lists.Get(listEntry{Key: k})
	return entry.editedList
}

// filed yields the edited nodes that have a name, or anyName, and a hash.
func filed(entries *btree.BTreeG[valueEntry], hash uint64, name int32) iter.Seq[labels.NodeID] {
	return func(yield func(labels.NodeID) bool) {
		entries.AscendGreaterOrEqual(valueEntry{hash: hash, name: name}, func(v valueEntry) bool {
			return v.hash == hash && (name == anyName || v.name == name) && yield(v.node)
		})
	}
}

// apply returns the snapshot for t, which is s's tree after change. It takes
// time in proportion to the change.
func (s *Snapshot) apply(t *tree.Tree, change tree.Change) (Snapshot, labels.Report, error) {
	order, report, err := s.Order.Update(t, labels.Change{
		Deleted: change.Deleted, Inserted: change.Inserted, Renamed: change.Renamed,
	})
	if err != nil {
		return Snapshot{}, report, err
	}
	next := Snapshot{Tree: t, Order: order, base: s.base, edits: s.edits.clone()}
	next.updateLists(s, change)
	next.updateValues(s, change)
	return next, report, nil
}

// updateLists returns what it has added to each.
func (s *Snapshot) updateLists(old *Snapshot, change tree.Change) map[Key][]index.Posting {
	removed := old.byList(old.withSubtrees(change.Deleted, change.Renamed))
	added := s.byList(s.withSubtrees(change.Inserted, change.Renamed))
	for k := range added {
		if _, ok := removed[k]; !ok {
			removed[k] = nil // so that one loop sees every key
		}
	}
	for k, gone := range removed {
		if !slices.Equal(gone, added[k]) {
			s.edits.lists.ReplaceOrInsert(listEntry{k, s.editList(old, k, gone, added[k])})
		}
	}
	return added
}

// withSubtrees adds to nodes the subtrees of the renamed ones, whose paths have
// all changed.
func (s *Snapshot) withSubtrees(nodes, renamed []labels.NodeID) []labels.NodeID {
	if len(renamed) == 0 {
		return nodes
	}
	nodes = slices.Clip(nodes)
	outer := labels.None
	for _, n := range s.sorted(slices.Clone(renamed)) {
		if outer == labels.None || !s.Order.IsAncestor(s.Order.Of(outer), s.Order.Of(n)) {
			nodes, outer = appendSubtree(nodes, s.Tree, n), n
		}
	}
	return slices.Compact(s.sorted(nodes))
}

// locate returns the postings and the paths of some nodes, which are in document order.
func (s *Snapshot) locate(nodes []labels.NodeID) ([]index.Posting, []summary.Path) {
	const nodesPerPart = 1 << 11 // each waits for memory several times
	postings, paths := make([]index.Posting, len(nodes)), make([]summary.Path, len(nodes))
	if len(nodes) <= nodesPerPart {
		s.locateIn(nodes, postings, paths)
		return postings, paths
	}
	cores.Each((len(nodes)-1)/nodesPerPart+1, func(part int) {
		from := part * nodesPerPart
		s.locateIn(nodes[from:min(from+nodesPerPart, len(nodes))], postings[from:], paths[from:])
	})
	return postings, paths
}

func (s *Snapshot) locateIn(nodes []labels.NodeID, postings []index.Posting, paths []summary.Path) {
	// The ancestors of the latest node, and that, from the root node down. Most are the next one's too.
	type step struct {
		node labels.NodeID
		path summary.Path
	}
	trail := append(make([]step, 0, 16), step{0, summary.Root})
	var pathOf func(n labels.NodeID, level int) summary.Path
	pathOf = func(n labels.NodeID, level int) summary.Path {
		if level >= len(trail) || trail[level].node != n {
			path := s.ChildPath(pathOf(s.Tree.Parent(n), level-1), n)
			trail = append(trail[:level], step{n, path})
		}
		return trail[level].path
	}
	for i, n := range nodes {
		postings[i] = s.Posting(n)
		paths[i] = pathOf(n, s.Order.Level(postings[i].Label))
	}
}

// byList deals nodes, which are in document order, to the lists that hold them.
func (s *Snapshot) byList(nodes []labels.NodeID) map[Key][]index.Posting {
	if len(nodes) == 0 {
		return map[Key][]index.Posting{}
	}
	type list struct {
		count    int
		postings []index.Posting
	}
	all, listsOf := map[Key]*list{}, map[summary.Path][]*list{}
	postings, paths := s.locate(nodes)
	for i, path := range paths {
		lists := listsOf[path]
		if lists == nil {
			for _, k := range s.keysOf(nodes[i], path) {
				all[k] = cmp.Or(all[k], new(list))
				lists = append(lists, all[k])
			}
			listsOf[path] = lists
		}
		for _, l := range lists {
			l.count++
		}
	}
	for i, path := range paths {
		for _, l := range listsOf[path] {
			l.postings = append(slices.Grow(l.postings, l.count-len(l.postings)), postings[i])
		}
	}
	byKey := make(map[Key][]index.Posting, len(all))
	for k, l := range all {
		byKey[k] = l.postings
	}
	return byKey
}

func (s *Snapshot) keysOf(n labels.NodeID, path summary.Path) []Key {
	keys := append(make([]Key, 0, 8), PathKey(path), NameKey(s.Tree.NameID(n)))
	for _, kinds := range kindLists {
		if kinds.Has(s.Tree.Kind(n)) {
			keys = append(keys, KindsKey(kinds))
		}
	}
	return keys
}

func (s *Snapshot) editList(old *Snapshot, k Key, removed, added []index.Posting) *editedList {
	next := &editedList{count: old.Count(k) - len(removed) + len(added)}
	previous := old.edits.list(k)
	isLoaded := func(p index.Posting) bool { return int(p.Node) < s.base.tree.Len() }
	next.adopts = previous != nil && previous.adopts || slices.ContainsFunc(added, isLoaded)
	if old.HasList(k) {
		whole := old.List(k).Delete(old.Order, removed).Insert(s.Order, added)
		next.whole.value.Store(&whole)
		return next
	}
	if previous == nil {
		next.added, next.removed = index.New(s.Order, added, blockSizeFor(added)), index.New(s.base.order, removed, blockSizeFor(removed))
		return next
	}
	// A node that an earlier edit added is taken out again; any other was loaded.
	var wereAdded, wereLoaded []index.Posting
	earlier := previous.added.Cursor(old.Order)
	for _, p := range removed {
		earlier.SeekGE(p.Label)
		if earlier.Valid() && earlier.Posting() == p {
			wereAdded = append(wereAdded, p)
		} else {
			wereLoaded = append(wereLoaded, p)
		}
	}
	next.added = previous.added.Delete(old.Order, wereAdded).Insert(s.Order, added)
	next.removed = previous.removed.Insert(s.base.order, wereLoaded)
	return next
}

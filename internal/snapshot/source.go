package snapshot

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/summary"
)

// A Source is one snapshot's way to a list, and to the indexes of its nodes'
// values. Making one builds nothing but the path summary.
type Source struct {
	snapshot *Snapshot
	key      Key
	count    int
	edited   bool   // edits have added nodes to the list, or removed some
	loaded   *entry // the list as it was loaded
	valued   *entry // a list that held, when loaded, each of its nodes that no edit has touched
}

// Source returns the source for a key.
func (s *Snapshot) Source(k Key) *Source {
	source := &Source{snapshot: s, key: k, count: s.Count(k), edited: s.edits.list(k) != nil, loaded: s.base.entry(k)}
	source.valued = s.base.entry(s.loadedKey(k))
	return source
}

// OnPaths returns the source of just the nodes on several paths, which ascend and
// must not change. It is nil if edits have changed one: they keep no such list.
func (s *Snapshot) OnPaths(paths []summary.Path) *Source {
	if slices.ContainsFunc(paths, func(p summary.Path) bool { return s.edits.list(PathKey(p)) != nil }) {
		return nil
	}
	count := 0
	for _, p := range paths {
		count += s.base.count(PathKey(p))
	}
	e := s.base.entryOfPaths(paths, count)
	return &Source{snapshot: s, key: e.key, count: count, loaded: e, valued: e}
}

// Len returns the length of the list.
func (source *Source) Len() int { return source.count }

// HasList reports whether List will return at once.
func (source *Source) HasList() bool {
	if source.edited {
		return source.snapshot.HasList(source.key)
	}
	return source.loaded.indexes.Load().postings.built()
}

// List returns the nodes.
func (source *Source) List() index.List {
	if source.edited {
		return source.snapshot.List(source.key)
	}
	// Galloping in one slice beats the B-tree, which is there for edits.
	return index.Sorted(flatten(source.loaded.indexes.Load().list()))
}

// String says what the list is of.
func (source *Source) String() string {
	return [...]string{byPath: "path", byName: "name", byKinds: "kind", byPaths: "paths"}[source.key.class]
}

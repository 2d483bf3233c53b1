package types

import (
	"cmp"
	"slices"
	"unsafe"
)

// A Map is the value of a map. Its entries keep the order in which their keys were first put.
//
// A map that was built at once is two vectors, and maps with the same keys can share the
// first. Put and Remove leave those alone, and note what differs in a persistent trie.
type Map struct {
	keys   *Keys
	values []Sequence
	edits  *mapEdits // nil if there are none
}

// Keys are the distinct keys of one or more maps.
type Keys struct {
	items []Item
	table HashTable // empty while they are few
}

// fewKeys is how many are sooner compared one by one than hashed.
const fewKeys = 8

type mapEdits struct {
	root *trie
	size int // of the map
	next int // the place in the order of the next new key
}

const sequenceSize = int64(unsafe.Sizeof(Sequence{}))

// Len returns the number of keys.
func (k *Keys) Len() int { return len(k.items) }

func (k *Keys) find(key Item) int {
	if len(k.items) <= fewKeys {
		return slices.IndexFunc(k.items, func(own Item) bool { return SameKey(own, key) })
	}
	return k.findHashed(key, Hash(key, 0))
}

func (k *Keys) findHashed(key Item, hash uint64) int {
	return int(k.table.Find(hash, func(i int32) bool { return SameKey(k.items[i], key) }))
}

// Add returns the place of a key, and whether it is new. No map may have the keys yet.
func (k *Keys) Add(c *Context, key Item) (place int, isNew bool) {
	c.Spend(8)
	if len(k.items) > fewKeys {
		hash := Hash(key, 0)
		if place = k.findHashed(key, hash); place >= 0 {
			return place, false
		}
		k.table.Add(c, hash)
	} else if place = k.find(key); place >= 0 {
		return place, false
	}
	if k.items = append(room(c, k.items, 1), key); len(k.items) == fewKeys+1 {
		for _, own := range k.items {
			k.table.Add(c, Hash(own, 0))
		}
	}
	return len(k.items) - 1, true
}

// Replace puts at a place a key that is the same key as the one there. No map may have the keys yet.
func (k *Keys) Replace(place int, key Item) { k.items[place] = key }

// Init makes m the map of some keys and as many values. It takes over the slice.
func (m *Map) Init(c *Context, keys *Keys, values []Sequence) Item {
	c.Charge(int64(unsafe.Sizeof(*m)) + int64(len(values))*sequenceSize)
	m.keys, m.values = keys, values
	return m.Item()
}

// NewEntry makes the map of one key.
func NewEntry(c *Context, key Item, value Sequence) Item {
	e := &struct {
		Map
		own   Keys
		key   [1]Item
		value [1]Sequence
	}{key: [1]Item{key}, value: [1]Sequence{value}}
	e.own.items = e.key[:]
	c.Charge(int64(unsafe.Sizeof(e.own)) + sequenceSize)
	return e.Init(c, &e.own, e.value[:])
}

// A MapBuilder makes a map from its entries. The zero MapBuilder is empty.
type MapBuilder struct {
	keys   Keys
	values []Sequence
}

// Entry returns the place of a key's value, which holds until the next call, and whether the key is new.
func (b *MapBuilder) Entry(c *Context, key Item) (value *Sequence, isNew bool) {
	place, isNew := b.keys.Add(c, key)
	if isNew {
		b.values = append(room(c, b.values, 1), Sequence{})
	}
	return &b.values[place], isNew
}

// Item returns the map. The builder must not be used again.
func (b *MapBuilder) Item(c *Context) Item { return new(Map).Init(c, new(b.keys), b.values) }

// Item returns the map as an item.
func (m *Map) Item() Item { return Item{head: uint64(MapType), data: unsafe.Pointer(m)} }

// Map returns the map that an item is.
func (i Item) Map() *Map { return (*Map)(i.data) }

// Len returns the number of entries.
func (m *Map) Len() int {
	if m.edits != nil {
		return m.edits.size
	}
	return len(m.values)
}

// Get returns the value of an atomic key, and whether the map has it.
func (m *Map) Get(key Item) (Sequence, bool) {
	if m.edits != nil {
		if e := m.edits.root.find(Hash(key, 0), key); e != nil {
			return e.value, !e.removed
		}
	}
	if place := m.keys.find(key); place >= 0 {
		return m.values[place], true
	}
	return Sequence{}, false
}

// Put returns the map with a key and its value, in place of any that is the same key.
func (m *Map) Put(c *Context, key Item, value Sequence) *Map {
	return m.edit(c, &trieEntry{key: key, value: value})
}

// Remove returns the map without a key.
func (m *Map) Remove(c *Context, key Item) *Map {
	if _, has := m.Get(key); !has {
		return m
	}
	return m.edit(c, &trieEntry{key: key, removed: true})
}

func (m *Map) edit(c *Context, e *trieEntry) *Map {
	edited := &struct {
		Map
		own mapEdits
	}{*m, mapEdits{size: len(m.values), next: len(m.values)}}
	edits := &edited.own
	if m.edits != nil {
		*edits = *m.edits
	}
	e.hash, e.place, edited.edits = Hash(e.key, 0), -1, edits
	if earlier := edits.root.find(e.hash, e.key); earlier == nil {
		e.place = m.keys.find(e.key)
	} else if !earlier.removed {
		e.place = earlier.place
	}
	if e.removed {
		edits.size--
	} else if e.place < 0 {
		e.place, edits.next, edits.size = edits.next, edits.next+1, edits.size+1
	}
	const pathSize = 512
	c.Charge(pathSize)
	c.Spend(32)
	edits.root = edits.root.with(e, 0)
	return &edited.Map
}

// All yields the entries in order.
func (m *Map) All(yield func(Item, Sequence) bool) {
	if m.edits == nil {
		for i, key := range m.keys.items {
			if !yield(key, m.values[i]) {
				return
			}
		}
		return
	}
	edits := slices.DeleteFunc(m.edits.root.appendTo(nil), func(e *trieEntry) bool { return e.removed })
	slices.SortFunc(edits, func(a, b *trieEntry) int { return cmp.Compare(a.place, b.place) })
	for i, key := range m.keys.items {
		if len(edits) > 0 && edits[0].place == i {
			if !yield(edits[0].key, edits[0].value) {
				return
			}
			edits = edits[1:]
		} else if m.edits.root.find(Hash(key, 0), key) == nil && !yield(key, m.values[i]) {
			return
		}
	}
	for _, e := range edits {
		if !yield(e.key, e.value) {
			return
		}
	}
}

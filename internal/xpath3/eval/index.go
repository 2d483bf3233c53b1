package eval

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An index is some items that are looked for again and again by their keys. It builds what its
// probes turn out to need. Goroutines may share it.
type index struct {
	plan   *plan.Expr // nil, or one without a second argument, if the items are their own keys
	items  sequence
	probes atomic.Int64

	mu    sync.Mutex // held while anything is built
	keys  atomic.Pointer[keys]
	views atomic.Pointer[[]*view]
}

func newIndex(e *plan.Expr, items sequence) *index { return &index{plan: e, items: items} }

func (x *index) hasOwnKeys() bool { return x.plan == nil || len(x.plan.Args) == 1 }

// keys are the atomic values of all an index's items, end to end.
type keys struct {
	atoms  sequence
	owners []int32    // the place of each one's item; nil if the items are their own keys
	family types.Type // that they all belong to, or AnyAtomicType
	failed bool       // computing them is an error
}

// familyOf returns the widest type around t within which any two values compare as they are.
func familyOf(t types.Type) types.Type {
	if t == types.UntypedAtomicType || t.IsDuration() {
		return t
	}
	return t.Primitive()
}

// keysOf computes the keys on first use. If that is an error, a join gives up at once from then on.
func (m *machine) keysOf(x *index) *keys {
	k := x.keys.Load()
	if k == nil {
		k = m.keysOnce(x)
	}
	if k.failed {
		giveUp()
	}
	return k
}

func (m *machine) keysOnce(x *index) *keys {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.keys.Load() == nil {
		k := new(keys)
		if x.hasOwnKeys() {
			m.computeKeys(x, k)
		} else {
			k.failed = !m.try(func() { m.computeKeys(x, k) })
		}
		x.keys.Store(k)
	}
	return x.keys.Load()
}

func (m *machine) computeKeys(x *index, k *keys) {
	c := &m.Context
	if x.hasOwnKeys() {
		k.atoms = types.Atomize(c, x.items)
	} else {
		values := types.Builder{Expected: x.items.Len()}
		k.owners = types.Grow[int32](c, nil, x.items.Len())
		m.turns(&loop{scope: x.plan.Scope, body: x.plan.Args[1], items: x.items}, func(first, n int, results *table) bool {
			m.addKeys(k, &values, first, n, results)
			return true
		})
		k.atoms = types.Atomize(c, values.Sequence())
	}
	k.family = familyOf(k.atoms.First().Type())
	for _, atom := range k.atoms.Items() {
		if familyOf(atom.Type()) != k.family {
			k.family = types.AnyAtomicType
		}
	}
}

// addKeys leaves nodes as they are, so that they are all read at once.
func (m *machine) addKeys(k *keys, values *types.Builder, first, n int, results *table) {
	own := func(row, count int) {
		k.owners = types.Grow(&m.Context, k.owners, count)
		for range count {
			k.owners = append(k.owners, int32(first+row))
		}
	}
	if kind := results.items.Type(); results.isFlat() && kind <= types.NodeType {
		values.Append(&m.Context, results.items)
		for row := range n {
			own(row, results.length(row))
		}
		return
	}
	for row := range n {
		value := results.row(row)
		if value.Type() != types.NodeType {
			value = types.Atomize(&m.Context, value)
		}
		values.Append(&m.Context, value)
		own(row, value.Len())
	}
}

// domainOf returns the type to which values of two families are cast when they are compared, or
// NoType if there is no such type.
func (m *machine) domainOf(a, b types.Type, byValue bool) types.Type {
	a, b = min(a, b), max(a, b)
	switch {
	case b == types.AnyAtomicType:
		return types.NoType
	case b <= types.AnyURIType && m.Collation != nil:
		return types.NoType
	case b <= types.AnyURIType && (byValue || a != types.UntypedAtomicType || b != types.AnyURIType):
		return types.StringType
	case a == b, a.IsNumeric() && b.IsNumeric():
		return a // of the numbers, the least is the one to which the others are promoted
	case a == types.UntypedAtomicType && !byValue:
		return types.UntypedAs(b)
	}
	return types.NoType
}

// A view is an index's keys as values of one type, in which equality is transitive.
type view struct {
	domain   types.Type
	atoms    sequence // empty if some key cannot be cast
	buckets  atomic.Pointer[buckets]
	extremes atomic.Pointer[sequence]
}

// viewOf returns the view in which the keys compare with the atoms of a family, or nil.
func (m *machine) viewOf(x *index, k *keys, family types.Type, byValue bool) *view {
	domain := m.domainOf(k.family, family, byValue)
	if domain == types.NoType || k.atoms.IsRange() && k.atoms.Len() > maxRows {
		return nil
	}
	v := x.find(domain)
	if v == nil {
		v = m.addView(x, k, domain)
	}
	if v.atoms.IsEmpty() {
		return nil
	}
	return v
}

func (x *index) find(domain types.Type) *view {
	if views := x.views.Load(); views != nil {
		for _, v := range *views {
			if v.domain == domain {
				return v
			}
		}
	}
	return nil
}

func (m *machine) addView(x *index, k *keys, domain types.Type) *view {
	x.mu.Lock()
	defer x.mu.Unlock()
	if v := x.find(domain); v != nil {
		return v
	}
	views := []*view{{domain: domain}}
	m.try(func() { views[0].atoms = types.Promote(&m.Context, k.atoms, domain) })
	if older := x.views.Load(); older != nil {
		views = append(views, *older...)
	}
	x.views.Store(&views)
	return views[0]
}

// buckets group the items of an index by the distinct values of a view.
type buckets struct {
	table  types.HashTable
	firsts []int32 // for each bucket, the place of a key that has its value
	texts  []string
	// The items of bucket i lie from starts[i] up to starts[i+1], in their order and once each.
	starts []int32
	places []int32
	items  sequence
}

func (m *machine) bucketsOf(x *index, k *keys, v *view) *buckets {
	if b := v.buckets.Load(); b != nil {
		return b
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	if v.buckets.Load() == nil {
		v.buckets.Store(m.newBuckets(x, k, v))
	}
	return v.buckets.Load()
}

func (m *machine) newBuckets(x *index, k *keys, v *view) *buckets {
	c, n := &m.Context, v.atoms.Len()
	b := &buckets{texts: v.atoms.Texts(), firsts: vector[int32](m, n)[:0]}
	bucketOf := vector[int32](m, n)
	for i := range n {
		atom := v.atoms.At(i)
		if bucketOf[i] = -1; atom.IsNaN() {
			continue
		}
		hash := types.Hash(atom, m.Zone)
		if bucketOf[i] = m.findHashed(v, b, atom, hash); bucketOf[i] < 0 {
			bucketOf[i], b.firsts = b.table.Add(c, hash), append(b.firsts, int32(i))
		}
	}
	if k.owners == nil {
		return b
	}
	b.starts = vector[int32](m, len(b.firsts)+2)
	latest := vector[int32](m, len(b.firsts)) // each bucket's last owner, plus one
	for i, bucket := range bucketOf {
		if bucket < 0 || latest[bucket] == k.owners[i]+1 {
			bucketOf[i] = -1
		} else {
			latest[bucket] = k.owners[i] + 1
			b.starts[bucket+2]++
		}
	}
	for i := 2; i < len(b.starts); i++ {
		b.starts[i] += b.starts[i-1]
	}
	b.places = vector[int32](m, int(b.starts[len(b.starts)-1]))
	for i, bucket := range bucketOf {
		if bucket >= 0 {
			b.places[b.starts[bucket+1]] = k.owners[i]
			b.starts[bucket+1]++
		}
	}
	b.items = types.Pick(c, x.items, b.places)
	return b
}

// findBucket returns the bucket of the keys that equal an atom, or -1.
func (m *machine) findBucket(v *view, b *buckets, atom item) int32 {
	if b.texts == nil || v.domain != types.StringType {
		atom = types.Promote(&m.Context, atom.Sequence(), v.domain).Item()
	}
	return m.findHashed(v, b, atom, types.Hash(atom, m.Zone))
}

func (m *machine) findHashed(v *view, b *buckets, atom item, hash uint64) int32 {
	m.Spend(8)
	if b.texts != nil {
		text := atom.Text()
		m.Read(len(text))
		return b.table.Find(hash, func(i int32) bool { return b.texts[b.firsts[i]] == text })
	}
	return b.table.Find(hash, func(i int32) bool { return types.Compare(&m.Context, v.atoms.At(int(b.firsts[i])), types.Equal, atom) })
}

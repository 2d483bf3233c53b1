package fn

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/xpath3/collation"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// This file has what the chapters share.

// text returns an argument of type xs:string?, which is "" if it is empty.
func text(arg sequence) string { return arg.Item().Text() }

// optional returns the argument at a place, which is empty if it was left out.
func optional(args []sequence, place int) sequence {
	if place < len(args) {
		return args[place]
	}
	return sequence{}
}

func ofString(s string) sequence { return types.String(s).Sequence() }

func ofBool(b bool) sequence { return types.Boolean(b).Sequence() }

// collationAt returns the collation that the argument at a place names, or else the default one.
func collationAt(c *context, args []sequence, place int) *collation.Collation {
	if optional(args, place).IsEmpty() {
		return c.Collation
	}
	uri := text(args[place])
	if resolved, ok := resolve(uri, c.BaseURI); ok {
		uri = resolved
	}
	named, err := collation.Lookup(uri)
	if err != nil {
		types.Raise("FOCH0002", "%v", err)
	}
	return named
}

// A cache keeps what arguments such as patterns and pictures compile to, for all evaluations.
type cache[K comparable, V any] struct {
	// recent are tried first: a loop asks for the same few again and again, and
	// comparing a string with itself costs less than hashing it.
	recent [4]atomic.Pointer[cached[K, V]]
	misses atomic.Uint32

	mu  sync.RWMutex
	all map[K]*cached[K, V]
}

type cached[K comparable, V any] struct {
	key   K
	value V
}

// A cache is emptied when it has maxCached values, and keeps none whose key is longer than maxCachedKey bytes.
const (
	maxCached    = 1 << 11
	maxCachedKey = 1 << 12
)

// get returns the value for a key of some length. Failing that it calls compile, which returns
// a copy of the key, since its strings may lie in a document, and a value made of that copy.
func (c *cache[K, V]) get(key K, length int, compile func() (K, V)) V {
	for i := range c.recent {
		if e := c.recent[i].Load(); e != nil && e.key == key {
			return e.value
		}
	}
	c.mu.RLock()
	e := c.all[key]
	c.mu.RUnlock()
	if e == nil {
		e = new(cached[K, V])
		if e.key, e.value = compile(); length <= maxCachedKey {
			c.mu.Lock()
			if c.all == nil || len(c.all) >= maxCached {
				c.all = map[K]*cached[K, V]{}
			}
			c.all[e.key] = e
			c.mu.Unlock()
		}
	}
	c.recent[c.misses.Add(1)%uint32(len(c.recent))].Store(e)
	return e.value
}

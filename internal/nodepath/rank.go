package nodepath

import "github.com/xtwig/xtwig/internal/tree"

// Rank returns the position, from 1, of a child among its siblings of the same kind and
// expanded name. It is no method, since a linker may keep those for programs that never call them.
func Rank(c *Cache, t *tree.Tree, n int32) int {
	parent, name := t.Parent(n), expandedName(t, n)
	rank, s := 1, t.FirstChild(parent)
	for range largeFamily {
		if s == n {
			return rank
		} else if expandedName(t, s) == name {
			rank++
		}
		s = t.NextSibling(s)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ranks == nil {
		c.ranks = map[int32]int32{}
	}
	if c.ranks[n] == 0 {
		counts := map[tree.Name]int32{}
		for s := t.FirstContent(parent); s != tree.None; s = t.NextSibling(s) {
			name := expandedName(t, s)
			counts[name]++
			c.ranks[s] = counts[name]
		}
	}
	return int(c.ranks[n])
}

func expandedName(t *tree.Tree, n int32) tree.Name {
	name := t.Name(t.NameID(n))
	return tree.Name{Kind: name.Kind, Local: name.Local, URI: name.URI}
}

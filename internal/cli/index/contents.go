package index

import (
	"slices"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
)

// A file is what the store has of one: a document, or its records.
type file struct {
	name             string
	origin           disk.Origin
	first            *disk.Entry // nil if this run has put it
	rank, nextRank   uint64      // its last document's, and that of the next file or else 0
	refs             []disk.Ref
	put              []int // in place of refs, if this run has put it
	isEdited, isSeen bool
}

// contents are the files of a store, and the place among them for the next new one.
type contents struct {
	files   []*file // as they were
	byName  map[string]*file
	byPlace map[[2]string]*file // by their paths, and members
	byPath  map[string][]*file

	after, before uint64 // the ranks around that place; before is 0 at the end
	unknown       int    // how many new files may be left to put there
}

func contentsOf(store *input.Store) (*contents, error) {
	refs, err := store.Select(nil)
	if err != nil {
		return nil, err
	}
	c := &contents{byName: map[string]*file{}, byPlace: map[[2]string]*file{}, byPath: map[string][]*file{}}
	var last *file
	for _, ref := range refs {
		e, err := ref.Entry()
		if err != nil {
			return nil, err
		}
		f := c.byName[e.Name]
		if f == nil {
			f = &file{name: e.Name, origin: e.Origin, first: e}
			c.files, c.byPath[e.Origin.Path] = append(c.files, f), append(c.byPath[e.Origin.Path], f)
			c.add(f)
		}
		if last != nil && last != f {
			last.nextRank = ref.Rank()
		}
		f.refs, f.rank, f.isEdited, last = append(f.refs, ref), ref.Rank(), f.isEdited || e.IsEdited(), f
	}
	delete(c.byPath, "")
	return c, nil
}

func (c *contents) add(f *file) {
	if c.byName[f.name] = f; f.origin.Path != "" {
		c.byPlace[[2]string{f.origin.Path, f.origin.Member}] = f
	}
}

func (c *contents) forget(f *file) {
	f.isSeen = true
	delete(c.byName, f.name)
	delete(c.byPlace, [2]string{f.origin.Path, f.origin.Member})
}

func (c *contents) hasUnder(folder string) bool {
	return slices.ContainsFunc(c.files, func(f *file) bool { return isUnder(f.origin.Path, folder) })
}

// holderOf returns the file that a task would replace: the same one, however it was named, or else its namesake.
func (c *contents) holderOf(t *task) *file {
	if f := c.byPlace[t.place]; f != nil {
		return f
	}
	return c.byName[t.name]
}

// plan tells each task what the store has from its place. New files that come first go before those that the store has.
func (c *contents) plan(tasks []*task) {
	for _, t := range slices.Backward(tasks) {
		if t.known = c.byPath[t.origin.Path]; t.origin.Member != "" {
			t.known = slices.DeleteFunc(slices.Clone(t.known), func(f *file) bool { return f.origin.Member != t.origin.Member })
		}
		if len(t.known) == 0 {
			c.unknown++
		} else {
			c.before = t.known[0].refs[0].Rank()
		}
	}
	for _, f := range c.files {
		if f.rank < c.before {
			c.after = max(c.after, f.rank)
		}
	}
}

// see notes that the run has come to some files, so that new ones follow them.
func (c *contents) see(files ...*file) {
	for _, f := range files {
		if f.isSeen = true; f.refs != nil {
			c.after, c.before = f.rank, f.nextRank
		}
	}
}

// rankOf returns the rank for a file: that of the one that it replaces, or one at the place for new files.
func (u *update) rankOf(old *file) uint64 {
	const spare = 64 // for the members of archives, whose number is not known
	switch {
	case old != nil:
		return old.rank
	case u.before == 0:
		return u.tx.NextRank()
	}
	u.unknown = max(u.unknown-1, 0)
	u.after += (max(u.before, u.after) - u.after) / uint64(u.unknown+spare)
	return u.after
}

// Package index brings a store up to date with some files, and writes its documents out again.
package index

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
)

// Options say what to read, and how.
type Options struct {
	Load    input.Options
	Records []string
	Include []string
	Stdin   io.Reader
	Name    string // of the document on Stdin
	// WriteRepaired lets Export replace a file by a repaired document.
	WriteRepaired bool

	Report   func(error) // is told of each file that is left out
	Progress func(done, total int64)
}

// A Tally counts files, and members of archives.
type Tally struct{ Added, Updated, Removed, Unchanged, Failed int }

// An update is one run, within a transaction.
type update struct {
	Options
	Tally
	store   *input.Store
	tx      *disk.Tx
	access  *access
	folder  string // against which paths are made absolute
	reading string

	*contents
	sizes struct{ done, total int64 }
}

// Update makes the store at a path, or opens it, and commits all the changes together.
func Update(ctx context.Context, path string, paths []string, o Options) (Tally, error) {
	d, err := disk.Create(ctx, path, disk.Options{})
	isNew := err == nil
	switch {
	case isNew:
		d.Close()
	case !errors.Is(err, fs.ErrExist) && !errors.Is(err, disk.ErrNotStore):
		return Tally{}, input.Named(path, err)
	case !input.IsStore(path):
		return Tally{}, input.Named(path, errors.New("this is not a store, and so is left as it is; -o names the store"))
	}
	store, err := input.OpenStore(path)
	if err != nil {
		return Tally{}, err
	}
	defer store.Close()
	u := &update{Options: o, store: store, reading: o.words()}
	if u.folder, err = os.Getwd(); err != nil {
		return Tally{}, err
	}
	err = store.Update(ctx, func(tx *disk.Tx) (err error) {
		u.tx = tx
		if u.contents, err = contentsOf(store); err == nil {
			u.access, err = accessOf(store.Path(), isNew && len(u.files) == 0)
		}
		if err == nil {
			err = u.run(ctx, paths)
		}
		return err
	})
	if err == nil {
		u.access.finish()
	}
	if isNew && (err != nil || u.Added == 0) {
		store.RemoveIfEmpty(context.WithoutCancel(ctx))
	}
	if err != nil {
		return Tally{}, fmt.Errorf("cannot write %w", input.Named(path, err))
	}
	return u.Tally, nil
}

// words returns the flags that decide what a file becomes. If they change, it is read again.
func (o *Options) words() string {
	var words []string
	add := func(isSet bool, word string) {
		if isSet {
			words = append(words, word)
		}
	}
	add(o.Load.HTML, "--html")
	add(o.Load.Recover, "--recover")
	add(o.Load.Strict, "--strict")
	add(o.Load.Encoding != "", "--encoding "+o.Load.Encoding)
	add(o.Load.DTD != "", "--dtd")
	add(o.Load.Scheme != "" && o.Load.Scheme != "span", "--scheme "+o.Load.Scheme)
	for _, name := range o.Records {
		add(true, "--record "+name)
	}
	for _, prefix := range slices.Sorted(maps.Keys(o.Load.Namespaces)) {
		add(true, "--ns "+prefix+"="+o.Load.Namespaces[prefix])
	}
	return strings.Join(words, " ")
}

// membersReading is the same for the members of an archive, which is read again for other globs too.
func (u *update) membersReading() string {
	return strings.Join(append([]string{u.reading}, u.Include...), " --include ")
}

func (u *update) choice() input.Choice { return input.Choice{HTML: u.Load.HTML, Include: u.Include} }

func (u *update) absolute(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(u.folder, path)
}

func (u *update) run(ctx context.Context, paths []string) error {
	var tasks []*task
	seen := map[[2]string]bool{}
	for _, path := range paths {
		isFolder := input.IsFolder(path)
		for e := range input.Files([]string{path}, u.choice()) {
			t := u.taskOf(e, isFolder)
			key := [2]string{t.origin.Path, t.origin.Member}
			switch {
			case e.Err != nil && isFolder && e.Path == path && u.hasUnder(u.absolute(path)): // it has been emptied
			case t.origin.Path != "" && seen[key], isFolder && u.access.isStore(t.info):
			default:
				tasks, u.sizes.total, seen[key] = append(tasks, t), u.sizes.total+t.size(), true
			}
		}
	}
	u.plan(tasks)
	if err := u.each(ctx, slices.Values(tasks)); err != nil {
		return err
	}
	for _, path := range paths {
		if folder := u.absolute(path); input.IsFolder(path) {
			for _, f := range u.files {
				if !f.isSeen && isUnder(f.origin.Path, folder) && isGone(f.origin.Path) {
					u.drop(f)
				}
			}
		}
	}
	return nil
}

func isUnder(path, folder string) bool {
	return strings.HasPrefix(path, strings.TrimSuffix(folder, string(filepath.Separator))+string(filepath.Separator))
}

func isGone(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

func (u *update) taskOf(e input.Entry, isInFolder bool) *task {
	t := &task{entry: e, name: input.Name(e.Path), origin: disk.Origin{IsAmongMany: isInFolder, Reading: u.reading}}
	if u.Load.DTD != "" {
		t.origin.DTD = u.absolute(u.Load.DTD)
	}
	if e.Path == input.Stdin {
		t.name = cmp.Or(u.Name, t.name)
		return t
	}
	file, member := input.SplitMember(e.Path)
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() && e.Err == nil {
		t.info, t.origin.Path, t.origin.Member = info, u.absolute(file), member
	}
	if u.access.isStore(t.info) {
		t.entry.Err = input.Named(e.Path, errors.New("a store cannot be put into itself"))
	}
	return t
}

// each reads the files of the command line, or the members of one archive, on all cores, and stores them in order.
func (u *update) each(ctx context.Context, tasks iter.Seq[*task]) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for t := range u.start(ctx, tasks) {
		if err := u.take(ctx, t); err != nil {
			return err
		}
		u.sizes.done += t.size()
		if u.Progress != nil {
			u.Progress(u.sizes.done, u.sizes.total)
		}
	}
	return context.Cause(ctx)
}

func (u *update) fail(err error) {
	u.Failed++
	u.Report(err)
}

package input

import (
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
)

// An Entry is a file, or a member of an archive, that is waiting to be opened. It must be given
// to Open or to Skip.
type Entry struct {
	Path string
	Err  error // why there is no such file, or no more

	member io.Reader   // nil for a file
	stored *storedFile // for a member of a store
	size   int64
	done   func()
}

// Open opens the entry.
func (e Entry) Open(stdin io.Reader, o Options) (*Source, error) {
	switch {
	case e.Err != nil:
		return nil, e.Err
	case e.stored != nil:
		return &Source{path: e.Path, options: o, inStore: e.stored, isMember: true, done: e.done}, nil
	case e.member == nil:
		return Open(e.Path, stdin, o)
	}
	s := &Source{path: e.Path, options: o, size: e.size, isMember: true, done: e.done}
	if err := s.begin(e.member); err != nil {
		s.Close()
		return nil, s.explain(err)
	}
	return s, nil
}

// Skip lets an archive go on to its next member.
func (e Entry) Skip() {
	if e.done != nil {
		e.done()
	}
}

// IsFolder reports whether path names a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return path != Stdin && err == nil && info.IsDir()
}

// IsRegular reports whether path names a regular file.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return path != Stdin && err == nil && info.Mode().IsRegular()
}

// Files yields each path, or for a folder the chosen files under it, by name.
func Files(paths []string, c Choice) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for _, path := range paths {
			if IsFolder(path) {
				if !walk(path, c, yield) {
					return
				}
			} else if !yield(Entry{Path: path}) {
				return
			}
		}
	}
}

// walk skips links to folders, which may form a loop.
func walk(root string, c Choice, yield func(Entry) bool) (more bool) {
	more, empty, advice := true, true, ""
	// The separator makes WalkDir enter a root that is a link.
	start := root + string(filepath.Separator)
	_ = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(start, path) // it is under start
		switch relative = filepath.ToSlash(relative); {
		case err != nil:
			empty, more = false, yield(Entry{Path: path, Err: Named(path, err)})
		case entry.IsDir():
			if path != start && c.hides(entry.Name()) {
				return fs.SkipDir
			}
		case (entry.Type().IsRegular() || IsRegular(path)) && c.takes(relative, func() []byte { return headOfFile(path) }):
			empty, more = false, yield(Entry{Path: path})
		case empty && slices.Contains(archiveExtensions, Extension(path)):
			advice = "; its archives are read only if --include names them"
		}
		if !more {
			return fs.SkipAll
		}
		return nil
	})
	if empty {
		return yield(Entry{Path: root, Err: Named(root, errors.New("this folder has "+c.nothing()+advice))})
	}
	return more
}

func headOfFile(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	return headOf(file)
}

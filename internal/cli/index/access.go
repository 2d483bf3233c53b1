package index

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xtwig/xtwig/internal/files"
)

// An access keeps a store no more readable than any file that goes into it.
type access struct {
	path     string
	info     fs.FileInfo
	mode     fs.FileMode // the most that it may have
	isNew    bool        // and so its owner's alone until the end
	folders  map[string]fs.FileMode
	admitted map[string]bool // of the files of DTDs
}

const group, anyone fs.FileMode = 0o070, 0o007

func accessOf(path string, isNew bool) (*access, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	a := &access{path: path, info: info, mode: info.Mode().Perm(), isNew: isNew, folders: map[string]fs.FileMode{}, admitted: map[string]bool{}}
	if isNew {
		a.mode = 0o666&^files.Umask() | 0o600
	}
	return a, nil
}

func (a *access) isStore(info fs.FileInfo) bool { return info != nil && os.SameFile(info, a.info) }

// admit comes before a file's content is written. What comes from a pipe may be anyone's secret.
func (a *access) admit(path string, info fs.FileInfo) error {
	allowed := fs.FileMode(0)
	if info != nil && a.mode&(group|anyone) != 0 {
		if link, err := os.Lstat(path); err == nil && link.Mode()&fs.ModeSymlink != 0 {
			path, _ = filepath.EvalSymlinks(path)
		}
		allowed = a.granted(path, info, 0o4) & a.reaching(filepath.Dir(path))
	}
	mode := a.mode & (0o700 | allowed)
	if mode == a.mode {
		return nil
	}
	if a.mode = mode; !a.isNew {
		if err := os.Chmod(a.path, mode); err != nil {
			return fmt.Errorf("it is more readable than a file that would go into it, and that cannot be changed: %w", err)
		}
	}
	return nil
}

// finish opens a new store to whoever could read all its files.
func (a *access) finish() {
	if a.isNew {
		_ = os.Chmod(a.path, a.mode) // not every file system has modes
	}
}

// granted returns which of the store's group and anyone have a right on a file.
func (a *access) granted(path string, info fs.FileInfo, right fs.FileMode) fs.FileMode {
	hasGroup, hasAnyone := info.Mode()&(right<<3) != 0, info.Mode()&right != 0
	switch {
	case hasGroup && hasAnyone:
		return group | anyone
	case hasGroup && files.GroupOf(info) == files.GroupOf(a.info) && !files.HasAccessList(path):
		return group
	}
	return 0
}

// reaching is granted for the right to pass through a folder, and all those above it.
func (a *access) reaching(folder string) (allowed fs.FileMode) {
	allowed, ok := a.folders[folder]
	if ok {
		return allowed
	}
	if target, err := filepath.EvalSymlinks(folder); err == nil {
		if info, err := os.Stat(target); err == nil {
			allowed = a.granted(target, info, 0o1)
		}
		if above := filepath.Dir(target); above != target {
			allowed &= a.reaching(above)
		}
	}
	a.folders[folder] = allowed
	return allowed
}

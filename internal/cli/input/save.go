package input

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xtwig/xtwig"
)

// Save writes doc to path, so that a crash or a full disk leaves the old file or
// the new one, whole. An existing file keeps its mode, its compression and, where
// the system allows, its owner; a symbolic link is followed. A new file is
// compressed as its extension says.
func Save(path string, doc *xtwig.Document) error {
	return Write(path, func(w io.Writer) error {
		_, err := doc.WriteTo(w)
		return err
	})
}

// Write is [Save] for whatever content writes.
func Write(path string, content func(io.Writer) error) error {
	target, err := inspect(path)
	if err == nil {
		err = target.replace(content)
	}
	if err != nil {
		return fmt.Errorf("cannot save %w", Named(path, err))
	}
	return nil
}

// A target is the file that a save replaces or creates.
type target struct {
	path   string      // with no symbolic link
	old    fs.FileInfo // nil for a new file
	format *format
}

func inspect(path string) (t target, err error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return target{path: path, format: formatNamed(path)}, nil
	}
	if t.path, err = filepath.EvalSymlinks(path); err != nil {
		return t, err
	}
	if t.old, err = os.Stat(t.path); err != nil {
		return t, err
	}
	if !t.old.Mode().IsRegular() {
		return t, errors.New("it is not a regular file")
	}
	source, err := Open(path, nil, Options{})
	if err != nil {
		return t, errors.Unwrap(err)
	}
	source.Close()
	if t.format = source.format; t.old.Size() == 0 {
		t.format = formatNamed(path)
	}
	return t, nil
}

func (t target) replace(content func(io.Writer) error) error {
	if t.format != nil && t.format.pack == nil {
		return fmt.Errorf("%s can be read but not written; unpack the file first", t.format.name)
	}
	mode := fs.FileMode(0o666)
	if t.old != nil {
		mode = 0o600 // until it has the old file's
	}
	dir := filepath.Dir(t.path)
	err := withTemp(dir, mode, func(temp *os.File) error {
		if err := cmp.Or(t.fill(temp, content), temp.Close()); err != nil {
			return err
		}
		return os.Rename(temp.Name(), t.path)
	})
	if err != nil {
		return err
	}
	// The rename is durable once the folder is synced, which not every system can do.
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
	return nil
}

func (t target) fill(temp *os.File, content func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(temp, packedBuffer)
	if err := t.write(buffered, content); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if t.old != nil {
		keepOwner(temp, t.old) // first, since it clears the set-id bits
		if err := temp.Chmod(t.old.Mode()); err != nil {
			return err
		}
	}
	return temp.Sync()
}

func (t target) write(w io.Writer, content func(io.Writer) error) error {
	if t.format == nil {
		return content(w)
	}
	packed, err := t.format.pack(w)
	if err != nil {
		return err
	}
	if err := content(packed); err != nil {
		packed.Close()
		return err
	}
	return packed.Close()
}

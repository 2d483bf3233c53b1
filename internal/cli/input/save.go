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
	"strings"

	"github.com/xtwig/xtwig/internal/files"
)

// A Saving says what a save must check, and whom it can tell or ask.
type Saving struct {
	// Read is the version from which the new content was made. The save is refused if the file
	// is no longer that, unless Confirm says yes.
	Read    Version
	Confirm func(question string) bool
	Warn    func(Warning)
}

// IsYes reports whether an answer to a question that ends in [y/N] is consent.
func IsYes(answer string) bool {
	answer = strings.ToLower(strings.TrimSpace(answer))
	return answer == "y" || answer == "yes"
}

func (s Saving) warn(path, format string, args ...any) {
	if s.Warn != nil {
		s.Warn(Warning{Message: path + ": " + fmt.Sprintf(format, args...)})
	}
}

// Save writes doc to path, so that a crash or a full disk leaves the old file or the new one,
// whole. An existing file keeps its mode, compression, access list, extended attributes and,
// where the system allows, its owner; a symbolic link is followed. A new file is compressed
// as its extension says. Save returns the version that it has written.
func Save(path string, doc io.WriterTo, s Saving) (Version, error) {
	return save(path, s, func(w io.Writer) error {
		_, err := doc.WriteTo(w)
		return err
	})
}

// Write is [Save] for whatever content writes.
func Write(path string, content func(io.Writer) error) error {
	_, err := save(path, Saving{}, content)
	return err
}

func save(path string, s Saving, content func(io.Writer) error) (Version, error) {
	target, err := inspect(path)
	if target.Saving, target.name = s, path; err == nil {
		err = target.replace(content)
	}
	if err != nil {
		return Version{}, fmt.Errorf("cannot save %w", Named(path, err))
	}
	return target.written, nil
}

var errChanged = errors.New("something else has changed it since it was read, so it is left as it is")

// A target is the file that a save replaces or creates.
type target struct {
	Saving
	name    string // as it was given
	written Version
	path    string      // with no symbolic link
	old     fs.FileInfo // nil for a new file
	format  *format
}

func inspect(path string) (t target, err error) {
	if file, member := SplitMember(path); IsStore(file) {
		return t, errors.New("it is a store; xtwig index puts files into one")
	} else if member != "" {
		return t, errArchive
	}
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
	defer source.Close()
	if source.IsArchive() {
		return t, errArchive
	}
	if t.format = source.format; t.old.Size() == 0 {
		t.format = formatNamed(path)
	}
	return t, nil
}

func (t *target) replace(content func(io.Writer) error) error {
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
		// This comes last, to leave another program the least time to slip in.
		if !t.Read.isCurrent(t.path) && (t.Confirm == nil || !t.Confirm(t.name+" has changed since it was read. Overwrite it?")) {
			return errChanged
		}
		return os.Rename(temp.Name(), t.path)
	})
	if err != nil {
		return err
	}
	if t.old != nil && t.old.Mode()&0o200 == 0 {
		t.warn(t.name, "the file was read-only, and has been replaced")
	}
	// The rename is durable once the folder is synced, which not every system can do.
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
	return nil
}

func (t *target) fill(temp *os.File, content func(io.Writer) error) error {
	hash := newHash()
	buffered := bufio.NewWriterSize(io.MultiWriter(temp, hash), packedBuffer)
	if err := t.write(buffered, content); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if t.written = (Version{hash.Sum64(), true}); t.old != nil {
		// The owner comes first, since a change of that clears the set-id bits.
		if !files.KeepOwner(temp, t.old) {
			t.warn(t.name, "its owner or group could not be kept")
		}
		if err := files.KeepAttributes(temp, t.path, func(message string) { t.warn(t.name, "%s", message) }); err != nil {
			return err
		}
		if err := temp.Chmod(t.old.Mode()); err != nil {
			return err
		}
	}
	return temp.Sync()
}

func (t *target) write(w io.Writer, content func(io.Writer) error) error {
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

package input

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"
	"sync"
)

var errArchive = errors.New("an archive cannot be edited; unpack it, edit the file, and pack it again")

// CheckEditable refuses an archive, and if the result is to be saved, a member of one too.
func CheckEditable(path string, willSave bool) error {
	if _, member := SplitMember(path); member != "" && willSave {
		return Named(path, errArchive)
	}
	if IsRegular(path) {
		if source, err := Open(path, nil, Options{}); err == nil {
			defer source.Close()
			if source.IsArchive() {
				return Named(path, errArchive)
			}
		}
	}
	return nil
}

func (s *Source) unpackedHead() []byte {
	if s.format == nil {
		return s.head
	}
	return s.readAhead().peek()
}

// IsArchive reports whether s is a zip or tar file or a store, compressed or not.
func (s *Source) IsArchive() bool { return s.isZip() || isTar(s.unpackedHead()) || s.IsStore() }

// IsMember reports whether s lies in an archive.
func (s *Source) IsMember() bool { return s.isMember }

func (s *Source) notOneDocument() error {
	if s.isMember && s.IsStore() {
		return errors.New("a store inside an archive is not opened")
	} else if s.isMember {
		return errors.New("an archive inside an archive is not opened")
	}
	return fmt.Errorf("this is an archive, so name one of its members as FILE!MEMBER; xtwig -l / %s lists them", Name(s.path))
}

// SplitMember splits FILE!MEMBER. The member is "" unless FILE exists and the whole does not.
func SplitMember(path string) (archive, member string) {
	for i, c := range path {
		if c == '!' && IsRegular(path[:i]) {
			if _, err := os.Lstat(path); err != nil {
				return path[:i], path[i+1:]
			}
		}
	}
	return path, ""
}

// A member is a file in an archive. It can be read until the next one is asked for, or if
// isLasting is set, until the archive is closed.
type member struct {
	name      string
	size      int64
	open      func() (io.Reader, error)
	isLasting bool
}

func (s *Source) members() iter.Seq2[member, error] {
	r := s.stored
	if s.format != nil {
		r = s.readAhead()
	}
	if s.isZip() {
		return s.zipMembers(r)
	}
	return tarMembers(r)
}

// smallMember is the size up to which a tar's members are copied out, so that several cores can
// have one each. A larger one makes the next wait.
const smallMember = 256 << 10

// Members yields the chosen members of an archive: a zip's by name, and a tar's as they come.
func (s *Source) Members(ctx context.Context, c Choice) iter.Seq[Entry] {
	c = c.Within(s.path)
	return func(yield func(Entry) bool) {
		if s.IsStore() {
			s.storeMembers(c, yield)
			return
		}
		empty := true
		for m, err := range s.members() {
			if err = cmp.Or(err, ctx.Err()); err != nil {
				yield(Entry{Path: s.path, Err: Named(s.path, err)})
				return
			}
			content := &lazyReader{open: m.open}
			if !c.takes(m.name, content.peek) {
				continue
			}
			e, finished := Entry{Path: Name(s.path) + "!" + m.name, member: content, size: m.size}, make(chan struct{})
			switch {
			case m.isLasting:
			case m.size <= smallMember:
				e.member = copyOut(content)
			default:
				e.done = sync.OnceFunc(func() {
					content.Close()
					close(finished)
				})
			}
			if empty = false; !yield(e) {
				return
			}
			if e.done != nil {
				select {
				case <-finished:
				case <-ctx.Done():
					return
				}
			}
		}
		if empty {
			yield(Entry{Path: s.path, Err: Named(s.path, errors.New("this archive has "+c.nothing()))})
		}
	}
}

func copyOut(r io.Reader) io.Reader {
	content, err := io.ReadAll(r)
	return io.MultiReader(bytes.NewReader(content), &lazyReader{err: cmp.Or(err, io.EOF)})
}

// openMember reads the archive's list first. A tar may have a name twice, and then the last
// counts, and its checksum comes at its end.
func openMember(path, name string, o Options) (*Source, error) {
	if o.Progress = nil; IsStore(path) {
		source, err := Open(path, nil, o)
		if err != nil {
			return nil, err
		}
		return source.storeMember(name)
	}
	_, count, err := findMember(path, name, 0, o)
	if err == nil && count == 0 {
		err = Named(path, fmt.Errorf("this archive has no member %s", name))
	}
	if err != nil && (count == 0 || !o.Recover) {
		return nil, err
	}
	e, _, err := findMember(path, name, count, o)
	e.Err = err
	return e.Open(nil, o)
}

// findMember returns the nth member of a name, or else how many there are.
func findMember(path, name string, nth int, o Options) (e Entry, count int, err error) {
	archive, err := Open(path, nil, o)
	if err != nil {
		return e, 0, err
	}
	if !archive.IsArchive() {
		archive.Close()
		return e, 0, Named(path, errors.New("this is not an archive"))
	}
	for m, failure := range archive.members() {
		if failure != nil {
			err = Named(path, failure)
		} else if m.name == cleanName(name) {
			if count++; count == nth {
				return Entry{Path: path + "!" + name, member: &lazyReader{open: m.open}, size: m.size, done: archive.Close}, count, nil
			}
		}
	}
	if archive.Close(); err == nil && nth > 0 {
		err = Named(path, errors.New("the archive has changed while it was read"))
	}
	return e, count, err
}

func cleanName(name string) string { return strings.TrimPrefix(name, "./") }

package disk

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// Options are for tests, but for Schemes. The zero value has the defaults.
type Options struct {
	Schemes []*labels.Scheme // besides those that are built in
	FS      FS
	Sizes   *Sizes
	Tuning  *xdm.Tuning
}

// Sizes are those at which a store changes method. None is part of the format.
type Sizes struct {
	// Mapped is the bytes from which a document is mapped. A smaller one is read, and verified, in less time than a process takes to start.
	Mapped int64
	// Indexed is the nodes from which its summary and values are stored. Fewer are sooner walked.
	Indexed int
	// Tabled is the nodes from which a path has a table of values.
	Tabled int
	// Filtered is the nodes up to which a document's filter lists its values. A larger one is worth opening to look.
	Filtered int
	// Spilled is the source from which a document is built in files. At up to 8 times that, a smaller one fits in 1 GiB.
	Spilled int64
	// Written is the most that one write has. Aligned to huge pages, it lets the system cache the file in those, which map quickest.
	Written int
	// Waste is the unused bytes that any store may have.
	Waste int64
}

// DefaultSizes come from the benchmarks.
var DefaultSizes = Sizes{Mapped: 1 << 20, Indexed: 1 << 12, Tabled: 32, Filtered: 1 << 15, Spilled: 128 << 20, Written: pages.HugeSize, Waste: 1 << 20}

func (o Options) complete() *Options {
	if o.FS == nil {
		o.FS = system{}
	}
	o.Sizes, o.Tuning = cmp.Or(o.Sizes, &DefaultSizes), cmp.Or(o.Tuning, &xdm.DefaultTuning)
	return &o
}

// A Store follows the file at a path. Goroutines may share it.
type Store struct {
	*Options
	path string // absolute, with no symbolic link

	mu    sync.Mutex
	state *state // nil once it is closed

	turn chan struct{} // is full while a goroutine writes
}

func newStore(path string, o Options) (_ *Store, err error) {
	s := &Store{Options: o.complete(), path: path, turn: make(chan struct{}, 1)}
	if o.FS == nil {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
		s.path, err = filepath.Abs(path)
	}
	return s, err
}

// Open opens a store, even one whose later commits are lost: see Broken.
func Open(path string, o Options) (*Store, error) {
	s, err := newStore(path, o)
	if err == nil {
		s.state, err = s.open()
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Store) open() (*state, error) {
	opened, err := s.FS.Open(s.path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	state := &state{file: &file{File: opened, Options: s.Options, folder: s.folder()}, end: int64(headerSize)}
	if err := state.catchUp(); err != nil {
		opened.Close()
		return nil, err
	}
	return state, nil
}

// Create makes an empty store, which only its owner can read. It replaces no file but an empty one.
func Create(ctx context.Context, path string, o Options) (*Store, error) {
	s, err := newStore(path, o)
	if err != nil {
		return nil, err
	}
	unlock, err := s.lock(ctx)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if old, err := s.FS.Open(s.path, os.O_RDONLY); err == nil {
		n, err := old.ReadAt(make([]byte, 1), 0)
		if old.Close(); n > 0 || !errors.Is(err, io.EOF) {
			return nil, fs.ErrExist
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err = s.replace(ctx, nil); err == nil {
		s.state, err = s.open()
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Store) folder() string {
	folder, _ := filepath.Split(s.path)
	return folder
}

// RemoveIfEmpty undoes Create, unless there has been a commit since.
func (s *Store) RemoveIfEmpty(ctx context.Context) {
	if unlock, err := s.lock(ctx); err == nil {
		defer unlock()
		_ = s.latest(func(state *state) error {
			if state.end > int64(headerSize) {
				return nil
			}
			return s.FS.Remove(s.path)
		})
	}
}

// Path returns where the store is.
func (s *Store) Path() string { return s.path }

// Close frees the file. Documents that are open stay whole.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == nil {
		return nil
	}
	file := s.state.file
	s.state = nil
	return file.Close()
}

// latest runs look on the state after the last commit of any process.
func (s *Store) latest(look func(*state) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.state == nil:
		return ErrClosed
	case s.FS.Names(s.path, s.state.file.File):
		if err := s.state.catchUp(); !errors.Is(err, errRewound) {
			if err != nil {
				return err
			}
			return look(s.state)
		}
	}
	state, err := s.open()
	if err != nil {
		return err
	}
	s.state = state
	return look(state)
}

// Broken returns why the commits from some point on are lost, or nil. The store then shows the state before them, and takes no more.
func (s *Store) Broken() error { return s.latest(func(state *state) error { return state.broken }) }

// Select returns the documents that may meet a need, in order, as they are at one moment.
func (s *Store) Select(need *skip.Need) (refs []Ref, err error) { return s.choose(need, false) }

// Mark returns all the documents, and marks as skipped those that Select would leave out.
func (s *Store) Mark(need *skip.Need) (refs []Ref, err error) { return s.choose(need, true) }

func (s *Store) choose(need *skip.Need, keepsSkipped bool) (refs []Ref, err error) {
	err = s.latest(func(state *state) (err error) {
		refs, err = state.choose(need, keepsSkipped)
		return err
	})
	return refs, err
}

// Find returns the document that has a [Entry.FullName]. If there is none, the error is fs.ErrNotExist.
func (s *Store) Find(name string) (ref Ref, err error) {
	err = s.latest(func(state *state) (err error) {
		ref, err = state.find(name)
		return err
	})
	return ref, err
}

// Added returns how many documents the file has ever had, which is no fewer than it has.
func (s *Store) Added() (count int) {
	_ = s.latest(func(state *state) error { count = state.count; return nil })
	return count
}

// Ends returns the oldest document and the newest, which may be one, or none.
func (s *Store) Ends() (refs []Ref, err error) {
	err = s.latest(func(state *state) (err error) {
		refs, err = state.ends()
		return err
	})
	return refs, err
}

package disk

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
)

// A fakeFS is one folder on a disk that can fail, and lose what was not synced. It serves one goroutine.
type fakeFS struct {
	names, syncedNames map[string]*inode
	calls              int  // that change the disk
	failsAt            int  // the call that fails, from 1; 0 for none
	staysFailed        bool // as after a kill
}

type inode struct {
	data, synced []byte
	unsynced     []change
}

// A change is a write, or with no data a truncation.
type change struct {
	at   int64
	data []byte
}

func (c change) applyTo(data []byte) []byte {
	end := int(c.at) + len(c.data)
	data = append(slices.Clone(data), make([]byte, max(end-len(data), 0))...)
	if copy(data[c.at:], c.data); c.data == nil {
		return data[:end]
	}
	return data
}

func newFakeFS() *fakeFS {
	return &fakeFS{names: map[string]*inode{}, syncedNames: map[string]*inode{}}
}

var errInjected = errors.New("the disk has failed")

func (f *fakeFS) fails() bool {
	f.calls++
	return f.failsAt > 0 && (f.calls == f.failsAt || f.staysFailed && f.calls > f.failsAt)
}

// afterPowerCut returns a disk with all that was synced, and with what keeps chooses of the rest: any of the
// writes, each perhaps torn, and the folder as it was or as it is.
func (f *fakeFS) afterPowerCut(r *rand.Rand, keeps func() bool) *fakeFS {
	after, names := newFakeFS(), f.syncedNames
	if keeps() {
		names = f.names
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		data := names[name].synced
		for _, c := range names[name].unsynced {
			if !keeps() {
				continue
			}
			if len(c.data) > 1 && !keeps() {
				c.data = c.data[:1+r.IntN(len(c.data)-1)]
			}
			data = c.applyTo(data)
		}
		after.names[name] = &inode{data: data, synced: data}
	}
	after.syncedNames = maps.Clone(after.names)
	return after
}

func (f *fakeFS) Open(path string, flag int) (File, error) {
	switch node := f.names[path]; {
	case flag&os.O_CREATE == 0 && node == nil:
		return nil, fs.ErrNotExist
	case flag&os.O_CREATE == 0:
		return &fakeFile{f, node}, nil
	case node != nil:
		return nil, fs.ErrExist
	case f.fails():
		return nil, errInjected
	}
	f.names[path] = new(inode)
	return &fakeFile{f, f.names[path]}, nil
}

func (f *fakeFS) do(change func()) error {
	if f.fails() {
		return errInjected
	}
	change()
	return nil
}

func (f *fakeFS) Rename(from, to string) error {
	return f.do(func() {
		f.names[to] = f.names[from]
		delete(f.names, from)
	})
}

func (f *fakeFS) Remove(path string) error {
	if f.names[path] == nil {
		return fs.ErrNotExist
	}
	return f.do(func() { delete(f.names, path) })
}

func (f *fakeFS) SyncFolder(string) error {
	return f.do(func() { f.syncedNames = maps.Clone(f.names) })
}

func (f *fakeFS) Lock(context.Context, string) (func(), error) { return func() {}, nil }

func (f *fakeFS) Names(path string, file File) bool { return f.names[path] == file.(*fakeFile).inode }

type fakeFile struct {
	fs *fakeFS
	*inode
}

func (f *fakeFile) ReadAt(p []byte, at int64) (int, error) {
	n := copy(p, f.data[min(at, int64(len(f.data))):])
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

func (f *fakeFile) change(c change) { f.data, f.unsynced = c.applyTo(f.data), append(f.unsynced, c) }

// WriteAt writes half before it fails, as a disk does that fills up.
func (f *fakeFile) WriteAt(p []byte, at int64) (n int, err error) {
	if n = len(p); f.fs.fails() {
		if n, err = len(p)/2, errInjected; f.fs.calls > f.fs.failsAt {
			n = 0
		}
	}
	if n > 0 {
		f.change(change{at, slices.Clone(p[:n])})
	}
	return n, err
}

func (f *fakeFile) Truncate(size int64) error { return f.fs.do(func() { f.change(change{at: size}) }) }

func (f *fakeFile) Sync() error { return f.fs.do(func() { f.synced, f.unsynced = f.data, nil }) }

func (f *fakeFile) Close() error { return nil }

func (f *fakeFile) Stat() (fs.FileInfo, error) { return sized{size: int64(len(f.data))}, nil }

type sized struct {
	fs.FileInfo
	size int64
}

func (s sized) Size() int64 { return s.size }

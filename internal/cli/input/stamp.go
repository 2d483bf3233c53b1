package input

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/files"
)

func stampOf(path string, info fs.FileInfo) disk.Stamp {
	return disk.Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: files.ChangeTime(path)}
}

// StampOf returns that of a regular file. Call it before reading the file, so that a change in between counts as one.
func StampOf(path string, info fs.FileInfo) (s disk.Stamp, err error) {
	// A second change within one tick of the system's clock would leave the times as they are.
	const tick = 20 * time.Millisecond
	s = stampOf(path, info)
	if age := time.Since(time.Unix(0, max(s.Modified, s.Changed))); 0 <= age && age < tick {
		time.Sleep(tick - age)
	}
	s.Hash, err = hashOf(path)
	return s, err
}

var hashBuffers = sync.Pool{New: func() any { return new([128 << 10]byte) }}

func hashOf(path string) (uint64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	hash, buffer := xxhash.New(), hashBuffers.Get().(*[128 << 10]byte)
	defer hashBuffers.Put(buffer)
	_, err = io.CopyBuffer(hash, struct{ io.Reader }{file}, buffer[:])
	return hash.Sum64(), err
}

// hasChanged reports whether a document's file now has other content. One that is gone has not: a store stands alone.
func hasChanged(o disk.Origin) bool {
	info, err := os.Stat(o.Path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	now := stampOf(o.Path, info)
	if now.Hash = o.Hash; now == o.Stamp || now.Size != o.Size {
		return now.Size != o.Size
	}
	hash, err := hashOf(o.Path) // a new time is no change
	return err == nil && hash != o.Hash
}

// IsStale reports whether a document's file has changed, or a file of its DTD.
func (s *Store) IsStale(e *disk.Entry) bool {
	isStale := s.remembered(disk.Origin{Path: e.Origin.Path, Stamp: e.Origin.Stamp}, func() bool { return hasChanged(e.Origin) })
	if e.Origin.DTD == "" || e.Origin.Path == "" {
		return isStale
	}
	for name, stored := range e.DTDFiles() {
		path := filepath.Join(e.Origin.DTD, name)
		isStale = isStale || s.remembered(disk.Origin{DTD: path, Member: stored}, func() bool {
			if !IsRegular(path) {
				return false
			}
			now, err := os.ReadFile(path)
			return err == nil && string(now) != stored
		})
	}
	return isStale
}

// remembered looks once for all the documents that come from one file.
func (s *Store) remembered(file disk.Origin, look func() bool) bool {
	answer, _ := s.changed.LoadOrStore(file, sync.OnceValue(look))
	return answer.(func() bool)()
}

// WarnIfStale warns, once for each file.
func (s *Store) WarnIfStale(e *disk.Entry, warn func(Warning)) {
	if warn == nil || !s.IsStale(e) {
		return
	}
	file, advice := strings.TrimSuffix(e.Name, "!"+e.Origin.Member), "xtwig index brings that up to date"
	if e.Origin.DTD != "" && !hasChanged(e.Origin) {
		file = "the DTD of " + file
	}
	if e.IsEdited() {
		advice = "it was edited there too"
	}
	if _, isWarned := s.warned.LoadOrStore(e.Origin.Path, true); !isWarned {
		warn(Warning{Message: fmt.Sprintf("%s has changed since it was stored in %s, which answers as it was; %s", file, s.path, advice)})
	}
}

package input

import (
	"io"
	"io/fs"
	"os"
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

// HasChanged reports whether a document's file now has other content. One that is gone has not: a store stands alone.
func HasChanged(o disk.Origin) bool {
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

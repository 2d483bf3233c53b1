package input

import (
	"hash/maphash"
	"io"
	"os"
)

// A Version stands for the content that a file had. The zero Version matches any.
//
// It is a hash, since a change may keep the size and the time, and a new time is no change.
type Version struct {
	hash    uint64
	isKnown bool
}

var versionSeed = maphash.MakeSeed()

func newHash() *maphash.Hash {
	var hash maphash.Hash
	hash.SetSeed(versionSeed)
	return &hash
}

// VersionOf returns the present version of a regular file. Call it before reading the file, so
// that a change in between counts as one.
func VersionOf(path string) Version {
	if !IsRegular(path) || IsStore(path) {
		return Version{}
	}
	file, err := os.Open(path)
	if err != nil {
		return Version{}
	}
	defer file.Close()
	hash := newHash()
	_, err = io.Copy(hash, file)
	return Version{hash.Sum64(), err == nil}
}

func (v Version) isCurrent(path string) bool { return !v.isKnown || VersionOf(path) == v }

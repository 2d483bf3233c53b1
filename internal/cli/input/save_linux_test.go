package input

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pkg/xattr"
)

// accessList is Linux's form of user::rw-, user:1234:rw-, group::---, mask::rw-, other::---.
const accessList = "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x06\x00\xd2\x04\x00\x00" +
	"\x04\x00\x00\x00\xff\xff\xff\xff" + "\x10\x00\x06\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"

func TestSaveKeepsTheAccessList(t *testing.T) {
	const name = "system.posix_acl_access"
	listed, plain := tempFile(t, []byte("<a/>")), tempFile(t, []byte("<a/>"))
	if err := xattr.Set(listed, name, []byte(accessList)); err != nil {
		t.Skip(err)
	}
	check(t, xattr.Set(filepath.Dir(plain), "system.posix_acl_default", []byte(accessList)))
	for _, path := range []string{listed, plain} {
		_, err := Save(path, document(t, "<b/>"), Saving{})
		check(t, err)
	}
	if got, err := xattr.Get(listed, name); string(got) != accessList {
		t.Errorf("the list is now %q: %v", got, err)
	}
	if names, _ := xattr.List(plain); slices.Contains(names, name) {
		t.Error("a file has gained its folder's default list")
	}
}

func TestSaveOverAChange(t *testing.T) {
	path := tempFile(t, []byte("<a>1</a>"))
	info, err := os.Stat(path)
	check(t, err)
	read := VersionOf(path)
	check(t, os.WriteFile(path, []byte("<a>2</a>"), 0o600))
	check(t, os.Chtimes(path, time.Time{}, info.ModTime()))
	if _, err := Save(path, document(t, "<b/>"), Saving{Read: read}); err == nil || string(contents(t, path)) != "<a>2</a>" {
		t.Errorf("a change of the same size and time was overwritten: %v", err)
	}

	check(t, os.Chmod(path, 0o444))
	var warnings []string
	saving := Saving{Read: read, Confirm: func(string) bool { return true }, Warn: func(w Warning) { warnings = append(warnings, w.Message) }}
	written, err := Save(path, document(t, "<b/>"), saving)
	if err != nil || written != VersionOf(path) || len(warnings) != 1 || !strings.Contains(warnings[0], "read-only") {
		t.Errorf("with consent: %v, and the warnings %q", err, warnings)
	}
}

func TestLockKeepsOthersOutAndLeavesNothing(t *testing.T) {
	path := tempFile(t, []byte("<a/>"))
	unlock, err := Lock(t.Context(), path)
	check(t, err)
	link := filepath.Join(t.TempDir(), "link")
	check(t, os.Symlink(path, link))
	brief, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Lock(brief, link); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a second lock gave %v", err)
	}
	unlock()
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder has %v", entries)
	}
}

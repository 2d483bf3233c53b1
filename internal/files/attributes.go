package files

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pkg/xattr"
)

// ofContent are the attributes that vouch for the old content, and so are wrong for the new.
var ofContent = []string{"security.ima", "security.evm", "com.apple.decmpfs"}

// KeepAttributes gives temp the extended attributes of the file at path. On Linux the access list is
// one of them, and without it the group would get the rights that the list's mask has.
func KeepAttributes(temp *os.File, path string, warn func(message string)) error {
	names, err := xattr.List(path)
	if err != nil {
		return nil //nolint:nilerr // The file system has none.
	}
	inherited, _ := xattr.FList(temp)
	for _, name := range inherited {
		if isAccessList(name) && !slices.Contains(names, name) { // the folder's default, which the old file lacks
			if err := xattr.FRemove(temp, name); err != nil {
				return fmt.Errorf("its access list cannot be kept: %w", cause(err))
			}
		}
	}
	for _, name := range names {
		value, err := xattr.Get(path, name)
		if present, unset := xattr.FGet(temp, name); slices.Contains(ofContent, name) || err == nil && unset == nil && bytes.Equal(present, value) {
			continue
		}
		if err == nil {
			err = xattr.FSet(temp, name, value)
		}
		if err != nil && isAccessList(name) {
			return fmt.Errorf("its access list cannot be kept: %w", cause(err))
		} else if err != nil {
			warn(fmt.Sprintf("its extended attribute %s could not be kept: %v", name, cause(err)))
		}
	}
	return nil
}

func isAccessList(name string) bool {
	return strings.HasPrefix(name, "system.") && strings.Contains(name, "acl")
}

// HasAccessList reports whether a file has one. Its mode then does not tell what its group may do.
func HasAccessList(path string) bool {
	names, _ := xattr.List(path)
	return slices.ContainsFunc(names, isAccessList)
}

// cause drops the temporary file's name from an error.
func cause(err error) error {
	if e, ok := errors.AsType[*xattr.Error](err); ok {
		return e.Err
	}
	return err
}

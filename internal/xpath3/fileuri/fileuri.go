// Package fileuri converts between files' paths and the URIs that doc() and its kin take.
package fileuri

import (
	"errors"
	"net/url"
	"path/filepath"
	"strings"
)

// ErrNotLocal refuses a URI that names no local file.
var ErrNotLocal = errors.New("only local files are read, and nothing from the network")

// Path returns the path, with slashes, of a relative reference or a file: URI.
func Path(uri string) (string, error) {
	rest := uri
	if scheme, after, ok := strings.Cut(uri, ":"); ok && !strings.ContainsAny(scheme, "/ ") && len(scheme) > 1 {
		if rest = after; !strings.EqualFold(scheme, "file") {
			return "", ErrNotLocal
		}
	}
	if after, ok := strings.CutPrefix(rest, "//"); ok {
		host, path, _ := strings.Cut(after, "/")
		if rest = "/" + path; host != "" && host != "localhost" {
			return "", ErrNotLocal
		}
	}
	if unescaped, err := url.PathUnescape(rest); err == nil { // otherwise its % is just part of a name
		rest = unescaped
	}
	if rest != "" && filepath.VolumeName(rest[1:]) != "" {
		rest = rest[1:]
	}
	if len(filepath.VolumeName(rest)) > len("C:") { // on Windows, another machine's share
		return "", ErrNotLocal
	}
	return rest, nil
}

// Of returns the URI of a path, which is relative if that is.
func Of(path string) string {
	u := url.URL{Path: filepath.ToSlash(path)}
	if filepath.IsAbs(path) || strings.HasPrefix(u.Path, "/") {
		u.Scheme, u.Path = "file", "/"+strings.TrimPrefix(u.Path, "/")
	}
	return u.String()
}

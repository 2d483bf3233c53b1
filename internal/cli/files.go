package cli

import (
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/input"
)

// xmlExtensions are those of common formats that often have no XML declaration.
var xmlExtensions = strings.Fields(`.xml .xsd .xsl .xslt .xhtml .svg .rss .atom .rdf .opml .wsdl .pom .gpx .kml
	.xlf .xliff .xaml .csproj .vbproj .fsproj .vcxproj .props .targets .nuspec .resx .dita .ditamap .tei .mml`)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != input.Stdin && err == nil && info.IsDir()
}

// files yields each path, or for a folder the documents under it, by name.
func files(paths []string, html bool) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for _, path := range paths {
			if isFolder(path) {
				if !walk(path, html, yield) {
					return
				}
			} else if !yield(path, nil) {
				return
			}
		}
	}
}

// walk skips hidden files and folders, and links to folders, which may form a loop.
func walk(root string, html bool, yield func(string, error) bool) (more bool) {
	more, empty := true, true
	// The separator makes WalkDir enter a root that is a link.
	start := root + string(filepath.Separator)
	_ = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			empty, more = false, yield(path, input.Named(path, err))
		case path != start && strings.HasPrefix(entry.Name(), "."):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case isDocument(path, entry, html):
			empty, more = false, yield(path, nil)
		}
		if !more {
			return fs.SkipAll
		}
		return nil
	})
	switch {
	case !empty:
		return more
	case html:
		return yield(root, input.Named(root, errors.New("this folder has no HTML files")))
	}
	return yield(root, input.Named(root, errors.New("this folder has no XML files")))
}

func isDocument(path string, entry fs.DirEntry, html bool) bool {
	if !entry.Type().IsRegular() && !isRegular(path) {
		return false
	}
	if html {
		return input.IsHTML(path) || input.Extension(path) == ".xhtml"
	}
	return hasXMLExtension(path) || declaresXML(path)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// declaresXML reports whether a file starts with <?xml, in UTF-16 or an 8-bit encoding.
func declaresXML(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var head [16]byte
	n, _ := io.ReadFull(file, head[:])
	text := strings.ReplaceAll(string(head[:n]), "\x00", "")
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		text = strings.TrimPrefix(text, mark)
	}
	return strings.HasPrefix(text, "<?xml")
}

func hasXMLExtension(path string) bool { return slices.Contains(xmlExtensions, input.Extension(path)) }

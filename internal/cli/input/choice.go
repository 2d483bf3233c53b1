package input

import (
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/disk"
)

// xmlExtensions are those of common formats that often have no XML declaration.
var xmlExtensions = strings.Fields(`.xml .xsd .xsl .xslt .xhtml .svg .rss .atom .rdf .opml .wsdl .pom .gpx .kml
	.xlf .xliff .xaml .csproj .vbproj .fsproj .vcxproj .props .targets .nuspec .resx .dita .ditamap .tei .mml`)

var archiveExtensions = strings.Fields(`.zip .tar .tgz .tbz .tbz2 .txz .tzst .jar .war .ear .aar .apk .epub .kmz .nupkg
	.docx .docm .dotx .xlsx .xlsm .xltx .pptx .pptm .potx .vsdx .odt .ods .odp .odg .whl .vsix .xpi .3mf .idml .mxl`)

// HasXMLExtension reports whether path is named as an XML file is.
func HasXMLExtension(path string) bool { return slices.Contains(xmlExtensions, Extension(path)) }

// A Choice says which files of a folder or an archive to read.
type Choice struct {
	HTML    bool
	Include []string // globs that replace the usual rule
}

// CheckGlob reports a malformed glob.
func CheckGlob(glob string) error {
	_, err := path.Match(glob, "")
	return err
}

// takes reports whether to read a file. Its name has slashes, and starts inside the folder or archive.
func (c Choice) takes(name string, head func() []byte) bool {
	switch {
	case slices.ContainsFunc(strings.Split(name, "/"), c.hides):
		return false
	case len(c.Include) > 0:
		return slices.ContainsFunc(c.Include, func(glob string) bool { return matches(glob, name) })
	case c.HTML:
		return IsHTML(name) || Extension(name) == ".xhtml"
	}
	return HasXMLExtension(name) || declaresXML(head())
}

// Includes is takes for a document of a store. As ever, it takes a file that was named.
func (c Choice) Includes(e *disk.Entry) bool {
	return len(c.Include) == 0 || !e.Origin.IsAmongMany || slices.ContainsFunc(c.Include, func(glob string) bool {
		return matches(glob, strings.ReplaceAll(filepath.ToSlash(e.Name), "!", "/"))
	})
}

// hides reports whether a file or folder is hidden, and no glob spells out its dot.
func (c Choice) hides(name string) bool {
	if !strings.HasPrefix(name, ".") || name == "." || name == ".." {
		return false
	}
	return !slices.ContainsFunc(c.Include, func(glob string) bool {
		return slices.ContainsFunc(strings.Split(glob, "/"), func(part string) bool {
			isMatch, _ := path.Match(part, name)
			return isMatch && (strings.HasPrefix(part, ".") || strings.HasSuffix(part, name))
		})
	})
}

// matches reports whether a glob matches the last parts of a name. "**" stands for any number of folders.
func matches(glob, name string) bool {
	parts := strings.Split(name, "/")
	reached := make([]bool, len(parts)+1) // where the rest of the glob may start
	for i := range parts {
		reached[i] = true
	}
	for pattern := range strings.SplitSeq(path.Clean(glob), "/") {
		next := make([]bool, len(reached))
		for i, part := range parts {
			if pattern == "**" {
				next[i] = next[i] || reached[i]
				next[i+1] = next[i]
			} else if reached[i] {
				isMatch, _ := path.Match(pattern, part)
				next[i+1] = isMatch || pattern == part // as [Content_Types].xml is
			}
		}
		reached = next
	}
	return reached[len(parts)]
}

// Within returns the choice for the members of an archive. The globs that choose archives are spent.
func (c Choice) Within(archive string) Choice {
	c.Include = slices.DeleteFunc(slices.Clone(c.Include), func(glob string) bool {
		return slices.Contains(archiveExtensions, Extension(glob)) || matches(glob, filepath.ToSlash(archive))
	})
	return c
}

func (c Choice) nothing() string {
	switch {
	case len(c.Include) > 0:
		return "no files that --include names"
	case c.HTML:
		return "no HTML files"
	}
	return "no XML files"
}

const declarationSize = 16

func headOf(r io.Reader) []byte {
	head := make([]byte, declarationSize)
	n, _ := io.ReadFull(r, head)
	return head[:n]
}

// declaresXML reports whether a file starts with <?xml, in UTF-16 or an 8-bit encoding.
func declaresXML(head []byte) bool {
	text := strings.ReplaceAll(string(head), "\x00", "")
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		text = strings.TrimPrefix(text, mark)
	}
	return strings.HasPrefix(text, "<?xml")
}

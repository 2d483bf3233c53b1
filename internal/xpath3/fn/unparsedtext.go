package fn

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/xml/charset"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func unparsedText(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	encoding := text(optional(args, 1))
	if _, known := charset.Named(encoding, nil); len(args) > 1 && !known {
		types.Raise("FOUT1190", "the encoding %s is not known", types.Quote(encoding))
	}
	read := readText(c, text(args[0]), encoding)
	if read.illegal >= 0 {
		r, _ := utf8.DecodeRuneInString(read.text[read.illegal:])
		types.Raise("FOUT1190", "%q has the character %U, which XML forbids", text(args[0]), r)
	}
	return ofString(read.text)
}

func unparsedTextLines(c *context, args []sequence) sequence {
	var lines types.Builder
	rest := text(unparsedText(c, args))
	for rest != "" {
		var chunk string
		chunk, rest, _ = strings.Cut(rest, "\n")
		for line := range strings.SplitSeq(strings.TrimSuffix(chunk, "\r"), "\r") {
			c.Spend(4 + len(line)/16)
			lines.Add(c, types.String(line))
		}
	}
	return lines.Sequence()
}

func unparsedTextAvailable(c *context, args []sequence) sequence {
	return ofBool(!args[0].IsEmpty() && types.Try(func() { unparsedText(c, args) }) == nil)
}

// A decodedText is a resource as UTF-8.
type decodedText struct {
	text    string
	illegal int // the offset of the first character that XML forbids, or -1
	err     error
}

// readText returns the resource at a reference. The encoding, if not empty, is for one that does not tell its own.
func readText(c *context, reference, encoding string) decodedText {
	uri := absoluteURI(c, reference, "FOUT1170")
	if strings.Contains(uri, "#") {
		types.Raise("FOUT1170", "the URI %q has a fragment, and text has no parts to name", uri)
	}
	resource := remember(c, "resource "+uri, func() fetched[types.Resource] {
		resource := fetch(c, c.Sources.Read, uri)
		c.Hold(int64(len(resource.value.Content)))
		return resource
	})
	if resource.err != nil {
		types.RaiseFrom(resource.err, "FOUT1170", "%q cannot be read", uri)
	}
	encoding = encodingOf(resource.value, encoding)
	decoded := remember(c, "text in "+encoding+" of "+uri, func() decodedText { return decodeText(c, resource.value.Content, encoding) })
	if decoded.err != nil && encoding == "" {
		types.RaiseFrom(decoded.err, "FOUT1190", "%q cannot be decoded, and nothing names its encoding", uri)
	} else if decoded.err != nil {
		types.RaiseFrom(decoded.err, "FOUT1190", "%q cannot be read as %s", uri, encoding)
	}
	return decoded
}

// encodingOf returns the name of a resource's encoding, which is empty if its first bytes must tell.
func encodingOf(r types.Resource, given string) string {
	mediaType, _, _ := strings.Cut(strings.ToLower(r.MediaType), ";")
	kind, subtype, _ := strings.Cut(strings.TrimSpace(mediaType), "/")
	isXML := (kind == "text" || kind == "application") && (subtype == "xml" || strings.HasSuffix(subtype, "+xml"))
	if isXML || given == "" {
		given = scan.DeclaredEncoding(textbuf.View(r.Content))
	}
	return cmp.Or(r.Encoding, given)
}

func decodeText(c *context, content []byte, name string) decodedText {
	encoding, _ := charset.Detect(content, func(string) string { return "" }, true)
	if name != "" {
		var known bool
		if encoding, known = charset.Named(name, content); !known {
			return decodedText{err: sourceError("that encoding is not known")}
		}
	}
	decoded, err := encoding.Decode(content, max(min(c.Free(), math.MaxInt/2), 0))
	switch {
	case errors.Is(err, charset.ErrTooLarge):
		budget.Abort(budget.ErrMemory)
	case !encoding.IsUTF8():
		c.Hold(int64(len(decoded)))
	case !utf8.ValidString(decoded):
		err = sourceError("it is not UTF-8")
	}
	c.Read(2 * len(content))
	return decodedText{decoded, scan.IllegalChar(decoded), err}
}

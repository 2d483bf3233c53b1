package fn

import (
	"bytes"
	"strings"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func resolveURI(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	reference, base := text(args[0]), c.BaseURI
	if len(args) > 1 {
		base = text(args[1])
	}
	c.Charge(int64(len(reference) + len(base)))
	c.Spend(16 + len(reference) + len(base))
	switch parts, valid := splitIRI(reference); {
	case !valid:
		types.Raise("FORG0002", "%s is not a valid URI reference", types.Quote(reference))
	case parts.scheme != "":
		return types.Text(types.AnyURIType, reference).Sequence()
	case len(args) == 1 && base == "":
		types.Raise("FONS0005", "there is no static base URI to resolve %s against; give one as the second argument", types.Quote(reference))
	}
	resolved, ok := resolve(reference, base)
	if !ok || len(args) > 1 && strings.Contains(base, "#") {
		types.Raise("FORG0002", "%s cannot be a base URI, which is absolute and hierarchic and has no fragment", types.Quote(base))
	}
	return types.Text(types.AnyURIType, resolved).Sequence()
}

// An iri is the five parts of a reference. Each keeps its delimiter, so that an empty one differs
// from none. Package net/url would escape what RFC 3986 lacks, and change the case of the scheme.
type iri struct{ scheme, authority, path, query, fragment string }

// splitIRI also reports whether the reference is valid. Any character may stand for an unreserved one.
func splitIRI(reference string) (u iri, valid bool) {
	u.path, u.fragment = cutBefore(reference, "#")
	u.path, u.query = cutBefore(u.path, "?")
	if first, _ := cutBefore(u.path, "/"); strings.Contains(first, ":") {
		end := strings.IndexByte(first, ':')
		if !isScheme(first[:end]) {
			return u, false
		}
		u.scheme, u.path = u.path[:end+1], u.path[end+1:]
	}
	if rest, ok := strings.CutPrefix(u.path, "//"); ok {
		host, path := cutBefore(rest, "/")
		u.authority, u.path = u.path[:len("//")+len(host)], path
	}
	return u, strings.LastIndexByte(u.fragment, '#') <= 0 && hasWholeEscapes(reference)
}

// cutBefore splits a text before the first delimiter, or else at its end.
func cutBefore(s, delimiter string) (before, rest string) {
	before, _, _ = strings.Cut(s, delimiter)
	return before, s[len(before):]
}

const uriLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

func isScheme(s string) bool {
	return s != "" && strings.Contains(uriLetters, s[:1]) && strings.Trim(s, uriLetters+"0123456789+-.") == ""
}

// hasWholeEscapes reports whether two hexadecimal digits follow each percent sign.
func hasWholeEscapes(s string) bool {
	for {
		var found bool
		if _, s, found = strings.Cut(s, "%"); !found {
			return true
		} else if len(s) < 2 || strings.Trim(s[:2], "0123456789abcdefABCDEF") != "" {
			return false
		}
	}
}

// resolve makes a reference absolute against a base URI, as RFC 3986 does in section 5.2, and
// reports whether it could. A reference that is absolute already, or cannot be made so, comes back as it is.
func resolve(reference, base string) (string, bool) {
	r, valid := splitIRI(reference)
	if !valid || r.scheme != "" {
		return reference, valid
	}
	b, valid := splitIRI(base)
	// The base may be a file in an archive, as in jar:file:/a.jar!/b.
	if isHierarchic := b.authority != "" || strings.Contains(b.path, "/"); !valid || b.scheme == "" || !isHierarchic {
		return reference, false
	}
	switch {
	case r.authority != "":
		b.authority = r.authority
	case r.path == "" && r.query == "":
		return b.scheme + b.authority + b.path + b.query + r.fragment, true
	case r.path == "":
		return b.scheme + b.authority + b.path + r.query + r.fragment, true
	case r.path[0] == '/':
	case b.path == "":
		r.path = "/" + r.path
	default:
		r.path = b.path[:strings.LastIndexByte(b.path, '/')+1] + r.path
	}
	return b.scheme + b.authority + removeDotSegments(r.path) + r.query + r.fragment, true
}

func removeDotSegments(path string) string {
	if !strings.Contains(path, "/.") {
		return path
	}
	first, rest := cutBefore(path, "/")
	kept := append(make([]byte, 0, len(path)), first...)
	for rest != "" {
		var segment string
		switch segment, rest = cutBefore(rest[1:], "/"); segment {
		case "..":
			kept = kept[:max(bytes.LastIndexByte(kept, '/'), 0)]
			fallthrough
		case ".":
			if rest == "" {
				kept = append(kept, '/')
			}
		default:
			kept = append(append(kept, '/'), segment...)
		}
	}
	return string(kept)
}

func encodeForURI(c *context, args []sequence) sequence {
	return percentEncode(c, text(args[0]), func(b byte) bool {
		return b|0x20-'a' < 26 || b-'0' < 10 || b == '-' || b == '_' || b == '.' || b == '~'
	})
}

func iriToURI(c *context, args []sequence) sequence {
	return percentEncode(c, text(args[0]), func(b byte) bool {
		switch b {
		case '<', '>', '"', '{', '}', '|', '\\', '^', '`':
			return false
		}
		return ' ' < b && b <= '~'
	})
}

func escapeHTMLURI(c *context, args []sequence) sequence {
	return percentEncode(c, text(args[0]), func(b byte) bool { return ' ' <= b && b <= '~' })
}

// percentEncode escapes each byte of a text but those that stay.
func percentEncode(c *context, s string, stays func(byte) bool) sequence {
	const hexDigits = "0123456789ABCDEF"
	escapes := 0
	for i := range len(s) {
		if c.Spend(1); !stays(s[i]) {
			escapes++
		}
	}
	if escapes == 0 {
		return ofString(s)
	}
	encoded := c.Buffer(len(s) + 2*escapes)
	for i := range len(s) {
		if c.Spend(1); stays(s[i]) {
			encoded = append(encoded, s[i])
		} else {
			encoded = append(encoded, '%', hexDigits[s[i]>>4], hexDigits[s[i]&0xF])
		}
	}
	return ofString(c.Finish(encoded))
}

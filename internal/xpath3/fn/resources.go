package fn

import (
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// remember returns what find gave when this evaluation first asked for a key. Other goroutines
// wait meanwhile, so find must not call it.
func remember[T any](c *context, key string, find func() T) T {
	c.Spend(16 + len(key)/16)
	c.Known.Lock()
	defer c.Known.Unlock()
	if known, ok := c.Known.Values[key]; ok {
		return *types.FromOpaque[T](known)
	}
	const entrySize = 256
	c.Hold(entrySize + int64(len(key)))
	found := find()
	if c.Known.Values == nil {
		c.Known.Values = map[string]sequence{}
	}
	c.Known.Values[key] = types.Opaque(&found)
	return found
}

// A fetched is the answer of one of the caller's sources. A failure is remembered too.
type fetched[T any] struct {
	value T
	err   error
}

// A sourceError says why a source was not asked.
type sourceError string

func (e sourceError) Error() string { return string(e) }

// fetch asks a source for a URI, and ends the evaluation if that has been cancelled meanwhile.
func fetch[T any](c *context, source func(uri string) (T, error), uri string) fetched[T] {
	if source == nil {
		return fetched[T]{err: sourceError("the caller has provided no files")}
	}
	value, err := source(uri)
	stopIfCancelled(c)
	return fetched[T]{value, err}
}

func stopIfCancelled(c *context) {
	if err := c.Context.Err(); err != nil {
		budget.Abort(err)
	}
}

// absoluteURI resolves a reference against the static base URI, if there is one. It raises code for an invalid one.
func absoluteURI(c *context, reference, code string) string {
	c.Spend(16 + len(reference) + len(c.BaseURI))
	if _, valid := splitIRI(reference); !valid {
		types.Raise(code, "%s is not a valid URI", types.Quote(reference))
	}
	return Resolve(reference, c.BaseURI)
}

// Resolve resolves a reference against a base URI, which may be empty.
func Resolve(reference, base string) string {
	uri, _ := resolve(reference, base)
	return uri
}

func doc(c *context, args []sequence) sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	uri := text(args[0])
	if c.Documents[uri] == nil {
		uri = absoluteURI(c, uri, "FODC0005")
	}
	return documentAt(c, uri, nil)
}

func docAvailable(c *context, args []sequence) sequence {
	return ofBool(!args[0].IsEmpty() && types.Try(func() { doc(c, args) }) == nil)
}

// documentAt returns the one document that a URI has in this evaluation. If it has none yet, that
// is member, or failing that what the caller loads.
func documentAt(c *context, uri string, member *xdm.Document) sequence {
	if d := c.Documents[uri]; d != nil {
		return documentNode(d)
	}
	loaded := remember(c, "document "+uri, func() fetched[*xdm.Document] {
		if member != nil {
			return fetched[*xdm.Document]{value: member}
		}
		return loadDocument(c, uri)
	})
	switch {
	case loaded.err == nil:
		return documentNode(loaded.value)
	case member == nil:
		types.RaiseFrom(loaded.err, "FODC0002", "the document %q cannot be loaded", uri)
	}
	return documentNode(member)
}

func loadDocument(c *context, uri string) fetched[*xdm.Document] {
	loaded := fetch(c, c.Load, uri)
	if d := loaded.value; loaded.err == nil && d == nil {
		loaded.err = sourceError("the caller has no such document")
	} else if loaded.err == nil && d.Origin == nil {
		c.Hold(types.DocumentSize(d))
		d.Origin = &xdm.Origin{URI: uri, BaseURI: uri}
	}
	return loaded
}

// documentURIs are the URIs under which the caller has given documents, by name or in collections.
// They are used under the lock of Known.
type documentURIs map[*xdm.Document]string

func givenURIs(c *context) documentURIs {
	return remember(c, "URIs", func() documentURIs {
		uris := documentURIs{}
		for uri, d := range c.Documents {
			if other, ok := uris[d]; !ok || uri < other {
				uris[d] = uri
			}
		}
		return uris
	})
}

// originOf returns a document's URI and its base URI. Either is empty if it has none.
func originOf(c *context, d *xdm.Document) xdm.Origin {
	uris := givenURIs(c)
	c.Known.Lock()
	uri, isGiven := uris[d]
	c.Known.Unlock()
	switch {
	case isGiven:
		base, _ := resolve(uri, c.BaseURI)
		return xdm.Origin{URI: uri, BaseURI: base}
	case d.Origin != nil:
		return *d.Origin
	}
	return xdm.Origin{}
}

// collectionAt returns what the caller has for the collection that the arguments name.
func collectionAt(c *context, args []sequence) types.Collection {
	uri := ""
	if !optional(args, 0).IsEmpty() {
		uri = absoluteURI(c, text(args[0]), "FODC0004")
	}
	uris := givenURIs(c)
	found := remember(c, "collection "+uri, func() fetched[types.Collection] {
		found := fetch(c, c.Collection, uri)
		for i, memberURI := range found.value.URIs {
			if d := memberDocument(found.value, i); d != nil && d.Origin == nil && uris[d] == "" {
				uris[d] = memberURI
			}
		}
		return found
	})
	if found.err != nil && uri == "" {
		types.RaiseFrom(found.err, "FODC0002", "there is no default collection")
	} else if found.err != nil {
		types.RaiseFrom(found.err, "FODC0002", "the collection %q cannot be loaded", uri)
	}
	return found.value
}

// memberDocument returns the item at a place in a collection, if that is a document with a URI.
func memberDocument(members types.Collection, place int) *xdm.Document {
	if place >= min(members.Items.Len(), len(members.URIs)) || members.URIs[place] == "" || !isNodeOfKind(members.Items.At(place), tree.Root) {
		return nil
	}
	return members.Items.At(place).Node().Document()
}

func collection(c *context, args []sequence) sequence {
	members := collectionAt(c, args)
	var items types.Builder
	for i := range max(members.Items.Len(), len(members.URIs)) {
		c.Spend(4)
		if d := memberDocument(members, i); d != nil || i >= members.Items.Len() {
			items.Append(c, documentAt(c, members.URIs[i], d))
		} else {
			items.Add(c, members.Items.At(i))
		}
	}
	return items.Sequence()
}

func uriCollection(c *context, args []sequence) sequence {
	members := collectionAt(c, args)
	var uris types.Builder
	for i, uri := range members.URIs {
		if d := memberDocument(members, i); d != nil {
			documentAt(c, uri, d) // so that doc() will find it
		}
		c.Spend(4)
		uris.Append(c, uriIfAny(uri))
	}
	return uris.Sequence()
}

func environmentVariable(c *context, args []sequence) sequence {
	if value, ok := c.Environment[text(args[0])]; ok {
		return ofString(strings.ToValidUTF8(value, "\uFFFD"))
	}
	return sequence{}
}

func availableEnvironmentVariables(c *context, _ []sequence) sequence {
	c.Charge(16 * int64(len(c.Environment)))
	c.Spend(32 * len(c.Environment))
	return types.Texts(types.StringType, slices.Sorted(maps.Keys(c.Environment)))
}

package xdm

import "github.com/xtwig/xtwig/internal/nodepath"

// Only XPath 3.1 calls these. They are no methods, since a linker may keep those for other programs too.

// Serial returns a number that no other document has.
func Serial(d *Document) uint64 { return d.serial }

// Rank returns the position, from 1, of a child among its siblings of the same kind and expanded name.
func Rank(n Node) int { return nodepath.Rank(&n.doc.paths, n.doc.Tree(), n.id) }

// Renumber puts a document that nobody else has yet after all others in document order.
func Renumber(d *Document) { d.serial = documents.Add(1) }

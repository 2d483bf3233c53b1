package scan

import "slices"

// A repairedRoot is what a repairer knows of the elements that it has written.
type repairedRoot struct {
	startTag, endTag stretch // in the output; the same for an empty element
	isPinned         bool    // it ends only with the input
	inLeaf           bool    // the last tag was a start tag
}

func (root *repairedRoot) floor() int {
	if root.isPinned {
		return 1
	}
	return 0
}

// note is told of a token, of the depth before and after it, and where it is written.
func (root *repairedRoot) note(kind tokenKind, before, after, offset, size int) {
	if kind != startToken && kind != emptyToken && kind != endToken {
		return
	}
	if root.inLeaf = kind == startToken; before == 0 {
		root.startTag = stretch{offset, offset + size}
	}
	if after == 0 {
		root.endTag = stretch{offset, offset + size}
	}
}

// secondRoot makes room for an element after the root. A namesake of the root suggests a
// log or several documents, which get a root around them. Any other goes inside the root.
func (r *repairer) secondRoot(name string) {
	const around = "<recovered>"
	f, root := malformed(r.pos, "<%s> is a second root element", name), r.root
	tag := string(r.out[root.startTag.from:root.startTag.to])
	nameEnd, _ := scanName(tag, 1)
	switch {
	case tag[1:nameEnd] == name:
		r.report(f, "put "+around+" around them all")
		tag, r.out = around, slices.Insert(r.out, root.startTag.from, []byte(around)...)
	case root.startTag == root.endTag:
		r.report(f, "put all the rest inside the first")
		tag, r.out = tag[:len(tag)-2]+">", slices.Delete(r.out, root.endTag.to-2, root.endTag.to-1)
	default:
		r.report(f, "put all the rest inside the first")
		lines := lineEnds(string(r.out[root.endTag.from:root.endTag.to]))
		r.out = slices.Replace(r.out, root.endTag.from, root.endTag.to, []byte(lines)...)
	}
	r.judge.sawRoot = false
	if _, f := r.try(tag, 0, false); f != nil {
		f.offset = r.pos
		r.refuse(f)
	}
	r.root.isPinned = true
}

package scan

import (
	"slices"
	"strings"
)

// A looseTag is a start tag as its writer seems to have meant it, in offsets of the window.
type looseTag struct {
	nameEnd, end int
	attrs        []looseAttr
	isEmpty      bool
	isWhole      bool // it has its '>'
	isOdd        bool // it needs more than its values mended
}

type looseAttr struct {
	name, value stretch
	end         int
	quote       byte // 0 if it has none
}

// startTag repairs a start tag, or a '<' that begins none.
func (r *repairer) startTag(f *fault) bool {
	tag, sure := r.readLoosely()
	hasValue := slices.ContainsFunc(tag.attrs, func(a looseAttr) bool { return a.end > a.name.to })
	switch {
	case !sure && r.more():
		return false
	case !tag.isWhole && tag.end == len(r.in):
		r.report(malformed(r.pos, "the input ends inside a tag"), "dropped the tag")
		r.drop(tag.end)
		return true
	case !tag.isWhole && !hasValue:
		return r.text(r.pos+1, f)
	}
	name := r.in[r.pos+1 : tag.nameEnd]
	if s := r.judge; len(s.open) == 0 && s.sawRoot && !s.severalRoots {
		r.secondRoot(name)
		return true
	}
	if tag.isOdd {
		r.report(f, "mended the tag")
	}
	r.replace(tag.end, r.offerTag(r.legalName(name, r.pos), r.mendAttributes(tag), tag), f)
	return true
}

// readLoosely reads the tag at pos. It is not sure if it came to the end of the window.
func (r *repairer) readLoosely() (tag looseTag, sure bool) {
	text := r.in
	tag.nameEnd, _ = scanName(text, r.pos+1)
	i, sure := tag.nameEnd, true
	endsName := isSpace(byteAt(text, i)) || byteAt(text, i) == '>' || text[i:] == "/" || strings.HasPrefix(text[i:], "/>")
	if i < len(text) && (i == r.pos+1 || !endsName) {
		return tag, i+lookahead <= len(text) // as in "a < b" or "<me@example.org>"
	}
	for {
		start := skipSpace(text, i)
		nameEnd, _ := scanName(text, start)
		switch rest := text[start:]; {
		case rest == "" || rest[0] == '<':
			tag.end, tag.isOdd = start, true
			return tag, sure && rest != ""
		case rest[0] == '>' || strings.HasPrefix(rest, "/>"):
			tag.end, tag.isEmpty, tag.isWhole = start+strings.IndexByte(rest, '>')+1, rest[0] == '/', true
			return tag, sure
		case nameEnd == start:
			i, tag.isOdd = start+1, true
			continue
		}
		a := looseAttr{name: stretch{start, nameEnd}, value: stretch{nameEnd, nameEnd}, end: nameEnd}
		if equals := skipSpace(text, nameEnd); byteAt(text, equals) == '=' {
			sure = a.readValue(text, skipSpace(text, equals+1)) && sure
		}
		tag.isOdd = tag.isOdd || start == i || a.quote == 0 || strings.IndexByte(text[a.value.from:a.value.to], a.quote) >= 0
		tag.attrs, i = append(tag.attrs, a), a.end
	}
}

// readValue reports false if more text might change what it has found.
func (a *looseAttr) readValue(text string, start int) (sure bool) {
	quote, enders := byteAt(text, start), "<> \t\r\n"
	sure = true
	if quote == '"' || quote == '\'' {
		start, enders = start+1, "<>"
		// A quote that the tag cannot go on from is text, unless markup has come before it.
		for from := start; ; {
			length := strings.IndexByte(text[from:], quote)
			if sure = length >= 0; !sure {
				break
			}
			end := from + length
			if closes, seen := closesValue(text, end+1); closes {
				a.value, a.end, a.quote = stretch{start, end}, end+1, quote
				return true
			} else if sure = seen < len(text); strings.Contains(text[from:end], "<") {
				break
			}
			from = end + 1
		}
	}
	end := len(text)
	if length := strings.IndexAny(text[start:], enders); length >= 0 {
		end = start + length
	}
	if end > start && strings.HasPrefix(text[end-1:], "/>") {
		end--
	}
	a.value, a.end = stretch{start, end}, end
	return sure
}

// closesValue reports whether a tag can go on at text[i], and how far it looked.
func closesValue(text string, i int) (closes bool, seen int) {
	start := skipSpace(text, i)
	nameEnd, _ := scanName(text, start)
	seen = skipSpace(text, nameEnd)
	ends := byteAt(text, seen) == '>' || strings.HasPrefix(text[seen:], "/>") || byteAt(text, seen) == '<'
	if nameEnd == start {
		return ends, seen + lookahead
	}
	return byteAt(text, seen) == '=' || start > i && (ends || seen > nameEnd && !strings.HasPrefix(text[seen:], text[i-1:i])), seen + lookahead
}

// legalName takes out the colons that namespaces do not allow.
func (r *repairer) legalName(name string, offset int) string {
	legal := asQualified(name)
	if legal != name {
		r.report(malformed(offset, "%s is not a legal qualified name", name), "read it as "+abridge(legal))
	}
	return legal
}

func asQualified(name string) string {
	if _, _, ok := SplitName(name); ok {
		return name
	}
	return strings.ReplaceAll(name, ":", "_")
}

// mendAttributes returns each attribute, with the space before it.
func (r *repairer) mendAttributes(tag looseTag) []string {
	var attrs []string
	seen, done := map[string]bool{}, tag.nameEnd
	for _, a := range tag.attrs {
		space := " " + lineEnds(r.in[done:a.value.from])
		name := r.legalName(r.in[a.name.from:a.name.to], a.name.from)
		if done = a.end; seen[name] {
			r.report(malformed(a.name.from, "the attribute %s is repeated", name), "kept the first")
			attrs = append(attrs, space+lineEnds(r.in[a.value.from:a.end]))
			continue
		}
		seen[name] = true
		attrs = append(attrs, space+name+`="`+strings.ReplaceAll(r.mend(a.value.from, a.value.to, InValue), `"`, "&quot;")+`"`)
	}
	return append(attrs, lineEnds(r.in[done:tag.end]))
}

// offerTag drops the attributes that the judge still refuses: a few one by one, then all.
func (r *repairer) offerTag(name string, attrs []string, tag looseTag) bool {
	const mostTries = 8
	end := ">"
	if tag.isEmpty {
		end = "/>"
	}
	for try := 0; try <= mostTries && r.err == nil; try++ {
		f := r.offer("<" + name + strings.Join(attrs, "") + end)
		if f == nil {
			return true
		}
		offset, cure := f.offset-len("<"+name), "dropped the attribute"
		if offset < 0 {
			break
		} else if try == mostTries-1 {
			cure = "dropped all the attributes"
		}
		for i, a := range attrs {
			if 0 <= offset && offset < len(a) || try == mostTries-1 {
				attrs[i] = lineEnds(a)
			}
			offset -= len(a)
		}
		f.offset = r.pos
		r.report(f, cure)
	}
	return false
}

// endTag repairs an end tag that is malformed, or is not that of the open element.
func (r *repairer) endTag(f *fault) bool {
	text, s := r.in, r.judge
	start := skipSpace(text, r.pos+len("</"))
	nameEnd, _ := scanName(text, start)
	end := len(text)
	if length := strings.IndexAny(text[nameEnd:], "<>"); length >= 0 {
		end = nameEnd + length
	}
	next := end + max(strings.IndexByte(text[end:], '<'), 0)
	nextEnd := strings.IndexAny(text[min(next+1, len(text)):], "<>")
	switch {
	case r.more() && (end == len(text) || len(s.open) > 0 && (byteAt(text, next) != '<' || nextEnd < 0)):
		return false
	case end == len(text):
		r.report(malformed(r.pos, "the input ends inside a tag"), "dropped the tag")
		r.drop(end)
		return true
	case nameEnd == start:
		return r.text(r.pos+1, f)
	case text[end] == '>':
		end++
	}
	name, depth := asQualified(text[start:nameEnd]), len(s.open)
	switch top := r.innermost(); {
	case name == top:
		r.report(f, "mended the tag")
		depth--
	case r.opened[name] > 0:
		for depth--; s.open[depth].symbol.qualified != name; {
			depth--
		}
		if depth = max(depth, r.root.floor()); depth < len(s.open) {
			r.report(f, "closed the elements inside <"+abridge(name)+">")
		}
	case top != "" && (strings.EqualFold(name, top) || r.root.inLeaf && !strings.HasPrefix(text[next:], "</"+top+">")):
		r.report(f, "took it for a slip, and closed <"+abridge(top)+">")
		depth--
	default:
		r.report(malformed(r.pos, "the end tag </%s> has no start tag", name), "dropped it")
	}
	r.closeDownTo(depth)
	r.drop(end)
	return true
}

// innermost returns the name of the element that an end tag would close, or "".
func (r *repairer) innermost() string {
	if open := r.judge.open; len(open) > r.root.floor() {
		return open[len(open)-1].symbol.qualified
	}
	return ""
}

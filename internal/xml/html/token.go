package html

import (
	"iter"
	"slices"
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

// A token is x/net/html's, with its place. A tag that closes itself is a start tag.
type token struct {
	html.Token
	raw          stretch
	closesItself bool
}

const space = " \t\n\f\r"

func isBlank(text string) bool { return strings.TrimLeft(text, space) == "" }

func (t *token) starts(names ...a.Atom) bool {
	return t.Type == html.StartTagToken && slices.Contains(names, t.DataAtom)
}

func (t *token) ends(names ...a.Atom) bool {
	return t.Type == html.EndTagToken && slices.Contains(names, t.DataAtom)
}

func (p *parser) next() {
	kind := p.tokens.Next()
	p.raw = stretch{p.raw.to, p.raw.to + len(p.tokens.Raw())}
	raw := p.source.text[p.raw.from:p.raw.to]
	p.Token, p.closesItself = p.tokens.Token(), kind == html.SelfClosingTagToken
	switch kind {
	case html.StartTagToken, html.SelfClosingTagToken:
		p.Type = html.StartTagToken
		p.checkRepeats(raw)
		p.isOdd = p.isOdd || slices.ContainsFunc(p.Attr, func(attr html.Attribute) bool { return strings.HasPrefix(attr.Key, "xmlns") })
		if strings.Contains(raw, "\x00") || p.source.hasStrayBytes {
			p.mendAttributes()
		}
	case html.CommentToken:
		if !strings.HasPrefix(raw, "<!--") {
			p.isOdd = true // such as <?php … ?>
		} else if !strings.HasSuffix(raw, "->") && !strings.HasSuffix(raw, "--!>") {
			p.warn("a comment is never closed, so the rest of the page is in it")
		}
		if strings.Contains(raw, "&") { // x/net/html would take it for a reference
			again := html.NewTokenizer(strings.NewReader(strings.ReplaceAll(raw, "&", "&amp;")))
			again.Next()
			p.Data = string(again.Text())
		}
	case html.TextToken:
		if p.dropsFirstBreak {
			p.Data = strings.TrimPrefix(p.Data, "\n")
		}
	case html.ErrorToken:
		if raw != "" {
			p.warn("the text ends inside a tag, which is dropped")
		}
	}
	if p.dropsFirstBreak = false; p.source.hasStrayBytes {
		p.Data = p.source.valid(p.Data)
	}
}

// mendAttributes replaces stray bytes. Names that differed only in those, or in a NUL, are then one.
func (p *parser) mendAttributes() {
	kept, seen := p.Attr[:0], map[string]bool{}
	for _, attr := range p.Attr {
		if attr.Key, attr.Val = p.source.valid(attr.Key), p.source.valid(attr.Val); seen[attr.Key] {
			p.warnOfRepeat(attr.Key)
		} else {
			kept, seen[attr.Key] = append(kept, attr), true
		}
	}
	p.Attr = kept
}

func (p *parser) warnOfRepeat(name string) {
	p.warn("<%.40s> repeats the attribute %.40s, and only the first counts", p.Data, name)
}

// leadingSpace cuts the white space from the start of a text token, and returns it.
func (p *parser) leadingSpace() (string, stretch) {
	data, from := p.Data, p.raw.from
	p.Data = strings.TrimLeft(data, space)
	if p.raw.from = p.raw.to; p.Data != "" {
		p.raw.from -= len(strings.TrimLeft(p.source.text[from:p.raw.to], space))
	}
	return data[:len(data)-len(p.Data)], stretch{from, p.raw.from}
}

// checkRepeats warns of a value that the tokenizer has dropped, since an earlier attribute has its name.
func (p *parser) checkRepeats(tag string) {
	if len(p.Attr) == 0 {
		return
	}
	count := 0
	for range writtenAttributes(tag) {
		count++
	}
	if count == len(p.Attr) {
		return
	}
	values := map[string]string{}
	for attr := range writtenAttributes(tag) {
		name, value := strings.ToLower(tag[attr.name.from:attr.name.to]), tag[attr.value.from:attr.value.to]
		if first, ok := values[name]; !ok {
			values[name] = value
		} else if value != first && value != "" {
			p.warnOfRepeat(name)
		}
	}
}

// A writtenAttribute is the offsets of an attribute in its tag.
type writtenAttribute struct {
	space       int // where the one before it ends
	name, value stretch
	end         int
}

func tagNameEnd(tag string) int { return strings.IndexAny(tag[2:], space+"/>") + 2 }

// writtenAttributes yields the attributes of a whole start tag, repeated ones too.
func writtenAttributes(tag string) iter.Seq[writtenAttribute] {
	skip := func(i int, set string) int { return len(tag) - len(strings.TrimLeft(tag[i:], set)) }
	until := func(i int, set string) int {
		if length := strings.IndexAny(tag[i:], set); length >= 0 {
			return i + length
		}
		return len(tag) - 1
	}
	return func(yield func(writtenAttribute) bool) {
		for end := tagNameEnd(tag); ; {
			start := skip(end, space+"/")
			if start >= len(tag)-1 {
				return
			}
			attr := writtenAttribute{space: end, name: stretch{start, until(start+1, space+"/>=")}}
			attr.end, attr.value = attr.name.to, stretch{attr.name.to, attr.name.to}
			if equals := skip(attr.end, space); tag[equals] == '=' {
				from := skip(equals+1, space)
				if quote := tag[from : from+1]; quote == `"` || quote == "'" {
					attr.value = stretch{from + 1, until(from+1, quote)}
					attr.end = attr.value.to + 1
				} else {
					attr.value = stretch{from, until(from, space+">")}
					attr.end = attr.value.to
				}
			}
			if end = attr.end; !yield(attr) {
				return
			}
		}
	}
}

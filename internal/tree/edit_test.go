package tree

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// merged ends a series of one edit.
func merged(t *Tree, change Change, err error) (*Tree, Change, error) {
	if err != nil {
		return nil, change, err
	}
	return t.MergeText(change.Seams)
}

// apply runs an action of the form "verb node argument...", split at '|', and merges text.
func apply(tb testing.TB, t *Tree, action string) (*Tree, Change, error) {
	return merged(act(tb, t, action))
}

func act(tb testing.TB, t *Tree, action string) (*Tree, Change, error) {
	args := append(strings.Split(action, "|"), "")
	n := find(tb, t, args[1])
	switch args[0] {
	case "delete":
		return t.Delete(n)
	case "replace":
		return t.Replace(n, args[2])
	case "set":
		return t.SetText(n, args[2])
	case "attr":
		return t.SetAttr(n, args[2], args[3])
	case "unattr":
		return t.RemoveAttr(n, args[2])
	case "rename":
		return t.Rename(n, args[2])
	}
	return t.Insert(n, map[string]Where{"before": Before, "after": After, "prepend": FirstChild, "append": LastChild}[args[0]], args[2])
}

func TestWriteBack(t *testing.T) {
	const (
		entities   = `<!DOCTYPE r [<!ENTITY i "<i>1</i>"><!ENTITY s "(<b>2</b>&i;)">]>`
		defaults   = `<!DOCTYPE r [<!ATTLIST a d CDATA "1" e CDATA "2"><!ATTLIST b k ID #IMPLIED f CDATA "3">]>`
		latin1     = "<?xml version='1.0' encoding='latin1'?>"
		sjis       = "<?xml version='1.0' encoding='cp932'?>"
		strictSJIS = "<?xml version='1.0' encoding='Shift_JIS'?>"
		jis        = "<?xml version='1.0' encoding='ISO-2022-JP'?>"
		hz         = "<?xml version='1.0' encoding='HZ-GB-2312'?>"
	)
	for _, c := range []struct{ src, action, want string }{
		{"<?xml version='1.0'?>\r\n<r  k = 'a&#38;'>\r\n<v>1</v ><![CDATA[<]]></r>\r\n", "set|v|2", "<?xml version='1.0'?>\r\n<r  k = 'a&#38;'>\r\n<v>2</v ><![CDATA[<]]></r>\r\n"},
		{"<r>\r\n<v/></r>", "set|v|1\n2\r\n", "<r>\r\n<v>1\r\n2&#13;\r\n</v></r>"},
		{"<r>\r\n<v/></r>", "attr|v|k|1\n2", "<r>\r\n<v k=\"1&#10;2\"/></r>"},
		{"<r>\r\n<!--c--></r>", "set|=c|1\n2", "<r>\r\n<!--1\r\n2--></r>"},
		{"<r>\r\n</r>", "append|r|<a\nk='\n&#10;'>\r\n&#10;&#13;\r<![CDATA[\n]]></a>\n", "<r>\r\n<a\r\nk='\r\n&#10;'>\r\n&#10;&#13;\r\n<![CDATA[\r\n]]></a>\r\n</r>"},
		{"<r/>\r\n", "before|r|<!--c-->\n", "<!--c-->\r\n<r/>\r\n"},
		{"<r>\n</r>", "append|r|<a/>\r\n", "<r>\n<a/>\n</r>"},
		{"<r>\r</r>", "append|r|\n<a/>\n", "<r>\r\r<a/>\r</r>"},
		{"\n<r>\r\n\r\n</r>", "append|r|<a/>\n", "\n<r>\r\n\r\n<a/>\r\n</r>"},
		{"\n\n<r>\r</r>", "append|r|\r\n", "\n\n<r>\r\n\n</r>"},
		{"<!DOCTYPE r [<!ENTITY e '<a/>\r\n'>]><r>&e;</r>", "rename|a|b", "<!DOCTYPE r [<!ENTITY e '<a/>\r\n'>]><r><b/>\r\n</r>"},
		{"<r>a&#38;<x/><![CDATA[b]]></r>", "delete|x", "<r>a&#38;<![CDATA[b]]></r>"},
		{"<r>]]<x/>></r>", "delete|x", "<r>]]&gt;</r>"},
		{"<r>a<x/>b</r>", "replace|x|-<y  k='1'></y>-", "<r>a-<y  k='1'></y>-b</r>"},
		{"<r k='1' />", "prepend|r|<a/>", "<r k='1'><a/></r>"},
		{"<r><a/>x<b/></r>", "set|r|<&]]>\r", "<r>&lt;&amp;]]&gt;&#13;</r>"},
		{"<r k='1'\n   m='2' />", "attr|r|k|'\"\n", "<r k='&apos;\"&#10;'\n   m='2' />"},
		{"<r k='1'\n   m='2' />", "unattr|r|m", "<r k='1' />"},
		{"<r k='1' />", "attr|r|n|\"", "<r k='1' n=\"&quot;\" />"},
		{"<r k='&#49;'/>", "attr|r|k|1", "<r k='&#49;'/>"},
		{"<r k = '1'>x</r\n>", "rename|k|m", "<r m = '1'>x</r\n>"},
		{"<r k = '1'>x</r\n>", "rename|r|root", "<root k = '1'>x</root\n>"},
		{"<r xmlns='urn:a'><a/></r>", "attr|r|xmlns|urn:b", "<r xmlns='urn:b'><a/></r>"},
		{"<r><?p  a?><!--c--></r>", "set|=c|d", "<r><?p  a?><!--d--></r>"},
		{"<?xml version='1.0'?>\n<!DOCTYPE r>\n<r/>\n", "before|r|<!--c-->\n", "<?xml version='1.0'?>\n<!DOCTYPE r>\n<!--c-->\n<r/>\n"},
		{"<!DOCTYPE r>\n<r/>\n", "replace|r|<s/>", "<!DOCTYPE r>\n<s/>\n"},
		{entities + "<r>&s;&s;&i;</r>", "set|b|x", entities + "<r>(<b>x</b>&i;)&s;&i;</r>"},
		{entities + "<r>&s;&s;</r>", "set|i|x", entities + "<r>(<b>2</b><i>x</i>)&s;</r>"},
		{entities + "<r>a&i;b</r>", "before|i|<n/>", entities + "<r>a<n/>&i;b</r>"},
		{entities + "<r>a&i;b</r>", "delete|i", entities + "<r>ab</r>"},
		{entities + "<r/>", "append|r|&s;", entities + "<r>&s;</r>"},
		{defaults + "<r><a d='x'/></r>", "unattr|a|d", defaults + "<r><a/></r>"},
		{defaults + "<r><a/></r>", "set|e|y", defaults + `<r><a e="y"/></r>`},
		{defaults + "<r><a k='v'/></r>", "rename|a|b", defaults + "<r><b k='v'/></r>"},
		{latin1 + "<r>\xE9<v/></r>", "append|v|é€<![CDATA[€]]>", latin1 + "<r>\xE9<v>\xE9&#8364;<![CDATA[]]>&#8364;<![CDATA[]]></v></r>"},
		{latin1 + "<r k='\xE9'/>", "attr|r|é|€", latin1 + "<r k='\xE9' \xE9=\"&#8364;\"/>"},
		// 0x8790 and 0x81E0 are the same character, and x/text would write the second.
		{sjis + "<r>\x87\x90<v/>\x87\x90</r>", "set|v|≒", sjis + "<r>\x87\x90<v>\x81\xE0</v>\x87\x90</r>"},
		// Under this name, xmllint reads the bytes of \ and ~ as ¥ and ‾.
		{strictSJIS + `<r>\</r>`, `append|r|\<a k="~"/><!--\-->`, strictSJIS + `<r>\&#92;<a k="&#126;"/><!--\--></r>`},
		{strictSJIS + `<r/>`, `set|r|~`, strictSJIS + `<r>&#126;</r>`},
		{strictSJIS + `<r><!--c--></r>`, `set|=c|~`, strictSJIS + `<r><!--~--></r>`},
		{sjis + `<r/>`, `set|r|\`, sjis + `<r>\</r>`},
		// In JIS, $" is あ and $$ is い. The escapes $@ and (J are not those that x/text would write.
		{jis + "<r>\x1b$@$\"\x1b(J<v>1</v>\\\x1b(B</r>", "set|v|\\", jis + "<r>\x1b$@$\"\x1b(J<v>\x1b(B\\\x1b(J</v>\\\x1b(B</r>"},
		{jis + "<r>\x1b$@$\"\x1b(B<v/>\x1b$@$\"\x1b(B</r>", "delete|v", jis + "<r>\x1b$@$\"$\"\x1b(B</r>"},
		{jis + "<r>\x1b$@$\"\x1b(B<v/>\x1b$@$\"\x1b(B</r>", "replace|v|い", jis + "<r>\x1b$@$\"\x1b$B$$\x1b$@$\"\x1b(B</r>"},
		{jis + "<r>\x1b$B$\"\x1b(B</r>", "set|r|x①ｱ", jis + "<r>x&#9312;&#65393;</r>"},
		{jis + "<r>\x1b$B$\"\n<v/>\x1b$(D0!\x1b(B</r>", "rename|v|w", jis + "<r>\x1b$B$\"\n<w/>\x1b$(D0!\x1b(B</r>"},
		{jis + "\x1b(J<r>1</r>\n\x1b(B", "rename|r|s", jis + "\x1b(J<\x1b(Bs\x1b(J>1</\x1b(Bs\x1b(J>\n\x1b(B"},
		// In HZ, VP is 中, and a tilde joins two lines.
		{hz + "<r>a~\nb~~{<v/>~{VP~}~{VP~}</r>", "replace|v|中", hz + "<r>a~\nb~~{~{VPVP~}~{VP~}</r>"},
		{hz + "<r>~{VP~}</r>", "append|r|~", hz + "<r>~{VP~}~~</r>"},
		{"\xFE\xFF\x00<\x00r\x00/\x00>", "rename|r|é", "\xFE\xFF\x00<\x00\xE9\x00/\x00>"},
	} {
		loaded := parse(t, c.src)
		edited, _, err := apply(t, loaded, c.action)
		if err != nil {
			t.Errorf("%q, %q: %v", c.src, c.action, err)
			continue
		}
		if got := written(t, edited); got != c.want {
			t.Errorf("%q, %q:\n got %q\nwant %q", c.src, c.action, got, c.want)
		}
		if got := written(t, loaded); got != c.src {
			t.Errorf("%q is written back as %q", c.src, got)
		}
		if reloaded, err := edited.Reload(); err != nil || model(reloaded, 0, true) != model(edited, 0, true) {
			t.Errorf("%q, %q: Reload differs, or fails with %v", c.src, c.action, err)
		}
	}
}

func TestRefusedEdits(t *testing.T) {
	const src = `<?xml version="1.0" encoding="US-ASCII"?><r xmlns:p="u" xmlns:q="u" k="1" p:m="2"><a>text</a><!--c--><?pi d?></r>`
	loaded := parse(t, src)
	for action, want := range map[string]EditCode{
		"append|a|<b>": BadFragment, "append|a|</a>": BadFragment, "append|a|&x;": BadFragment, "append|a|<b k='1' k='2'/>": BadFragment,
		"append|a|<!DOCTYPE b>": BadFragment, "append|a|\x01": BadFragment,
		"append|a|<z:b/>": UnboundPrefix, "rename|a|z:a": UnboundPrefix, "attr|a|z:k|v": UnboundPrefix, "unattr|r|xmlns:p": UnboundPrefix,
		"after|r|<s/>": SecondRoot, "replace|r|<s/><t/>": SecondRoot, "delete|r": NoRoot, "replace|r|<!--c-->": NoRoot, "delete|": NoRoot,
		"before|r|text": WrongKind, "append|=text|<b/>": WrongKind, "after|k|<b/>": WrongKind, "attr|=text|k|v": WrongKind,
		"rename|=text|t": WrongKind, "replace|k|x": WrongKind, "set||x": WrongKind,
		"rename|k|q:m": RepeatedAttribute,
		"rename|a|1a":  IllegalName, "rename|a|a b": IllegalName, "attr|a||v": IllegalName, "rename|pi|XML": IllegalName,
		"rename|k|xmlns": IllegalName, "attr|a|xmlns:xml|u": IllegalName, "rename|a|p:b:c": IllegalName,
		"set|a|\x00": IllegalText, "attr|a|k|\xFF": IllegalText, "set|=c|a--b": IllegalText, "set|=c|a-": IllegalText, "set|pi|?>": IllegalText,
		"rename|a|é": Unencodable, "append|a|<b é=''/>": Unencodable, "set|=c|é": Unencodable, "append|a|<?p é?>": Unencodable,
	} {
		_, _, err := apply(t, loaded, action)
		if refusal, ok := errors.AsType[*EditError](err); !ok || refusal.Code != want {
			t.Errorf("%q: error %v, want code %d", action, err, want)
		}
	}
	edited, _, _ := apply(t, loaded, "delete|a")
	for _, n := range []int32{find(t, loaded, "=text"), -1, 1 << 30} {
		_, _, err := edited.SetText(n, "x")
		if refusal, ok := errors.AsType[*EditError](err); !ok || refusal.Code != NoSuchNode {
			t.Errorf("node %d: error %v", n, err)
		}
	}
}

func TestEditDepthLimit(t *testing.T) {
	const depth = scan.MaxDepth - 1
	deep := parse(t, strings.Repeat("<a>", depth)+strings.Repeat("</a>", depth))
	edited, _, err := deep.Insert(depth, LastChild, "<b>text</b>")
	if err == nil {
		_, err = edited.Reload()
	}
	if err != nil {
		t.Error(err)
	}
	_, _, err = deep.Insert(depth, LastChild, "<b><c/></b>")
	if refusal, ok := errors.AsType[*EditError](err); !ok || refusal.Code != Limit {
		t.Errorf("error %v, want the depth limit", err)
	}
}

func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// An edit's cost must not grow with the document, the earlier edits or the merged text.
func TestEditsCostLittle(t *testing.T) {
	const siblings, edits, mostBytesEach = 200_000, 20_000, 8 << 10
	loaded := parse(t, "<r>"+strings.Repeat("<a/>some text\n", siblings)+"</r>")
	for name, edit := range map[string]func(t *Tree, i int32) (*Tree, Change, error){
		"insert": func(t *Tree, _ int32) (*Tree, Change, error) { return t.Insert(siblings, Before, "<b k='1'/>") },
		"delete": func(t *Tree, i int32) (*Tree, Change, error) { return t.Delete(2 + 2*i) },
	} {
		tree := loaded
		spent := allocated(func() {
			for i := range int32(edits) {
				var err error
				if tree, _, err = merged(edit(tree, i)); err != nil {
					t.Fatal(err)
				}
			}
		})
		if spent/edits > mostBytesEach {
			t.Errorf("%s: %d bytes an edit", name, spent/edits)
		}
		if tree.Text(0) != loaded.Text(0) {
			t.Errorf("%s: the text has changed", name)
		}
	}
}

func TestConcurrentEdits(t *testing.T) {
	shared, _, _ := apply(t, parse(t, "<r>a<x/>b</r>"), "delete|x")
	var editors sync.WaitGroup
	for i := range 8 {
		editors.Go(func() {
			tree, want := shared, "<r>ab"
			for j := range 50 {
				fragment := fmt.Sprintf(`<e%d xmlns="urn:%d"/>`, i, j)
				tree, _, _ = tree.Insert(1, LastChild, fragment)
				want += fragment
			}
			if got := printed(t, tree, 0, ""); got != want+"</r>" {
				t.Errorf("editor %d has %s", i, got)
			}
		})
	}
	editors.Wait()
}

func TestMergedTextKeepsItsMarkup(t *testing.T) {
	tree, want := parse(t, "<r>a</r>"), "a"
	for _, c := range [][2]string{
		{"&#98;", "&#98;"}, {"<![CDATA[<]]>", "<![CDATA[<]]>"}, {"]", "]"}, {"]", "]"}, {">", "&gt;"},
		{"]", "]"}, {"]>", "]&gt;"}, {"\r", "\n"}, {"\n", "\n"},
	} {
		tree, _, _ = merged(tree.Insert(1, LastChild, c[0]))
		if want += c[1]; written(t, tree) != "<r>"+want+"</r>" {
			t.Fatalf("after %q, got %q, want %q", c[0], written(t, tree), want)
		}
	}
}

func TestDeletedInsertionsLeaveNoTrace(t *testing.T) {
	inserted, change, _ := parse(t, "<r/>").Insert(1, LastChild, "<a>"+strings.Repeat("<b/>", 3*fanOut)+"</a>")
	deleted, _, _ := inserted.Delete(change.Inserted[0])
	last := change.Inserted[len(change.Inserted)-1]
	if deleted.Has(last) || deleted.edits.leaf(last) != &emptyLeaf || deleted.Parent(last) != None || !inserted.Has(last) {
		t.Error("the node is in the later snapshot, or gone from the earlier")
	}
}

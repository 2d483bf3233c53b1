package scan

import (
	"strings"
	"testing"
)

// A tally is a PartHandler that counts the text which comes in parts.
type tally struct{ inParts int }

func (*tally) Name(Name) int32                            { return 0 }
func (*tally) Start(int32, Pos)                           {}
func (*tally) Declare(_, _ string)                        {}
func (*tally) Leaf(Kind, Traits, int32, Pos, Pos, []byte) {}
func (*tally) End(Pos)                                    {}

func (h *tally) Part(p *Part) (Placement, bool) {
	h.inParts += len(p.Text)
	return Placement{Place: func() {}}, true
}

// Package tree checks that parts are right. This checks that they are used.
func TestOrdinaryDocumentsAreLeftToAllCores(t *testing.T) {
	const dtd = `<!DOCTYPE r [<!ENTITY uuml "&#252;"><!ATTLIST d k CDATA "v" id ID #IMPLIED>]>`
	for _, record := range []string{
		"<a k='v'>text</a>\n",
		"<a>\r\n\t<b\r\n k='v'/>\r\n</a>\r\n",
		"<a k='&lt;p&gt;'>M&uuml;ller &amp; &#233; &nbsp;</a>",
		"<d id=' x '/>",
		"<p:a xmlns='v' xmlns:q='w' p:k='' q:k='' xml:lang='en'><b/></p:a>",
		"<名前 属性='値'>文字</名前>",
		"<a><!-- note --><?pi data?></a>",
		"<a><![CDATA[" + strings.Repeat("<p>HTML<br> in a feed</p>", 40) + "]]></a>",
		"<a/><!--" + strings.Repeat("<p>not closed<br>", 40) + "--></s><s>",
		"<a>" + strings.Repeat("base64", 50_000) + "</a>",
	} {
		src := dtd + "<r xmlns:p='u'><s>" + strings.Repeat(record, 8<<20/len(record)) + "</s></r>"
		s, err := New([]byte(src), Options{HTMLEntities: true})
		if err != nil {
			t.Fatal(err)
		}
		h := &tally{}
		if err := s.Run(h); err != nil || h.inParts < len(src)/20*19 {
			t.Errorf("%.40q: %d of %d bytes came in parts, and the error is %v", record, h.inParts, len(src), err)
		}
	}
}

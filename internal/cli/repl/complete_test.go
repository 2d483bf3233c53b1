package repl

import (
	"os"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/parser"
)

const shop = `<shop>
  <item id="1" sale="y"><name>a</name><price>3</price><parts><part ref="2"/></parts></item>
  <item id="2"><name>b</name><note>c</note></item>
  <staff><person age="40"><name>d</name><div/><straße/></person></staff>
</shop>`

const namespaced = `<feed xmlns="urn:feed" xmlns:m="urn:media" xml:lang="en">
  <link/><m:link m:rel="a" rel="b"/><link/><m:Thumb/><plain xmlns=""/>
  <body xmlns="urn:inner"><p/><p/></body>
  <m:other xmlns:m="urn:second"/><clip xmlns="urn:media"/>
</feed>`

func (r trial) completes(cases map[string]string) {
	r.t.Helper()
	for line, want := range cases {
		word, choices := r.Complete(line)
		if got := strings.Join(choices, " "); got != want || !strings.HasSuffix(line, word) {
			r.t.Errorf("%s<Tab> replaces %q by %q, want %q", line, word, got, want)
		}
	}
}

func TestCompletePaths(t *testing.T) {
	start(t, shop, input.Options{}, ":let people = //person", ":let price = 3").completes(map[string]string{
		"":                                      "shop",
		"/":                                     "shop",
		"/shop/":                                "item staff",
		"/shop/item/":                           "name note parts price",
		"/shop/item/na":                         "name",
		"/shop/item/@":                          "id sale",
		"/shop/item/q":                          "",
		"//p":                                   "part parts person price",
		"//@":                                   "age id ref sale",
		"//staff//":                             "div name person straße",
		"//part/":                               "@ref",
		"//name/":                               "text()",
		"//name/te":                             "text()",
		"//stra":                                "straße",
		"//item[2]/":                            "name note",
		"//item[":                               "name note parts price",
		"//item[@sale][p":                       "parts price",
		"//item[parts[":                         "part",
		"//item[parts[part]/":                   "part",
		"//item[name = 'a]' and no":             "note",
		"//item[name = 'n":                      "",
		"//item[price * 2 > p":                  "parts price",
		"//item[2*pr":                           "price",
		"//item[price - pr":                     "price",
		"//item[/":                              "shop",
		"//item[.//@r":                          "ref",
		"//item[../s":                           "staff",
		"//item[contains(name, no":              "note",
		"//item[(parts | note)/":                "part",
		"//item[price a":                        "and",
		"//person[div div d":                    "div",
		"count(//person/":                       "div name straße",
		"(//item)[1]/p":                         "parts price",
		"//note | //person/@":                   "age",
		"/shop/*/":                              "name note parts person price",
		"//price/../@":                          "id sale",
		"distinct(//parts)/":                    "part",
		"closure(//staff, ":                     "person",
		"$people/":                              "div name straße",
		"//item[$people/@":                      "age",
		"$p":                                    "people price",
		"//item[@id = $pr":                      "price",
		"cou":                                   "count",
		"//item[starts":                         "starts-with",
		"//item/cou":                            "count",
		"//item/upper":                          "upper-case",
		"//item ! upper-case(na":                "name",
		"for $i in //item return $i/p":          "parts price",
		"for $it in //item return $i":           "it",
		"for $i in //item re":                   "return",
		"//item[1] => string-j":                 "string-join",
		"//price cast as xs:dec":                "xs:decimal",
		"//item[name = '":                       "a b",
		"//item[@id = ('1', '":                  "1 2",
		"map { 'key': 1, 'kin': 2, 'no': 3 }?k": "key kin",
		"(: [ :) //item/no":                     "note",
		"//item/foll":                           "following following-sibling",
		"//part/ancestor::":                     "item parts shop",
		"//part/ancestor-or-self::p":            "part parts",
		"//name/parent::":                       "item person",
		"//item/self::":                         "item",
		"//item/attribute::s":                   "sale",
		"//parts/descendant-or-self::":          "part parts",
		"//price/following-sibling::":           "parts",
		"//price/preceding-sibling::":           "name",
		"//note/following::":                    "div name person staff straße",
		"//price/preceding::":                   "name",
		"//item/namespace::":                    "xml",
		"//item[following-sibling::st":          "staff",
		"//item]]/[(":                           "",
		"//item[position() = last()]/no":        "note",
	})
}

func TestCompleteFollowsTheSession(t *testing.T) {
	r := start(t, shop, input.Options{}, ":cd //item[2]")
	r.completes(map[string]string{"": "name note", "@": "id", "../": "item staff", "count(no": "note"})
	r.run(":append . <novelty/>")
	r.run(":delete //parts")
	r.completes(map[string]string{"no": "note novelty", "//par": "parent", "/shop/item/": "name note novelty price"})
	r.run(":undo")
	r.completes(map[string]string{"//par": "part parts"})
}

func TestCompleteCommands(t *testing.T) {
	r := start(t, shop, input.Options{}, ":let v = 1")
	t.Chdir(t.TempDir())
	for _, err := range []error{os.Mkdir("data", 0o700), os.WriteFile("data/a b.xml", nil, 0o600), os.WriteFile(".hidden", nil, 0o600)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	r.completes(map[string]string{
		":l":                          "labels let load ls",
		":help un":                    "undo",
		":cd ":                        "shop",
		":tree 2 //st":                "staff straße",
		":paths pe":                   "person",
		":let ":                       "v",
		":let x = ":                   "shop",
		":let x = //item/@s":          "sale",
		":relate //note //pe":         "person",
		":set //item[name = 'a']/pri": "price",
		":set //note | //pri":         "price",
		":set //note s":               "",
		":scheme dew":                 "dewey",
		":load ":                      "data",
		":load .":                     ".hidden",
		":save data/a ":               "a b.xml",
		":pwd ":                       "",
	})
}

func TestCompleteNamespaces(t *testing.T) {
	r := start(t, namespaced, input.Options{})
	r.completes(map[string]string{
		"/":            "feed",
		"/feed/":       "*:body link m:Thumb m:clip m:link m:other plain",
		"/feed/m:":     "m:Thumb m:clip m:link m:other",
		"/feed/Th":     "m:Thumb",
		"/feed/bo":     "*:body",
		"/feed/*:b":    "*:body",
		"//*:body/":    "*:p",
		"//@":          "m:rel rel xml:lang",
		":ns n=urn:i":  "urn:inner",
		"/feed/body/":  "",
		"//m:link/@m:": "m:rel",
	})
	r.run(":ns n=urn:inner")
	r.run(":ns f=urn:feed")
	r.completes(map[string]string{"/feed/bo": "n:body", "//n:": "n:body n:p", "/feed/f": "f:link"})
	start(t, namespaced, input.Options{Strict: true}).completes(map[string]string{"/": "*:feed", "/*/p": "plain", "/*/m:": ""})
}

// Whatever is offered must select something, and whatever is there must be offered.
func TestChoicesMatch(t *testing.T) {
	for _, r := range []trial{
		start(t, shop, input.Options{}),
		start(t, namespaced, input.Options{}),
		start(t, namespaced, input.Options{}, ":ns m=urn:inner", ":ns =urn:media"),
		start(t, namespaced, input.Options{Strict: true}, ":ns f=urn:feed"),
	} {
		for _, from := range []string{"/", "/*/", "//", "/*/*[2]/", "//@*/", "//text()/", "/*/*[last()]//"} {
			for axis := parser.Child; axis <= parser.Self; axis++ {
				if axis != parser.Namespace { // whose default binding has no name to offer
					r.checkChoices(from + axis.String() + "::")
				}
			}
		}
	}
}

func (r trial) checkChoices(line string) {
	count := func(expr string) int {
		v, err := r.eval(r.t.Context(), expr)
		if err != nil {
			r.t.Fatalf("%s: %v", expr, err)
		}
		return v.Len()
	}
	_, choices := r.Complete(line)
	offered := line + "*[false()]"
	for _, choice := range choices {
		if offered += " | " + line + choice; count(line+choice) == 0 {
			r.t.Errorf("%s%s was offered, and selects nothing", line, choice)
		}
	}
	if count(offered+" | "+line+"*") != count(offered) {
		r.t.Errorf("%s offers only %q", line, choices)
	}
}

func TestSummaryAnswersWhenTimeIsUp(t *testing.T) {
	r := start(t, shop, input.Options{})
	r.lookTime = 0
	r.completes(map[string]string{
		"//item[2]/":                  "name note parts price",
		"//part/ancestor::":           "item parts shop",
		"//price/following-sibling::": "name note parts price",
		"(//parts | //staff)/":        "part person",
	})
}

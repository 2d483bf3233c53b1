package skip_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/xpath3"
)

func filterOf(doc *xtwig.Document) skip.Filter {
	return skip.NewFilter(bridge.Document(doc).Tree(), true)
}

var variables = skip.Variables{"digit": "1", "word": "x"}

func TestWhatIsSkipped(t *testing.T) {
	f := filterOf(must.Load(t, `<a id="7" xmlns:p="urn:p"><p:b> 2.50 </p:b><c>x<d/>y</c><e/></a>`))
	for isKept, exprs := range map[bool]string{
		true: `//b ; //*:b[. = 2.5] ; /a[@id = '7'] ; /a[@id = 7e0] ; /a[@id = ('6', '7')] ; //c[. = 'xy'] ; //e[. = ''] ; //z | //e ;
			//a[not(z)] ; //a[z = false()] ; //a[z or e] ; //a[@id != '7'] ; //*[. = 'none'] ; doc('other')//z ; $other/z ; not(//z) ;
			//a[contains(z, '')] ; //a[@id = $unknown] ; //c[text() = $word] ; //z eq 'x' ; id('7')/z ; (//e, //z) ; //e ! string(z)`,
		false: `//z ; //@z ; //id ; //@a ; /a/z/.. ; /a[@id = '8'] ; /a['8' = @id] ; /a[@id eq '8'] ; /a[@id = 8] ; /a[@id = ('6', '8')] ;
			//b[. = 'x'] ; //b[text() = $word] ; //a[e and z] ; //y | //z ; (//z)[1] ; //a[z > 1] ; //a[contains(z, 'x')] ; exists(//z) ;
			//z = 'x' ; //z ! string() ; //a[.//e[z]] ; //z except //a`,
	} {
		for expr := range strings.SplitSeq(exprs, ";") {
			if tree := syntax.ParseEither(expr); tree == nil || f.Meets(variables.OfResult(tree)) != isKept {
				t.Errorf("%s: want kept %v", expr, isKept)
			}
		}
	}
	for isKept, exprs := range map[bool]string{
		true: `count(collection()) ; collection()[1]//z ; (collection()//z, collection()//a) ; collection()[count(z)] ; collection()/position() ;
			collection()[z and position() = 1] ; collection()/(., last())/z ; (collection()//z, collection#0()) ; collection()//z[collection()] ;
			for $digit in '7' return collection()/a[@id = $digit] ; collection() ! z`,
		false: `collection()//z ; sum(collection()/a[@id = $digit]/e) ; collection()[.//z] ; collection()[a/@id = 8]/a ; collection()//z[last()]`,
	} {
		for expr := range strings.SplitSeq(exprs, ";") {
			if tree := syntax.ParseEither(expr); tree == nil || f.Meets(variables.OfCollection(tree)) != isKept {
				t.Errorf("%s: want kept %v", expr, isKept)
			}
		}
	}
}

func TestFewDocumentsAreOpenedInVain(t *testing.T) {
	var xml strings.Builder
	for i := range 190 {
		fmt.Fprintf(&xml, `<b x="%d"/>`, i)
	}
	f, opened := filterOf(must.Load(t, "<a>"+xml.String()+"</a>")), 0
	const queries = 20_000
	tree := syntax.ParseEither("//b[@x = $v]")
	for i := range queries {
		if f.Meets(skip.Variables{"v": fmt.Sprint("v", i)}.OfResult(tree)) {
			opened++
		}
	}
	if opened > queries/1000 {
		t.Errorf("%d of %d", opened, queries)
	}
}

// The reference walker, which has no filter, must find nothing in a document that is skipped.
func TestNoResultIsSkipped(t *testing.T) {
	r, rounds, skipped := rand.New(rand.NewPCG(1, 1)), 1500, 0
	if testenv.IsLong() {
		rounds = 30_000
	}
	var options []xpath3.CompileOption
	for prefix, uri := range reference.Namespaces {
		options = append(options, xpath3.WithNamespace(prefix, uri))
	}
	var values []xpath3.EvalOption
	for name, value := range reference.Variables {
		values = append(values, xpath3.Var(name, value))
	}
	var sources []string
	var docs []*xtwig.Document
	for range 12 {
		sources = append(sources, reference.RandomDocument(r, 2+r.IntN(12)))
		docs = append(docs, must.Load(t, sources[len(sources)-1]))
	}
	for range rounds {
		expr, expr31 := reference.RandomQuery(r), "collection()/("+reference.RandomQuery31(r)+")"
		need, collected := variables.OfResult(syntax.ParseEither(expr)), variables.OfCollection(syntax.ParseEither(expr31))
		var kept []*xtwig.Document
		for i, doc := range docs {
			if filterOf(doc).Meets(collected) {
				kept = append(kept, doc)
			}
			if filterOf(doc).Meets(need) {
				continue
			}
			skipped++
			walker, _ := reference.Parse(sources[i])
			got, err := walker.Eval("boolean("+expr+")", "/")
			if want, _ := walker.Eval("false()", "/"); err != nil || !want.Accepts(got) {
				t.Fatalf("%s is %v (error %v) in %s", expr, got, err, sources[i])
			}
		}
		if len(kept) < len(docs) {
			q := xpath3.MustCompile(expr31, options...)
			got, _ := q.Eval(t.Context(), nil, append(values, xpath3.WithCollection("", kept))...)
			if want, err := q.Eval(t.Context(), nil, append(values, xpath3.WithCollection("", docs))...); err == nil && (got.String() != want.String() || got.Len() != want.Len()) {
				t.Fatalf("%s gives %v on %d documents, and %v on all", expr31, got, len(kept), want)
			}
		}
	}
	if skipped < rounds {
		t.Errorf("only %d were skipped", skipped)
	}
}

package eval

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// FuzzEval varies a query and a document together. Nothing may panic, an error must have a code
// and a place, and every way of evaluating must give one answer.
func FuzzEval(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 5))
	for range 40 {
		f.Add(reference.RandomQuery31(r), reference.RandomDocument(r, 20))
	}
	for _, d := range fn.All() {
		f.Add(randomCall(r, d), "<a x='1'>2<b/></a>")
	}
	f.Fuzz(func(t *testing.T, expr, xml string) {
		if doc, err := xtwig.LoadString(xml); err == nil && len(xml) < 2000 {
			checkEveryWay(t, expr, doc)
		}
	})
}

func checkEveryWay(t *testing.T, expr string, doc *xtwig.Document) {
	isSound := func(err error) bool {
		e, ok := errors.AsType[*types.Error](err)
		if err != nil && !errors.Is(err, errTooMuchWork) && (!ok || e.Offset < 0 || e.Offset > len(expr)) {
			t.Fatalf("%s: the error has no code or place: %#v", expr, err)
		}
		return err == nil
	}
	answers := map[string]string{}
	for _, asWritten := range []bool{false, true} {
		p, err := Compile(expr, plan.Options{Static: types.Static{Namespaces: reference.Namespaces}, JoinsOnly: asWritten})
		if !isSound(err) {
			return
		}
		for name, tuning := range tunings {
			in := &Input{Item: itemOf(doc.Root()), Now: time.Unix(1e9, 0).UTC(), MaxMemory: 4 << 20, Tuning: tuning}
			if got, err := p.Eval(newWorkLimit(10), in); isSound(err) && !makesNodes(expr) && got.Len() < 1000 && got.Type() != types.ArrayType && got.Type() != types.MapType {
				answers[spell(got)] = name
			}
		}
	}
	if len(answers) > 1 {
		t.Fatalf("%s: the answers differ: %q", expr, answers)
	}
}

// makesNodes reports whether an expression may make new documents, whose identities differ from run to run.
func makesNodes(expr string) bool {
	return slices.ContainsFunc([]string{"parse-xml", "json-to-xml", "analyze-string", "generate-id"}, func(name string) bool { return strings.Contains(expr, name) })
}

// arguments are awkward values of every type.
var arguments = strings.Split(strings.ReplaceAll(`(); ''; 'a'; '𝄞é'; '(a)|\1'; '[Y]-[M,2]'; '#,##0.0e0'; '{"a":[1]}'; '<a/>'; 'http://a/b?c#d'; 0; 1; -1; 2; 1.5; -0e0; 1e308; 0e0 div 0; 1e0 div 0
	9223372036854775807; -9223372036854775808; 100000000000000000000; (1, 2); (1 to 100); ('a', 'b'); (1, 'a'); true(); /; //*; /*; //@*; //text(); /*/namespace::*
	xs:date('2024-02-29'); xs:dateTime('-0001-12-31T24:00:00+14:00'); xs:time('23:59:59.999Z'); xs:dayTimeDuration('-PT14H'); xs:yearMonthDuration('P1M'); xs:QName('fn:a')
	xs:float('1.1'); xs:untypedAtomic('1'); xs:hexBinary('00'); []; [1, (2, 3), ()]; [[1], [2]]; map {}; map { 'a': 1, 2: () }; map { 'method': 'html' }
	count#1; concat#2; true#0; function($a) { $a }; function($a, $b) { $a, $b }`, "\n\t", "; "), "; ")

func randomCall(r *rand.Rand, d *fn.Definition) string {
	args := make([]string, d.Arities[r.IntN(len(d.Arities))])
	for i := range args {
		args[i] = arguments[r.IntN(len(arguments))]
	}
	return d.Name.String() + "(" + strings.Join(args, ", ") + ")"
}

// Most random arguments have the wrong type, so each function is given those that have the right one.
func TestFunctionsTakeAwkwardArguments(t *testing.T) {
	t.Parallel()
	doc, r := must.Load(t, "<a x='1' xmlns:p='urn:p'>2<b/><!--c--></a>"), rand.New(rand.NewPCG(2, 3))
	fitting := map[string][]string{}
	fits := func(want *types.SequenceType) []string {
		if _, known := fitting[want.String()]; !known {
			for _, arg := range arguments {
				if _, err := compile(t, "function($x as "+want.String()+") { 0 }("+arg+")", false).Eval(t.Context(), &Input{Item: itemOf(doc.Root())}); err == nil {
					fitting[want.String()] = append(fitting[want.String()], arg)
				}
			}
		}
		return fitting[want.String()]
	}
	for _, d := range fn.All() {
		for range rounds(12, 100) {
			args := make([]string, d.Arities[r.IntN(len(d.Arities))])
			for i := range args {
				choices := append([]string{"()"}, fits(d.Param(i))...)
				args[i] = choices[r.IntN(len(choices))]
			}
			checkEveryWay(t, "let $root := /* return (1 to 3) ! $root ! "+d.Name.String()+"("+strings.Join(args, ", ")+")", doc)
		}
	}
}

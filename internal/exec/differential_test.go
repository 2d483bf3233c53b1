package exec_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xdm"
)

// tunings make a small document take the paths that are meant for large ones.
var tunings = map[string]xdm.Tuning{
	"default":     xdm.DefaultTuning,
	"indexed":     {Batch: 1024, Few: 8, Parallel: 1 << 30},
	"tiny blocks": {BlockSize: 2, Batch: 3, Parallel: 1 << 30},
	"few and far": {BlockSize: 3, Walk: 20, Batch: 16, Few: 2, Parallel: 1 << 30},
	"all walking": {Walk: 1 << 14, Batch: 1024, Few: 1 << 20, Parallel: 1 << 30},
	"all cores":   {BlockSize: 5, Batch: 2, Few: 1, Eager: true},
	"all indexes": {Batch: 1024, Eager: true, Parallel: 1 << 30},
}

func tuned(tuning xdm.Tuning) xtwig.LoadOption {
	return func(c *xdm.Config) { c.Tuning = tuning }
}

func underEveryTuning(tb testing.TB, xml string) map[string]*xtwig.Document {
	docs := map[string]*xtwig.Document{}
	for name, tuning := range tunings {
		docs[name] = must.Load(tb, xml, tuned(tuning))
	}
	return docs
}

var randomVariables = func() (vars []xtwig.EvalOption) {
	for name, value := range reference.Variables {
		vars = append(vars, xtwig.Var(name, value))
	}
	return vars
}()

// bothWays compiles a random query with rewrites and on joins alone.
func bothWays(expr string) (map[string]*xtwig.Query, error) {
	var opts []xtwig.CompileOption
	for prefix, uri := range reference.Namespaces {
		opts = append(opts, xtwig.WithNamespace(prefix, uri))
	}
	rewritten, err := xtwig.Compile(expr, opts...)
	if err != nil {
		return nil, err
	}
	plain, err := xtwig.Compile(expr, append(opts, xtwig.JoinsOnly())...)
	return map[string]*xtwig.Query{"rewritten": rewritten, "joins only": plain}, err
}

// A jury puts queries to the reference walker and to several loads of one document.
type jury struct {
	xml    string
	walker *reference.Document
	docs   map[string]*xtwig.Document
}

func newJury(tb testing.TB, xml string, docs map[string]*xtwig.Document) *jury {
	tb.Helper()
	walker, err := reference.Parse(xml)
	if err != nil {
		tb.Fatalf("%v in %s", err, xml)
	}
	return &jury{xml, walker, docs}
}

func (j *jury) ask(tb testing.TB, expr, context string) {
	tb.Helper()
	want, err := j.walker.Eval(expr, context)
	if err != nil {
		tb.Fatalf("the walker refuses %s: %v", expr, err)
	}
	queries, err := bothWays(expr)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	for setup, doc := range j.docs {
		at, found := address.Find(doc, context)
		if !found {
			tb.Fatalf("%s: no node %s in %s", setup, context, j.xml)
		}
		for way, q := range queries {
			v, err := q.Eval(tb.Context(), at, randomVariables...)
			if got := address.Answer(v); err != nil || !want.Accepts(got) {
				tb.Fatalf("%s\nat %s, %s, %s\n got %v (error %v)\nwant %v\nin %s", expr, context, setup, way, got, err, want, j.xml)
			}
		}
	}
}

// askAtRandom asks from the root mostly, where queries find the most.
func (j *jury) askAtRandom(tb testing.TB, r *rand.Rand, queries int) {
	tb.Helper()
	contexts := j.walker.Addresses()
	for range queries {
		context := "/"
		if r.IntN(3) == 0 {
			context = contexts[r.IntN(len(contexts))]
		}
		j.ask(tb, reference.RandomQuery(r), context)
	}
	for range queries / 8 {
		j.ask(tb, randomIdiom(r), "/")
		j.ask(tb, randomPathTest(r), "/")
	}
	// The path summary counts these without finding them.
	for range queries / 8 {
		path := pick(r, "", ".", "/*")
		for range 1 + r.IntN(3) {
			path += pick(r, "/", "//", "//") + pick(r, "a", "b", "*", "node()", "text()", "@x", "descendant-or-self::a", "descendant-or-self::node()")
		}
		j.ask(tb, pick(r, "count("+path+")", "//*[count("+path+") > 1]"), "/")
	}
}

func rounds(quick, long int) uint64 {
	if testenv.IsLong() {
		return uint64(long)
	}
	return uint64(quick)
}

func TestEveryTuningAgreesWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(30, 600) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 1))
			xml := reference.RandomDocument(r, 5+r.IntN(80))
			newJury(t, xml, underEveryTuning(t, xml)).askAtRandom(t, r, 100)
		})
	}
}

// regularDocument repeats a few paths, as data does. Recursive documents seldom
// let the path summary collapse steps; these nearly always do.
func regularDocument(r *rand.Rand) string {
	type model struct {
		name     string
		children []model
	}
	var design func(depth int) model
	design = func(depth int) model {
		m := model{name: pick(r, "a", "b", "c", "d")}
		for range r.IntN(2)*min(depth, 1) + min(depth/2, 1) {
			m.children = append(m.children, design(depth-1))
		}
		return m
	}
	var xml strings.Builder
	ids := 0
	var write func(m model)
	write = func(m model) {
		ids++
		id := pick(r, "", "", "", fmt.Sprintf(` xml:id="i%d"`, ids))
		xml.WriteString("<" + m.name + pick(r, "", ` x="1"`, ` x="2"`, ` x="i3" y="x"`) + id + ">")
		if len(m.children) == 0 {
			xml.WriteString(pick(r, "1", "1", "2", "3", "x", "i2", ""))
		}
		for _, child := range m.children {
			for range pick(r, 0, 1, 1, 2, 3) {
				write(child)
			}
		}
		xml.WriteString("</" + m.name + ">")
	}
	record := design(3)
	write(model{"a", []model{record, design(2), record}})
	return xml.String()
}

func TestRegularDocumentsAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(24, 400) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 6))
			xml := regularDocument(r)
			newJury(t, xml, underEveryTuning(t, xml)).askAtRandom(t, r, 100)
		})
	}
}

func TestExplainComputesWhatEvalDoes(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 7))
	for range rounds(20, 200) {
		root := must.Load(t, reference.RandomDocument(r, 60), tuned(tunings["few and far"])).Root()
		for range 50 {
			expr := "string-length(concat(" + reference.RandomQuery(r) + ", ''))"
			queries, err := bothWays(expr)
			if err != nil {
				t.Fatal(err)
			}
			for _, q := range queries {
				v, _ := q.Eval(t.Context(), root, randomVariables...)
				if text, err := q.Explain(t.Context(), root, randomVariables...); !strings.Contains(text, "Result\n  "+v.String()+" in ") {
					t.Fatalf("%s is %v, but Explain says (error %v)\n%s", expr, v, err, text)
				}
			}
		}
	}
}

func TestEverySchemeAgreesWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(15, 100) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 2))
			xml, docs := reference.RandomDocument(r, 10+r.IntN(50)), map[string]*xtwig.Document{}
			for _, scheme := range xtwig.Schemes() {
				docs[scheme] = must.Load(t, xml, xtwig.WithScheme(scheme), tuned(tunings["tiny blocks"]))
			}
			newJury(t, xml, docs).askAtRandom(t, r, 60)
		})
	}
}

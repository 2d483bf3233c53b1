package conformance

import (
	"fmt"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/stored"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/labels"
)

func schemes(t *testing.T, names ...string) (found []*labels.Scheme) {
	t.Helper()
	for _, name := range names {
		scheme, ok := labels.Lookup(name)
		if !ok {
			t.Fatalf("no scheme %s", name)
		}
		found = append(found, scheme)
	}
	return found
}

func shared(t *testing.T, name string) *Suite {
	t.Helper()
	s, err := LoadDir(testenv.Shared(t, "suites/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// pass wants no wrong answer from s, and gives the number of cases passed and refused.
func pass(t *testing.T, options Options, s *Suite) (passed, refused int) {
	t.Helper()
	report, err := Run(t.Context(), options, s)
	if err != nil {
		t.Fatal(err)
	}
	for _, failure := range report.Failures {
		t.Error(failure)
	}
	for _, group := range report.Groups {
		passed, refused = passed+group.Passed, refused+group.Refused
	}
	return passed, refused
}

// passEveryWay runs s under a scheme of each shape, with rewrites and without.
func passEveryWay(t *testing.T, s *Suite, cases int) {
	for _, joinsOnly := range []bool{false, true} {
		t.Run(fmt.Sprint("joinsOnly=", joinsOnly), func(t *testing.T) {
			t.Parallel()
			options := Options{Schemes: schemes(t, "span", "dewey", "fiblss"), JoinsOnly: joinsOnly}
			if passed, refused := pass(t, options, s); passed != 3*cases {
				t.Errorf("%d passed and %d were refused, of %d", passed, refused, 3*cases)
			}
		})
	}
}

func TestBuiltinSuites(t *testing.T) {
	for _, s := range Builtin() {
		t.Run(s.Name(), func(t *testing.T) { passEveryWay(t, s, len(s.cases)) })
	}
}

func TestSharedSuites(t *testing.T) {
	for name, cases := range map[string]int{"xpathmark": 156, "jaxen": 257, "libxml2": 315, "reports": 376, "real": 124, "xmlconf": 2859} {
		t.Run(name, func(t *testing.T) { passEveryWay(t, shared(t, name), cases) })
	}
}

func TestEverySchemeOnJoinsAlone(t *testing.T) {
	testenv.Long(t)
	for _, name := range []string{"xpathmark", "jaxen", "libxml2", "reports"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			passed, refused := pass(t, Options{Schemes: labels.All(), JoinsOnly: true}, shared(t, name))
			t.Logf("%d passed, %d refused", passed, refused)
		})
	}
}

func TestSuitesThroughAStore(t *testing.T) {
	suites := Builtin()
	if testenv.IsLong() {
		for _, name := range []string{"xpathmark", "jaxen", "libxml2", "reports", "real", "xmlconf"} {
			suites = append(suites, shared(t, name))
		}
	}
	for way, open := range map[string]func(*stored.Document) *xtwig.Document{"opened": (*stored.Document).Open, "edited": (*stored.Document).Shaken} {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			folder := stored.NewFolder(t)
			report, err := runWith(t.Context(), func(source []byte, opts ...xtwig.LoadOption) (*xtwig.Document, error) {
				doc, err := xtwig.LoadBytes(source, opts...)
				if err != nil {
					return nil, err
				}
				d := folder.Put(doc, stored.AsLarge)
				if must.Write(t, d.Open()) != string(source) {
					t.Errorf("the store does not give back %.100q", source)
				}
				return open(d), nil
			}, Options{}, suites...)
			if err != nil {
				t.Fatal(err)
			}
			for _, failure := range report.Failures {
				t.Error(failure)
			}
		})
	}
}

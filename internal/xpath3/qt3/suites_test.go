package qt3

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/conformance"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/testing/stored"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/labels"
)

const (
	missesFile  = "testdata/misses.txt"
	leastPassed = 0.997
)

// batched makes even the shortest loop run in batches, on all cores.
var batched = &eval.Tuning{Few: 0, Batch: 3, Parallel: 1}

type mode struct {
	name string
	Options
}

func everydayModes() []mode { return []mode{{name: "default"}, {"batched", Options{Tuning: batched}}} }

func joinsOnly(schemes ...*labels.Scheme) mode {
	return mode{"joins", Options{Options: conformance.Options{Schemes: schemes, JoinsOnly: true}}}
}

// TestW3C runs the shared cases; with QT3=regexp, those whose set or id matches.
func throughAStore(t *testing.T, name string, open func(*stored.Document) *xtwig.Document) mode {
	folder := stored.NewFolder(t)
	return mode{name, Options{through: func(doc *xdm.Document) *xdm.Document {
		return bridge.Document(open(folder.Put(bridge.PublicDocument(doc), stored.AsLarge)))
	}}}
}

func TestW3C(t *testing.T) {
	s, err := LoadDir(testenv.Shared(t, "xpath31/qt3"))
	if err != nil {
		t.Fatal(err)
	}
	misses, modes := readMisses(t, s), everydayModes()
	if testenv.IsLong() {
		modes = append(modes, throughAStore(t, "stored", (*stored.Document).Open), throughAStore(t, "stored and edited", (*stored.Document).Shaken))
		dewey, _ := labels.Lookup("dewey")
		modes = append(modes, joinsOnly(dewey))
	}
	isWhole := !narrow(t, s)
	runModes(t, s, modes, misses, func(t *testing.T, failed map[string]bool) {
		for _, c := range s.cases {
			if misses[c.ID] && !failed[c.ID] {
				t.Errorf("%s passes: take it out of %s", c.ID, missesFile)
			}
		}
		if share := 1 - float64(len(failed))/float64(len(s.cases)); isWhole && share < leastPassed {
			t.Errorf("%.2f%% pass, which is under %.1f%%", 100*share, 100*leastPassed)
		}
	})
}

// TestBuiltin takes QT3 too.
func TestBuiltin(t *testing.T) {
	s := Builtin()
	narrow(t, s)
	runModes(t, s, append(everydayModes(), joinsOnly(labels.All()...)), nil, func(*testing.T, map[string]bool) {})
}

// narrow keeps the cases that QT3 asks for, and reports whether it asks.
func narrow(t *testing.T, s *Suite) bool {
	wanted, err := regexp.Compile(os.Getenv("QT3"))
	if err != nil {
		t.Fatal(err)
	}
	s.cases = slices.DeleteFunc(s.cases, func(c testCase) bool { return !wanted.MatchString(c.Set) && !wanted.MatchString(c.ID) })
	if len(s.cases) == 0 {
		t.Fatalf("no set or id matches %s", wanted)
	}
	return wanted.String() != ""
}

// runModes runs a suite in each mode, and then calls check. A case's failure is shown only once.
func runModes(t *testing.T, s *Suite, modes []mode, misses map[string]bool, check func(t *testing.T, failed map[string]bool)) {
	shown := map[string]bool{}
	for _, m := range modes {
		t.Run(m.name, func(t *testing.T) {
			report, err := s.Run(t.Context(), m.Options)
			if err != nil {
				t.Fatal(err)
			}
			failed := map[string]bool{}
			for _, f := range report.Failures {
				show := t.Errorf
				if misses[f.ID] {
					show = t.Logf
				}
				if !shown[f.ID] {
					show("%s: %s\nwant %s; got %s", f.ID, oneLine(f.Expr), oneLine(f.Want), oneLine(f.Got))
				}
				failed[f.ID], shown[f.ID] = true, true
			}
			t.Logf("%d passed, %d failed", len(s.cases)-len(failed), len(failed))
			check(t, failed)
		})
	}
}

var lineBreak = regexp.MustCompile(`\s*[\r\n]\s*`)

func oneLine(text string) string { return lineBreak.ReplaceAllString(strings.TrimSpace(text), " ") }

func readMisses(t *testing.T, s *Suite) map[string]bool {
	list, err := os.ReadFile(missesFile)
	if err != nil {
		t.Fatal(err)
	}
	misses := map[string]bool{}
	for line := range strings.Lines(string(list)) {
		switch words := strings.Fields(line); {
		case len(words) == 0, words[0][0] == '#':
		case len(words) == 1:
			t.Errorf("%s gives no reason for %s", missesFile, words[0])
		case !slices.ContainsFunc(s.cases, func(c testCase) bool { return c.ID == words[0] }):
			t.Errorf("%s has %s, which is no case", missesFile, words[0])
		default:
			misses[words[0]] = true
		}
	}
	return misses
}

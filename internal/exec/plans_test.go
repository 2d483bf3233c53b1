package exec_test

import (
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/plan"
)

var update = flag.Bool("update", false, "write the plans in testdata anew, for a reviewer to read")

// Each case of the file is a line "> query", which may start with "joins only: " or
// "walked: ", and then its plan.
func TestPlans(t *testing.T) {
	const path = "testdata/plans.txt"
	want, err := os.ReadFile(path)
	xml, err2 := os.ReadFile("../../examples/library.xml")
	if err != nil || err2 != nil {
		t.Fatal(err, err2)
	}
	joining := xdm.DefaultTuning
	joining.Walk = 0
	var got strings.Builder
	for line := range strings.Lines(string(want)) {
		query, ok := strings.CutPrefix(line, "> ")
		if !ok {
			continue
		}
		tuning := joining
		query, joinsOnly := strings.CutPrefix(query, "joins only: ")
		query, walked := strings.CutPrefix(query, "walked: ")
		if walked {
			tuning = xdm.DefaultTuning
		}
		p := program(t, query, plan.Options{NoRewrites: joinsOnly}, exec.Options{JoinsOnly: joinsOnly})
		got.WriteString(line + measure(t, p, must.Load(t, string(xml), tuned(tuning)).Root()).Plan.String() + "\n")
	}
	if *update {
		if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if got.String() != strings.ReplaceAll(string(want), "\r\n", "\n") {
		t.Errorf("the plans differ from %s; if they should, run with -update:\n%s", path, &got)
	}
}

func TestTheManualGivesEachOperatorsFile(t *testing.T) {
	manual, err := os.ReadFile("../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for kind := range physical.Kinds {
		name := physical.Kind(kind).String()
		row := regexp.MustCompile("(?m)^\\|[^|]*`" + name + "`[^|]*\\| `(\\w+\\.go)`").FindSubmatch(manual)
		if row == nil {
			t.Errorf("no row has %s", name)
		} else if _, err := os.Stat(string(row[1])); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

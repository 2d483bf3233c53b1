package repl

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/hint"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/cli/show"
)

func TestMain(m *testing.M) {
	hint.Timeout = time.Hour // answers must not depend on the machine's speed
	m.Run()
}

// A trial is a session whose two outputs are kept together.
type trial struct {
	*Session
	t      *testing.T
	output *strings.Builder
}

func start(t *testing.T, xml string, options input.Options, lines ...string) trial {
	t.Helper()
	file, output := filepath.Join(t.TempDir(), "doc.xml"), &strings.Builder{}
	if err := os.WriteFile(file, []byte(xml), 0o600); err != nil {
		t.Fatal(err)
	}
	load := func(_ context.Context, file string, o input.Options) (*xtwig.Document, error) {
		return input.Load(file, nil, o)
	}
	s, err := Open(file, load, lang.Options{Load: options}, output, output)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.pager.close)
	s.lookTime = time.Hour // answers must not depend on the machine's speed
	r := trial{s, t, output}
	for _, line := range lines {
		r.run(line)
	}
	return r
}

// run returns the output of a line that must succeed.
func (r trial) run(line string) string {
	r.t.Helper()
	r.output.Reset()
	if status := r.Execute(r.t.Context(), line); status != Done {
		r.t.Fatalf("%s: status %d\n%s", line, status, r.output)
	}
	return r.output.String()
}

func TestAsksBeforeLosingEdits(t *testing.T) {
	for _, line := range []string{":quit", ":load"} {
		r := start(t, "<a><b/></a>", input.Options{})
		asked, answer := 0, false
		r.confirm = func(string) bool { asked++; return answer }
		r.run(":delete //b")
		if r.run(line); asked != 1 || r.ended || !r.versions.unsaved() {
			t.Errorf("%s, refused: asked %d times, ended %v, unsaved %v", line, asked, r.ended, r.versions.unsaved())
		}
		answer = true
		if r.run(line); asked != 2 || !r.ended && r.versions.unsaved() {
			t.Errorf("%s did not go ahead when allowed", line)
		}
	}
}

func TestUnsavedFollowsContent(t *testing.T) {
	r := start(t, "<a><b/></a>", input.Options{})
	for _, step := range []struct {
		line    string
		unsaved bool
	}{
		{":set //b 1", true}, {":undo", false}, {":set //b 2", true}, {":save", false},
		{":scheme dewey", false}, {":undo", true}, {":set //b 3", true},
	} {
		if r.run(step.line); strings.Contains(r.prompt(), "*") != step.unsaved {
			t.Errorf("after %s the prompt is %q", step.line, r.prompt())
		}
	}
}

func TestAsksBeforeOverwritingAnotherFile(t *testing.T) {
	r, other := start(t, "<a/>", input.Options{}), start(t, "<other/>", input.Options{}).file
	for _, c := range []struct {
		answer bool
		want   string
	}{{false, "<other/>"}, {true, "<a/>"}} {
		r.confirm = func(string) bool { return c.answer }
		r.run(":save " + other)
		if got, _ := os.ReadFile(other); string(got) != c.want {
			t.Errorf("answering %v left %s", c.answer, got)
		}
	}
}

func TestShowsNoMoreThanItMust(t *testing.T) {
	xml := "<r><t>" + strings.Repeat("a&amp;b ", 500_000) + "</t>" + strings.Repeat("<e a='1'>x</e>", 100_000) + "</r>"
	r := start(t, xml, input.Options{})
	for _, line := range []string{"/", "/r", "/r | /r/t", "//text()", "//e", ":cat", ":cat //e", ":labels", ":more"} {
		r.run(line) // builds the indexes
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		output := r.run(line)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > uint64(len(xml)/8) || len(output) > 8<<10 {
			t.Errorf("%s allocated %d bytes and wrote %d, for a document of %d", line, used, len(output), len(xml))
		}
	}
}

func TestTerminalsGetNoControlCharacters(t *testing.T) {
	r := start(t, "<a xmlns='urn:&#x9b;' b='&#x9b;'><c>&#x202e;</c><!--\u009b--></a>", input.Options{})
	r.out.Style = show.Style{Terminal: true}
	for _, line := range []string{"/a", "//node()", "string(/)", ":cat", ":ls a", ":tree", ":ns", ":let v = string(/)"} {
		if got := r.run(line); strings.ContainsAny(got, "\u009b\u202e") || !strings.Contains(got, `\u`) {
			t.Errorf("%s wrote %q", line, got)
		}
	}
}

func TestPathsSelectTheirNodes(t *testing.T) {
	for _, options := range []input.Options{{}, {Strict: true}} {
		r := start(t, namespaced, options, ":ns n=urn:inner")
		all, err := r.eval(t.Context(), "//node() | //@* | //namespace::*")
		if err != nil || all.Len() == 0 {
			t.Fatal(all.Len(), err)
		}
		for n := range all.Nodes() {
			v, err := r.eval(t.Context(), r.names.path(n))
			if first := v.First().Node(); err != nil || v.Len() != 1 || first != n {
				t.Errorf("%s selects %d nodes (%v), and should select just %s", r.names.path(n), v.Len(), err, n.Path())
			}
		}
	}
}

func TestHistoryFile(t *testing.T) {
	t.Setenv(historyVariable, filepath.Join(t.TempDir(), "new", "history"))
	h, _ := openHistory()
	for _, line := range []string{"first", " secret", "last"} {
		if err := h.add(line); err != nil {
			t.Fatal(err)
		}
	}
	if _, lines := openHistory(); strings.Join(lines, ",") != "first,last" {
		t.Errorf("kept %q", lines)
	}
	if err := h.add(strings.Repeat("x\n", 3000) + "newest"); err != nil {
		t.Fatal(err)
	}
	_, lines := openHistory()
	if kept, _ := os.ReadFile(h.path); len(lines) != 1000 || lines[999] != "newest" || strings.Count(string(kept), "\n") != 1000 {
		t.Errorf("a long history was cut to %d lines and %d bytes", len(lines), len(kept))
	}
}

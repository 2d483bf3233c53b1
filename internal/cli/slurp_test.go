package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// A heapWatcher is standard error, and notes the live heap whenever a trace is written to it.
type heapWatcher struct {
	text strings.Builder
	most uint64
}

func (w *heapWatcher) Write(p []byte) (int, error) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	w.most = max(w.most, stats.HeapAlloc)
	return w.text.Write(p)
}

func TestSlurpedRecordsAreNotKept(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	const count = 90_000 // which take 180 MB if they are kept
	var xml bytes.Buffer
	for i := range count {
		fmt.Fprintf(&xml, "<a k='k%d'>%d</a>\n", i%3, i)
	}
	file := filepath.Join(t.TempDir(), "r.xml")
	if err := os.WriteFile(file, xml.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	// The last record is traced, to see what is held by then.
	const records = "collection()/a[if (. = 89999) then trace(true()) else true()]"
	const grouped = "for $k in distinct-values(collection()/a/@k) return count(collection()/a[@k = $k])"
	for expr, want := range map[string]string{
		"count(" + records + ")":                                      "90000",
		"sum(" + records + " ! xs:integer(.))":                        "4049955000",
		"min(" + records + "), max(" + records + ")":                  "0 89999",
		"distinct-values(" + records + "/@k)":                         "k0 k1 k2",
		"fold-left(" + records + "/@k, 0, function($n, $k) {$n + 1})": "90000",
		"trace(count(collection())), trace(" + grouped + ")":          "90000 30000 30000 30000",
	} {
		var before, stderr heapWatcher
		var stdout strings.Builder
		fmt.Fprintln(&before)
		code := Run([]string{"--slurp", "--record", "a", "--max-memory", "20M", expr, file}, nil, &stdout, &stderr)
		if got := strings.Join(strings.Fields(stdout.String()), " "); code != 0 || got != want || stderr.most == 0 || stderr.most > before.most+60<<20 {
			t.Errorf("%s: got %q in %d MB, want %q; %s", expr, got, (stderr.most-before.most)>>20, want, &stderr.text)
		}
	}

	var stdout, stderr strings.Builder
	if code := Run([]string{"--slurp", "--record", "a", "--max-memory", "20M", grouped}, &xml, &stdout, &stderr); code != 2 || !strings.Contains(stderr.String(), "limit of 20M") {
		t.Errorf("a pipe that cannot be kept gives %d, %q and %q", code, &stdout, &stderr)
	}
}

package cli

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
)

func TestManyRecordsKeepTheirOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const count = 30_000
	var xml, packed bytes.Buffer
	xml.WriteString("<r>")
	for i := range count {
		fmt.Fprintf(&xml, "<a p='x'><n>%d</n><n>b</n></a>\n", i)
	}
	xml.WriteString("<a p='('><n>last</n></a><a>")
	w, plain := gzip.NewWriter(&packed), filepath.Join(t.TempDir(), "r.xml")
	if _, err := w.Write(xml.Bytes()); err != nil || w.Close() != nil || os.WriteFile(plain, xml.Bytes(), 0o600) != nil {
		t.Fatal("cannot write the input")
	}
	lines := func(format string, from, to int) string {
		var text strings.Builder
		for i := from; i < to; i++ {
			fmt.Fprintf(&text, format, i, i+1)
		}
		return text.String()
	}
	for _, c := range []struct {
		args         []string
		want, stderr string
	}{
		{[]string{"-n", "/a/n[1][. >= 0]/text()"}, lines("%[2]d:%[1]d\n", 0, count), "ends before <a> is closed"},
		{[]string{"/a[not(matches('y', @p))]/n[1]/text()"}, lines("%[1]d\n", 0, count), "pattern"},
		{[]string{"-m", "401", "/a[n >= 20000]/n/text()"}, lines("%[1]d\nb\n", 20_000, 20_200) + "20200\n", ""},
		{[]string{"-m", "1", "/a[not(matches('y', @p))]/n[. = 29999]/text()"}, "29999\n", ""},
		{[]string{"-c", "-m", "45001", "/a/n"}, "45001\n", ""},
		{[]string{"-q", "/a[not(matches('y', @p))][n = 29999]"}, "", ""},
		{[]string{"-m", "1", "/a/n = 900"}, strings.Repeat("false\n", 900) + "true\n", ""},
		{[]string{"-m", "0", "/a"}, "", ""},
	} {
		for _, file := range []string{plain, "-"} {
			var stdout, stderr strings.Builder
			Run(append(c.args, "--record", "a", file), bytes.NewReader(packed.Bytes()), &stdout, &stderr)
			if stdout.String() != c.want || !strings.Contains(stderr.String(), c.stderr) || c.stderr == "" && stderr.Len() > 0 {
				t.Errorf("%q on %s: %d bytes, want %d; and %q", c.args, file, stdout.Len(), len(c.want), &stderr)
			}
		}
	}
}

func TestNoRecordWaitsForTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stalled, writer := io.Pipe()
		defer writer.Close()
		var stdout strings.Builder
		stdin := io.MultiReader(strings.NewReader("<log><a>1</a><a>2</a>"), stalled)
		if code := Run([]string{"--record", "a", "-m", "1", "/a[. = 2]"}, stdin, &stdout, io.Discard); code != 0 || stdout.String() != "<a>2</a>\n" {
			t.Errorf("exit code %d, and %q", code, &stdout)
		}
	})
}

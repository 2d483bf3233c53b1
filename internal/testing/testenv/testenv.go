// Package testenv tells tests what the environment offers: the shared suites
// and data beside the checkout, and time for the long runs.
package testenv

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

// Shared returns the path of name in the folder "shared" beside the checkout.
// Without it the test is skipped, or fails if XTWIG_REQUIRE_SHARED is set, so
// that CI cannot pass by skipping.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(here), "..", "..", "..", "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("XTWIG_REQUIRE_SHARED") != "" {
			tb.Fatal(err)
		}
		tb.Skipf("needs ../shared/%s", name)
	}
	return path
}

// ReadShared returns the content of a shared file, unpacked if it ends in .xz.
func ReadShared(tb testing.TB, name string) []byte {
	tb.Helper()
	file, err := os.Open(Shared(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	var r io.Reader = file
	if strings.HasSuffix(name, ".xz") {
		if r, err = xz.NewReader(bufio.NewReader(file)); err != nil {
			tb.Fatal(err)
		}
	}
	content, err := io.ReadAll(r)
	if err != nil {
		tb.Fatal(err)
	}
	return content
}

// IsLong reports whether XTWIG_LONG asks for the long runs.
func IsLong() bool { return os.Getenv("XTWIG_LONG") != "" }

// Long skips the test unless the long runs were asked for.
func Long(tb testing.TB) {
	tb.Helper()
	if !IsLong() {
		tb.Skip("a long run: set XTWIG_LONG=1")
	}
}

package xmark

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os/exec"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
)

func generate(t *testing.T, factor float64, seed uint64) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Generate(&out, factor, seed); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestTheSeedDecidesTheDocument(t *testing.T) {
	first := generate(t, 0.002, 1)
	if !bytes.Equal(first, generate(t, 0.002, 1)) {
		t.Error("one seed gave two documents")
	}
	if bytes.Equal(first, generate(t, 0.002, 2)) {
		t.Error("two seeds gave one document")
	}
}

// Validation also checks that IDs are unique and that every IDREF names one.
func TestValidAgainstTheDTD(t *testing.T) {
	dtd := testenv.Shared(t, "data/auction.dtd")
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("needs xmllint")
	}
	validate := func(document []byte) ([]byte, error) {
		command := exec.Command("xmllint", "--noout", "--nonet", "--dtdvalid", dtd, "-")
		command.Stdin = bytes.NewReader(document)
		return command.CombinedOutput()
	}
	for seed, factor := range []float64{0, 1e-9, 0.00007, 0.0004, 0.0013, 0.02} {
		if output, err := validate(generate(t, factor, uint64(seed))); err != nil {
			t.Errorf("factor %v: %v\n%.500s", factor, err, output)
		}
	}
	if _, err := validate(bytes.Replace(generate(t, 0, 0), []byte(`id="person0"`), []byte(`id="nobody"`), 1)); err == nil {
		t.Error("xmllint accepts a dangling IDREF")
	}
}

func countElements(document []byte) map[string]float64 {
	counts := map[string]float64{}
	for tag := range bytes.SplitSeq(document, []byte("<")) {
		if end := bytes.IndexAny(tag, " />?"); end > 0 {
			counts[string(tag[:end])]++
		}
	}
	return counts
}

func TestCountsAndSizeAreNearTheGenuine(t *testing.T) {
	name, factor := "data/xmark-0.1.xml.xz", 0.1
	if testenv.IsLong() {
		name, factor = "data/xmark-1.xml.xz", 1
	}
	genuine, ours := testenv.ReadShared(t, name), generate(t, factor, 1)
	if ratio := float64(len(ours)) / float64(len(genuine)); math.Abs(ratio-1) > 0.03 {
		t.Errorf("the size is %.3f of the genuine", ratio)
	}
	want, got := countElements(genuine), countElements(ours)
	if len(got) != len(want) {
		t.Errorf("%d element names, want %d", len(got), len(want))
	}
	for name, count := range want {
		// Both documents are random, so allow for chance as well as 3%.
		if got[name] == 0 || math.Abs(got[name]-count) > 0.03*count+4*math.Sqrt(count-1) {
			t.Errorf("%s: %v elements, and the genuine has %v", name, got[name], count)
		}
	}
}

func TestMemoryIsConstant(t *testing.T) {
	allocations := testing.AllocsPerRun(1, func() {
		if err := Generate(io.Discard, 0.1, 1); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 10 {
		t.Errorf("%v allocations", allocations)
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestErrors(t *testing.T) {
	if err := Generate(fullDisk{}, MaxFactor, 1); !errors.Is(err, errFull) {
		t.Errorf("a failed write gave %v", err)
	}
	for _, factor := range []float64{-1, math.NaN(), math.Inf(1), MaxFactor + 1} {
		if err := Generate(fullDisk{}, factor, 1); err == nil || errors.Is(err, errFull) {
			t.Errorf("factor %v gave %v", factor, err)
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	for b.Loop() {
		if err := Generate(io.Discard, 0.1, 1); err != nil {
			b.Fatal(err)
		}
	}
}

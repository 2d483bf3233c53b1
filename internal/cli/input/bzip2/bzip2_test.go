package bzip2

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"os"
	"slices"
	"testing"
	"testing/iotest"
)

// The files in testdata were made by the bzip2 command. In chance.bz2, a block's map of
// the bytes that it uses spells a block's magic number.
var names = []string{"blocks", "empty", "periodic", "runs", "skewed", "chance"}

func sample(tb testing.TB, name string) []byte {
	packed, err := os.ReadFile("testdata/" + name + ".bz2")
	if err != nil {
		tb.Fatal(err)
	}
	return packed
}

// mostRead keeps a fuzzer from spending its time on long runs.
const mostRead = 8 << 20

func unpack(r io.Reader) ([]byte, error) {
	z := NewReader(r)
	defer z.Close()
	return io.ReadAll(io.LimitReader(z, mostRead))
}

func unpackByLibrary(packed []byte) ([]byte, error) {
	return io.ReadAll(io.LimitReader(bzip2.NewReader(bytes.NewReader(packed)), mostRead))
}

func TestAgreesWithTheLibrary(t *testing.T) {
	inputs := map[string][]byte{}
	for _, name := range names {
		inputs[name] = sample(t, name)
		inputs["all"] = append(inputs["all"], inputs[name]...)
	}
	for name, packed := range inputs {
		want, err := unpackByLibrary(packed)
		if err != nil {
			t.Fatal(name, err)
		}
		for _, r := range []io.Reader{
			bytes.NewReader(packed), iotest.OneByteReader(bytes.NewReader(packed)),
			bytes.NewReader(slices.Concat(packed, make([]byte, 100))), bytes.NewReader(slices.Concat(packed, []byte("\n"))),
		} {
			if got, err := unpack(r); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s: %d bytes and %v, want %d", name, len(got), err, len(want))
			}
		}
	}
	if count := len(slices.Collect(segments(bytes.NewReader(inputs["chance"])))); count != 4 {
		t.Errorf("chance.bz2 has %d segments, so its one block is not cut in two", count)
	}
}

func TestNoDamageGoesUnnoticed(t *testing.T) {
	first := sample(t, "chance")
	packed := slices.Concat(first, sample(t, "periodic"))
	want, _ := unpackByLibrary(packed)
	for size := 1; size < len(packed); size++ {
		if _, err := unpack(bytes.NewReader(packed[:size])); err == nil != (size == len(first)) {
			t.Errorf("the first %d bytes give the error %v", size, err)
		}
	}
	for bit := range 8 * len(packed) {
		if at := bit/8 - len(first); at >= 0 && at < 4 {
			continue // without its header, the second stream is what the command ignores too
		}
		damaged := slices.Clone(packed)
		damaged[bit/8] ^= 1 << (bit % 8)
		if got, err := unpack(bytes.NewReader(damaged)); err == nil && !bytes.Equal(got, want) {
			t.Errorf("bit %d changes the content, with no error", bit)
		}
	}
	blocks := sample(t, "blocks")
	if _, err := unpack(bytes.NewReader(blocks[:len(blocks)/2])); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("half a file gives %v", err)
	}
	whole, _ := unpackByLibrary(blocks)
	if got, err := unpack(bytes.NewReader(blocks[:len(blocks)-7])); !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.Equal(got, whole) {
		t.Errorf("with no end, %d of %d bytes come, and %v", len(got), len(whole), err)
	}
	if _, err := unpack(io.MultiReader(bytes.NewReader(blocks[:len(blocks)/2]), iotest.ErrReader(io.ErrNoProgress))); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("a failed read gives %v", err)
	}
}

func FuzzReader(f *testing.F) {
	for _, name := range []string{"empty", "periodic", "chance"} {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		want, libraryErr := unpackByLibrary(packed)
		if got, err := unpack(bytes.NewReader(packed)); err == nil && libraryErr == nil && !bytes.Equal(got, want) {
			t.Errorf("got %.100q, want %.100q", got, want)
		}
	})
}

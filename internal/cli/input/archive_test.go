package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

type file struct{ name, content string }

func zipped(files ...file) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for _, f := range files {
		member, _ := w.Create(f.name)
		_, _ = member.Write([]byte(f.content))
	}
	w.Close()
	return out.String()
}

func tarred(files ...file) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for _, f := range files {
		_ = w.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.content))})
		_, _ = w.Write([]byte(f.content))
	}
	w.Close()
	return out.String()
}

func gzipped(content string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	w.Close()
	return out.String()
}

// readAll gives the start of the text of each document in the input, or its error, and the warnings.
func readAll(ctx context.Context, path, input string, o Options, c Choice) string {
	var got []string
	o.Warn = func(w Warning) { got = append(got, w.String()) }
	load := func(source *Source, err error) {
		if err == nil {
			defer source.Close()
			doc, failure := source.Load()
			if err = failure; err == nil {
				got = append(got, strings.TrimPrefix(Name(source.path), Name(path))+"="+doc.Root().Text()[:min(len(doc.Root().Text()), 4)])
				return
			}
		}
		got = append(got, strings.TrimPrefix(err.Error(), Name(path)))
	}
	source, err := Open(path, strings.NewReader(input), o)
	if err != nil || !source.IsArchive() {
		load(source, err)
		return strings.Join(got, "|")
	}
	defer source.Close()
	for e := range source.Members(ctx, c) {
		load(e.Open(nil, o))
	}
	return strings.Join(got, "|")
}

var sampleFiles = []file{
	{"./b.xml", "<a>b</a>"}, {"d/a.rels", "<?xml version='1.0'?><a>a</a>"}, {"d/.hidden.xml", "<a>h</a>"}, {"e.txt", "<a>e</a>"},
	{"f.xml.gz", gzipped("<a>f</a>")}, {"g.zip", zipped(file{"x.xml", "<a/>"})},
}

func TestArchives(t *testing.T) {
	const usual = "!b.xml=b|!d/a.rels=a|!f.xml.gz=f"
	large := []file{{"a.xml", "<a>" + strings.Repeat("a", 2*smallMember) + "</a>"}, {"b.xml", "<a>b</a>"}}
	for _, c := range []struct {
		input   string
		include []string
		o       Options
		want    string
	}{
		{zipped(sampleFiles...), nil, Options{}, usual},
		{tarred(sampleFiles...), nil, Options{}, usual},
		{gzipped(tarred(sampleFiles...)), nil, Options{}, usual},
		{zipped(sampleFiles...), []string{"*.txt", "d/.h*"}, Options{}, "!d/.hidden.xml=h|!e.txt=e"},
		{tarred(sampleFiles...), []string{"**/d/*"}, Options{}, "!d/a.rels=a"},
		{tarred(sampleFiles...), []string{"g.*"}, Options{}, "!g.zip: an archive inside an archive is not opened"},
		{zipped(file{"[C].xml", "<a>c</a>"}, file{"_rels/.rels", "<a>r</a>"}), []string{"[C].xml", "*.rels"}, Options{}, "![C].xml=c|!_rels/.rels=r"},
		{zipped(), nil, Options{}, ": this archive has no XML files"},
		{tarred(large...), nil, Options{}, "!a.xml=aaaa|!b.xml=b"},
		{zipped(large...), nil, Options{MaxSize: 100}, "!a.xml: the document is larger than the size limit of 100 bytes; raise it with --max-size|!b.xml=b"},
		{zipped(large...)[:100], nil, Options{}, ": the zip archive is damaged or cut off: zip: not a valid zip file"},
		{tarred(large...)[:600], nil, Options{}, "!a.xml: the archive is cut off; --recover reads as much as makes sense|: the archive is cut off"},
	} {
		if got := readAll(t.Context(), Stdin, c.input, c.o, Choice{Include: c.include}); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
		if got := readAll(t.Context(), tempFile(t, []byte(c.input)), "", c.o, Choice{Include: c.include}); got != c.want {
			t.Errorf("from a file, got %q, want %q", got, c.want)
		}
	}
}

func TestMemberByName(t *testing.T) {
	path := tempFile(t, []byte(gzipped(tarred(append([]file{{"e.txt", "<a>old</a>"}}, sampleFiles...)...))))
	if doc, err := Load(path+"!./e.txt", nil, Options{}); err != nil || doc.Root().Text() != "e" {
		t.Errorf("the member is not read: %v", err)
	}
	for _, name := range []string{path, path + "!e.txt"} {
		if _, err := Save(name, document(t, "<a/>"), Saving{}); err == nil || !strings.Contains(err.Error(), "an archive cannot be edited") {
			t.Errorf("saving %s: %v", name, err)
		}
	}
}

func TestWhatFollowsPackedData(t *testing.T) {
	zeros := strings.Repeat("\x00", 512)
	encoder, _ := zstd.NewWriter(nil)
	frame := string(encoder.EncodeAll([]byte("<a>x</a>"), nil))
	var xz bytes.Buffer
	w, _ := formatNamed(".xz").pack(&xz)
	_, _ = w.Write([]byte("<a>x</a>"))
	w.Close()
	const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xa0\x3c\x37\xc3\x00\x00\x01\x19\x80\x00\x00\x80\x05\x20" +
		"\x00\x00\x40\x20\x00\x21\x83\x41\x9a\x08\x61\x06\xe2\xee\x48\xa7\x0a\x12\x14\x07\x86\xf8\x60"
	inputs := map[string]string{
		gzipped("<a>") + gzipped("x</a>") + zeros: "=x",
		gzipped("<a>x</a>") + "junk":              "warning: (standard input): what follows the gzip data is ignored|=x",
		bzipped + zeros:                           "=x",
		bzipped + zeros + bzipped:                 "warning: (standard input): what follows the bzip2 data is ignored|=x",
		xz.String() + zeros:                       "=x",
	}
	for magic := range byte(16) {
		skippable := string([]byte{0x50 + magic}) + "\x2a\x4d\x18\x02\x00\x00\x00ab"
		inputs[skippable+frame+skippable] = "=x"
	}
	for input, want := range inputs {
		if got := readAll(t.Context(), Stdin, input, Options{}, Choice{}); got != want {
			t.Errorf("%.20q gives %q, want %q", input, got, want)
		}
	}
	cut := gzipped("<a>x</a>")
	if got := readAll(t.Context(), Stdin, cut[:len(cut)-4], Options{Recover: true}, Choice{}); !strings.HasSuffix(got, "as far as it goes|=x") {
		t.Errorf("cut off: %q", got)
	}
}

// FuzzArchive checks that reading ends, and that whatever happens is said: a document, or an error.
func FuzzArchive(f *testing.F) {
	for _, input := range []string{zipped(sampleFiles...), tarred(sampleFiles...), gzipped(tarred(sampleFiles[:2]...)), gzipped(zipped(sampleFiles[0]))} {
		f.Add(input, false)
		f.Add(input[:len(input)/2], true)
	}
	f.Fuzz(func(t *testing.T, input string, recovers bool) {
		if readAll(t.Context(), Stdin, input, Options{MaxSize: 1 << 16, Recover: recovers}, Choice{}) == "" {
			t.Error("nothing was said")
		}
	})
}

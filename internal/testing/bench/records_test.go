package bench

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli"
	"github.com/xtwig/xtwig/internal/lab/xmark"
)

var streamSize = flag.Int64("stream", 100, "the size of the streamed document, in MB")

// BenchmarkRecords streams a file of XMark items, and reads each one's name, through
// the library and through the command. The file holds nothing else, because xmlquery keeps
// in memory whatever lies outside its records. "peak-MB" is the most memory that
// the Go runtime held.
func BenchmarkRecords(b *testing.B) {
	path, size := writeItems(b, sized(*streamSize, 2)*1e6)
	clear(unpacked) // it would count as the streams' memory
	ours, theirs := xtwig.MustCompile("item/name"), xpath.MustCompile("name")
	for b.Loop() {
		var got, want, records int
		ourTime, ourPeak := stream(b, path, func(r io.Reader) {
			for record, err := range xtwig.Records(r, "item") {
				check(b, err)
				records++ // each name is printed with a line end
				got += textLength(eval(b, ours, record.Root()))
			}
		})
		var printed, stderr bytes.Buffer
		commandTime, commandPeak := stream(b, path, func(r io.Reader) {
			if cli.Run([]string{"--record", "item", "--text", "item/name"}, r, &printed, &stderr) != 0 {
				b.Fatal(&stderr)
			}
		})
		theirTime, theirPeak := stream(b, path, func(r io.Reader) {
			parser, err := xmlquery.CreateStreamParser(r, "/items/item")
			check(b, err)
			for record, err := parser.Read(); !errors.Is(err, io.EOF); record, err = parser.Read() {
				check(b, err)
				want += peerTextLength(theirs, record)
			}
		})
		agree(b, got, want)
		agree(b, printed.Len()-records, want)
		b.ReportMetric(theirTime/ourTime, "speedup")
		b.ReportMetric(theirTime/commandTime, "command-speedup")
		b.ReportMetric(float64(commandPeak)/1e6, "command-peak-MB")
		b.ReportMetric(float64(size)/1e6/ourTime, "xtwig-MB/s")
		b.ReportMetric(float64(size)/1e6/theirTime, "xmlquery-MB/s")
		b.ReportMetric(float64(ourPeak)/1e6, "xtwig-peak-MB")
		b.ReportMetric(float64(theirPeak)/1e6, "xmlquery-peak-MB")
	}
	b.ReportMetric(0, "ns/op")
}

// writeItems repeats the items of a generated document up to a size.
func writeItems(b *testing.B, least int64) (path string, size int64) {
	var auction bytes.Buffer
	check(b, xmark.Generate(&auction, 0.02, 1))
	items := bytes.Join(regexp.MustCompile(`(?s)<item .*?</item>\s*`).FindAll(auction.Bytes(), -1), nil)
	if len(items) == 0 {
		b.Fatal("the generated document has no items")
	}
	file, err := os.Create(filepath.Join(b.TempDir(), "items.xml"))
	check(b, err)
	write := func(text []byte) {
		n, err := file.Write(text)
		check(b, err)
		size += int64(n)
	}
	for write([]byte("<items>\n")); size < least; {
		write(items)
	}
	write([]byte("</items>\n"))
	check(b, file.Close())
	return file.Name(), size
}

func stream(b *testing.B, path string, read func(io.Reader)) (seconds float64, peak uint64) {
	file, err := os.Open(path)
	check(b, err)
	defer file.Close()
	debug.FreeOSMemory()
	done, peaks := make(chan struct{}), make(chan uint64, 1)
	go func() { peaks <- peakMemory(done) }()
	defer func() { close(done); peak = <-peaks }()
	return timed(func() { read(file) }).Seconds(), 0
}

// peakMemory watches the memory that the runtime holds, until done.
func peakMemory(done <-chan struct{}) (peak uint64) {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	for ticks, running := time.Tick(5*time.Millisecond), true; running; {
		select {
		case <-ticks:
		case <-done:
			running = false
		}
		metrics.Read(samples)
		peak = max(peak, samples[0].Value.Uint64()-samples[1].Value.Uint64())
	}
	return peak
}

package bench
import ("testing";"os";"github.com/xtwig/xtwig")
func BenchmarkOurs(b *testing.B) {
	path, size := writeItems(b, 100e6)
	ours := xtwig.MustCompile("item/name")
	b.SetBytes(size); b.ReportAllocs()
	for b.Loop() { r,_:=os.Open(path)
			for record, err := range xtwig.Records(r, "item") {
				check(b, err)
				textLength(eval(b, ours, record.Root()))
			}
	r.Close()}
}

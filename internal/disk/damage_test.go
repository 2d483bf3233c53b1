package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/xpath3"
)

// sample returns a store with some of everything, in several commits.
func sample(tb testing.TB) []byte {
	disk := newFakeFS()
	s, err := Create(tb.Context(), "store", Options{FS: disk, Sizes: &asLarge})
	for _, change := range []func(*Tx) error{
		func(tx *Tx) error {
			return errors.Join(
				put(tb, s, tx, "a", `<!DOCTYPE a [<!ENTITY e "<b>1</b>"><!ATTLIST b x ID #IMPLIED>]><a xmlns:p="urn:p">&e;<b x="i1">&lt;</b><p:c/></a>`),
				put(tb, s, tx, "gone", "<gone/>"), put(tb, s, tx, "b", "<b><c>1</c></b>", xtwig.WithScheme("ordpath")))
		},
		func(tx *Tx) error {
			return errors.Join(remove(s, tx, "gone"), appendTo(tb, s, tx, "a", `x<d y="2">3</d>4`))
		},
		func(tx *Tx) error {
			return errors.Join(appendTo(tb, s, tx, "a", "5"), appendTo(tb, s, tx, "b", "<c/>"))
		},
	} {
		if err == nil {
			err = s.Update(tb.Context(), change)
		}
	}
	if err != nil {
		tb.Fatal(err)
	}
	return disk.names["store"].data
}

func openBytes(data []byte) (*Store, error) {
	disk := newFakeFS()
	disk.names["store"] = &inode{data: data}
	return Open("store", Options{FS: disk})
}

// readable returns the sources of the documents that can be read, by their names.
func readable(s *Store) map[string]string {
	sources := map[string]string{}
	refs, _ := s.Select(nil)
	for _, ref := range refs {
		var source strings.Builder
		if e, err := ref.Entry(); err != nil {
		} else if doc, err := e.Open(nil); err != nil {
		} else if _, err := doc.Tree().WriteTo(&source); err == nil {
			sources[e.Name] = source.String()
		}
	}
	return sources
}

func TestCheckFindsAnyByteAndNamesWhatIsLost(t *testing.T) {
	t.Parallel()
	data := sample(t)
	sound, _ := openBytes(data)
	want := readable(sound)
	if r, err := sound.Check(t.Context(), nil); err != nil || r.Faults != nil || r.Documents != 2 || len(want) != 2 {
		t.Fatalf("a sound store gives %+v and %v, and has %v", r, err, want)
	}
	for at := range data {
		changed := slices.Clone(data)
		changed[at] ^= 1 << (at % 8)
		s, err := openBytes(changed)
		if err != nil && at < endsAt {
			continue
		} else if err != nil {
			t.Fatalf("byte %d: %v", at, err)
		}
		r, err := s.Check(t.Context(), nil)
		if err != nil || r.Faults == nil || r.IsBroken {
			t.Fatalf("byte %d: the check gives %+v and %v", at, r, err)
		}
		got := readable(s)
		if len(got) != r.Documents || len(got)+len(r.Lost) != len(want) {
			t.Fatalf("byte %d: the check gives %+v, and %v can be read", at, r, got)
		}
		for name, source := range got {
			if source != want[name] || slices.ContainsFunc(r.Lost, func(l Loss) bool { return l.Name == name }) {
				t.Fatalf("byte %d: the check gives %+v, and %s is %s", at, r, name, source)
			}
		}
		if refs, err := s.Select(skip.OfPrefix("p")); len(refs) == 0 {
			t.Fatalf("byte %d: a damaged filter hides a document (error %v)", at, err)
		}
	}
}

func TestACutOffStoreKeepsItsWholeCommits(t *testing.T) {
	t.Parallel()
	data, counts := sample(t), []int{}
	for size := range data {
		s, err := openBytes(data[:size])
		if size < headerSize && (errors.Is(err, ErrDamaged) || errors.Is(err, ErrNotStore)) {
			continue
		} else if err != nil {
			t.Fatalf("%d bytes: %v", size, err)
		}
		r, err := s.Check(t.Context(), nil)
		if err != nil || !r.IsBroken || !strings.Contains(r.Faults[0], "cut off") || !errors.Is(s.Update(t.Context(), nil), ErrDamaged) {
			t.Fatalf("%d bytes: the check gives %+v and %v", size, r, err)
		}
		counts = append(counts, len(readable(s)))
	}
	if counts = slices.Compact(counts); !slices.Equal(counts, []int{0, 3, 2}) {
		t.Errorf("as it grows, it has so many documents: %v", counts)
	}
}

func TestANewerVersionIsRefusedByName(t *testing.T) {
	data := sample(t)
	data[len(magic)] = Version + 1
	if _, err := openBytes(data); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("got %v", err)
	}
}

// A victim is a mapped document, whose body no reader verifies.
type victim struct {
	file  *os.File
	sound []byte
	entry *Entry
}

func newVictim(tb testing.TB, seed uint64) *victim {
	return victimOf(tb, reference.RandomDocument(rand.New(rand.NewPCG(seed, 5)), 80), seed)
}

func victimOf(tb testing.TB, xml string, seed uint64) *victim {
	path := filepath.Join(tb.TempDir(), "store")
	tuning := []xdm.Tuning{xdm.DefaultTuning, {Batch: 1024, Few: 8, Parallel: 1 << 30}, {BlockSize: 5, Batch: 2, Few: 1, Eager: true}}[seed%3]
	s, err := Create(tb.Context(), path, Options{Sizes: &asLarge, Tuning: &tuning})
	if err == nil {
		tb.Cleanup(func() { s.Close() })
		err = s.Update(tb.Context(), func(tx *Tx) error { return put(tb, s, tx, "it", xml) })
	}
	if err == nil && seed%2 == 1 {
		err = s.Update(tb.Context(), func(tx *Tx) error { return appendTo(tb, s, tx, "it", `1<a x="1"><b>2</b></a>`) })
	}
	v := new(victim)
	var ref Ref
	if err == nil {
		ref, err = s.Find("it")
	}
	if err == nil {
		v.entry, err = ref.Entry()
	}
	if err == nil {
		v.sound, err = v.entry.batch.file.read(v.entry.body, "")
	}
	if err == nil {
		v.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { v.file.Close() })
	return v
}

// damaged writes over some of the body, and opens the document. It gives nil if that finds the damage.
func (v *victim) damaged(tb testing.TB, at int, with []byte) *xtwig.Document {
	body := slices.Clone(v.sound)
	copy(body[at%len(body):], with)
	if _, err := v.file.WriteAt(body, v.entry.body.at); err != nil {
		tb.Fatal(err)
	}
	doc, err := v.entry.Open(nil)
	if err != nil && !errors.Is(err, ErrDamaged) {
		tb.Fatal(err)
	}
	return bridge.PublicDocument(doc)
}

// strike reads a damaged document in every way. Any error is fine, but no panic and no endless loop.
func (v *victim) strike(tb testing.TB, r *rand.Rand, at int, with []byte, rounds int) {
	if doc := v.damaged(tb, at, with); doc != nil {
		exercise(tb.Context(), r, doc, rounds)
	}
}

func exercise(ctx context.Context, r *rand.Rand, doc *xtwig.Document, rounds int) {
	options, variables := []xtwig.CompileOption{}, []xtwig.EvalOption{}
	options3, variables3 := []xpath3.CompileOption{}, []xpath3.EvalOption{}
	for prefix, uri := range reference.Namespaces {
		options, options3 = append(options, xtwig.WithNamespace(prefix, uri)), append(options3, xpath3.WithNamespace(prefix, uri))
	}
	for name, value := range reference.Variables {
		variables, variables3 = append(variables, xtwig.Var(name, value)), append(variables3, xpath3.Var(name, value))
	}
	nodes := []xtwig.Node{doc.Root()}
	for i := 0; i < len(nodes); i++ {
		nodes = slices.AppendSeq(slices.AppendSeq(nodes, nodes[i].Attributes()), nodes[i].Children())
	}
	for range rounds {
		i := r.IntN(12)
		at := nodes[r.IntN(len(nodes))*(i%2)]
		q := xtwig.MustCompile(reference.RandomQuery(r), append(options, []xtwig.CompileOption{nil, nil, xtwig.JoinsOnly()}[i%3])...)
		v, _ := q.Eval(ctx, at, variables...)
		if nodes = slices.AppendSeq(nodes, v.Nodes()); i == 0 {
			for each, err := range q.EvalEach(ctx, v, variables...) {
				_ = fmt.Sprint(each, err)
			}
		}
		if i%4 == 0 {
			items, _ := xpath3.MustCompile(reference.RandomQuery31(r), options3...).Eval(ctx, at, variables3...)
			_ = items.String()
		}
	}
	for range 2 * rounds {
		n, m := nodes[r.IntN(len(nodes))], nodes[r.IntN(len(nodes))]
		line, column := n.Location()
		common, _ := n.CommonAncestor(m)
		_ = fmt.Sprint(n.Kind(), n.Name(), n.Text(), n.Path(), n.Label(), line, column, common, n.Compare(m), n.IsSiblingOf(m), n.IsAncestorOf(m))
		for ok := true; ok; {
			n, ok = n.Parent()
		}
		_ = m.Write(io.Discard, xtwig.Indent(" "), xtwig.PruneNamespaces())
	}
	edited, err := doc.Edit(func(e *xtwig.Editor) error {
		n := func() xtwig.Node { return nodes[r.IntN(len(nodes))] }
		_, _, _, _ = e.Insert(n(), xtwig.After, "<a>1</a>2"), e.Rename(n(), "b"), e.SetAttr(n(), "x", "1"), e.Delete(n())
		return nil
	})
	if err == nil {
		_, _ = edited.Root().Eval("count(//a[@x = 1]/following::node())")
		_, _ = edited.Compact()
	}
}

func TestADamagedMappingHarmsNoReader(t *testing.T) {
	if !canMap {
		t.Skip("documents are read, and so verified")
	}
	victims, strikes := uint64(6), 40
	if testenv.IsLong() {
		victims, strikes = 24, 200
	}
	for seed := range victims {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			v, r := newVictim(t, seed), rand.New(rand.NewPCG(seed, 6))
			for range strikes {
				with := []byte{byte(r.IntN(100))}
				switch from := r.IntN(len(v.sound)); r.IntN(5) {
				case 0:
					with = slices.Repeat([]byte{[]byte{0, 0xFF}[r.IntN(2)]}, 1+r.IntN(64))
				case 1:
					with = v.sound[from&^3:][:min(1+r.IntN(64), len(v.sound)-from)]
				}
				v.strike(t, r, r.IntN(len(v.sound))&^[]int{0, 3}[r.IntN(2)], with, 12)
			}
		})
	}
}

func TestAWipedColumnGivesNoHugeText(t *testing.T) {
	if !canMap {
		t.Skip("documents are read, and so verified")
	}
	v := victimOf(t, "<r>"+strings.Repeat("<a>some text</a>", 2000)+"</r>", 0)
	for at := int(v.entry.Size); at < len(v.sound); at += 4096 {
		if doc := v.damaged(t, at, make([]byte, 4096)); doc != nil && len(doc.Root().Text()) > 40*int(v.entry.Size) {
			t.Fatalf("with zeros at %d, its text has %d bytes", at, len(doc.Root().Text()))
		}
	}
}

func TestAFileThatShrinksUnderAReaderIsAnError(t *testing.T) {
	if !canMap {
		t.Skip("documents are read")
	}
	v := newVictim(t, 0)
	doc, err := v.entry.Open(nil)
	if err = errors.Join(err, v.file.Truncate(0)); err != nil {
		t.Skip(err) // some systems refuse
	}
	root := bridge.PublicDocument(doc).Root()
	if _, err := root.Eval("string(/)"); !errors.Is(err, ErrDamaged) || root.Text() != "" {
		t.Errorf("got %v", err)
	}
}

func FuzzMappedBody(f *testing.F) {
	if !canMap {
		f.Skip("documents are read, and so verified")
	}
	victims := []*victim{newVictim(f, 0), newVictim(f, 1), newVictim(f, 2)}
	f.Add(uint64(1), uint16(1500), []byte{7})
	f.Fuzz(func(t *testing.T, seed uint64, at uint16, with []byte) {
		victims[seed%3].strike(t, rand.New(rand.NewPCG(seed, 7)), int(at), with, 1)
	})
}

func FuzzFile(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := openBytes(data); err == nil {
			r, err := s.Check(t.Context(), nil)
			if got := readable(s); err == nil && r.Faults == nil && len(got) != r.Documents {
				t.Errorf("the check gives %+v, but only %v can be read", r, got)
			}
		}
	})
}

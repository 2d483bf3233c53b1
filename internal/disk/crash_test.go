package disk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/testenv"
)

// asLarge gives small documents all that large ones have.
var asLarge = Sizes{Filtered: 1 << 10, Spilled: 1 << 20, Written: 1 << 14, Waste: 1 << 14}

func put(tb testing.TB, s *Store, tx *Tx, name, xml string, opts ...xtwig.LoadOption) error {
	prepared, err := s.Prepare(bridge.Document(must.Load(tb, xml, opts...)), s.NewSpill())
	if err == nil {
		_, err = tx.Put(Description{Name: name}, prepared, tx.NextRank())
	}
	return err
}

func remove(s *Store, tx *Tx, name string) error {
	ref, err := s.Find(name)
	if err != nil {
		return err
	}
	return tx.Remove(ref)
}

// appendTo gives the root element of a document more content.
func appendTo(tb testing.TB, s *Store, tx *Tx, name, xml string) error {
	ref, err := s.Find(name)
	if err != nil {
		return err
	}
	e, err := ref.Entry()
	if err != nil {
		return err
	}
	stored, err := e.Open(nil)
	if err != nil {
		return err
	}
	old := bridge.PublicDocument(stored)
	now, err := old.Edit(func(e *xtwig.Editor) error {
		return e.Insert(must.Select(tb, old.Root(), "/*")[0], xtwig.LastChild, xml)
	})
	if err == nil {
		_, err = tx.Edit(ref, e.Revision(), stored, bridge.Document(now))
	}
	return err
}

// contentsOf returns each document's name and source.
func contentsOf(s *Store) (string, error) {
	refs, err := s.Select(nil)
	if err = errors.Join(err, s.Broken()); err != nil {
		return "", err
	}
	var all strings.Builder
	for _, ref := range refs {
		e, err := ref.Entry()
		if err != nil {
			return "", err
		}
		doc, err := e.Open(nil)
		if all.WriteString(" " + e.Name + "="); err == nil {
			_, err = doc.Tree().WriteTo(&all)
		}
		if err != nil {
			return "", err
		}
	}
	return strings.TrimSpace(all.String()), nil
}

// A step is one call that is acknowledged, and the store's contents after it.
type step struct {
	do   func(ctx context.Context, s *Store) error
	want string
}

func history(tb testing.TB) []step {
	update := func(change func(*Store, *Tx) error) func(context.Context, *Store) error {
		return func(ctx context.Context, s *Store) error {
			return s.Update(ctx, func(tx *Tx) error { return change(s, tx) })
		}
	}
	long := "<c>" + strings.Repeat("long ", asLarge.Written/2) + "</c>" // so that its commit has several writes
	return []step{
		{update(func(s *Store, tx *Tx) error {
			return errors.Join(put(tb, s, tx, "a", "<a/>"), put(tb, s, tx, "b", "<b>1</b>"))
		}), "a=<a/> b=<b>1</b>"},
		{update(func(s *Store, tx *Tx) error {
			return errors.Join(appendTo(tb, s, tx, "a", "<x/>"), appendTo(tb, s, tx, "b", "2"))
		}), "a=<a><x/></a> b=<b>12</b>"},
		{func(ctx context.Context, s *Store) error { return s.Compact(ctx, nil) }, "a=<a><x/></a> b=<b>12</b>"},
		{update(func(s *Store, tx *Tx) error { return appendTo(tb, s, tx, "b", "3") }), "a=<a><x/></a> b=<b>123</b>"},
		{update(func(s *Store, tx *Tx) error { return errors.Join(remove(s, tx, "a"), put(tb, s, tx, "c", long)) }), "b=<b>123</b> c=" + long},
		// This leaves most of the file unused, which is then written afresh.
		{update(func(s *Store, tx *Tx) error { return remove(s, tx, "c") }), "b=<b>123</b>"},
		{update(func(s *Store, tx *Tx) error { return appendTo(tb, s, tx, "b", "4") }), "b=<b>1234</b>"},
	}
}

const noStore = "(no store)"

// run goes on until a call fails. It returns what the store may then hold: what was last acknowledged, or what that call was to make.
func run(t *testing.T, disk *fakeFS) (acknowledged, attempted string, left []step) {
	s, err := Create(t.Context(), "store", Options{FS: disk, Sizes: &asLarge})
	steps := history(t)
	if err != nil {
		return noStore, "", steps
	}
	for i, step := range steps {
		if err := step.do(t.Context(), s); errors.Is(err, errInjected) {
			return acknowledged, step.want, steps[i:]
		} else if err != nil {
			t.Fatalf("step %d: %v", i, err)
		}
		acknowledged = step.want
	}
	return acknowledged, acknowledged, nil
}

func inspect(t *testing.T, disk *fakeFS, allowed ...string) string {
	t.Helper()
	contents := noStore
	s, err := Open("store", Options{FS: disk})
	if err == nil {
		contents, err = contentsOf(s)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	if err != nil || !slices.Contains(allowed, contents) {
		t.Fatalf("the store has %.80q (error %v), and not one of %.80q", contents, err, allowed)
	}
	if s != nil {
		report, err := s.Check(t.Context(), nil)
		// A real disk tears no sector, but this one may leave one copy of the header torn.
		if faults := slices.DeleteFunc(report.Faults, func(f string) bool { return strings.Contains(f, "one copy") }); err != nil || len(faults) > 0 {
			t.Fatalf("the check gives %+v, and the error %v", report, err)
		}
	}
	return contents
}

func TestEachCallFailsInTurn(t *testing.T) {
	sound := newFakeFS()
	run(t, sound)
	if size := len(sound.names["store"].data); sound.calls < 40 || size > asLarge.Written {
		t.Fatalf("the history makes %d calls, and leaves %d bytes", sound.calls, size)
	}
	cuts := 3
	if testenv.IsLong() {
		cuts = 30
	}
	for call := 1; call <= sound.calls+1; call++ {
		for _, isKilled := range []bool{false, true} {
			t.Run(fmt.Sprint("call ", call, ", killed ", isKilled), func(t *testing.T) {
				t.Parallel()
				disk, r := newFakeFS(), rand.New(rand.NewPCG(uint64(call), 1))
				disk.failsAt, disk.staysFailed = call, isKilled
				acknowledged, attempted, left := run(t, disk)
				disk.failsAt = 0
				inspect(t, disk.afterPowerCut(r, func() bool { return false }), acknowledged, attempted)
				for range cuts {
					inspect(t, disk.afterPowerCut(r, func() bool { return r.IntN(3) > 0 }), acknowledged, attempted)
				}
				contents := inspect(t, disk, acknowledged, attempted)
				if !isKilled && contents != acknowledged && acknowledged != noStore {
					t.Fatalf("a commit has failed, but the store has %.80q", contents)
				}
				carryOn(t, disk, contents, left)
			})
		}
	}
}

// carryOn has another writer take the next step, which must then outlast a power cut.
func carryOn(t *testing.T, disk *fakeFS, contents string, left []step) {
	open := Open
	if contents == noStore {
		open = func(path string, o Options) (*Store, error) { return Create(t.Context(), path, o) }
	}
	s, err := open("store", Options{FS: disk, Sizes: &asLarge})
	if err != nil {
		t.Fatal(err)
	}
	if len(left) > 0 && left[0].want == contents {
		left = left[1:]
	}
	if len(left) > 0 {
		if err := left[0].do(t.Context(), s); err != nil {
			t.Fatal(err)
		}
		inspect(t, disk.afterPowerCut(nil, func() bool { return false }), left[0].want)
		if len(disk.names) != 1 {
			t.Errorf("the folder has %d files", len(disk.names))
		}
	}
}

func TestAReaderForgetsACommitThatIsWithdrawn(t *testing.T) {
	disk := newFakeFS()
	writer, err := Create(t.Context(), "store", Options{FS: disk})
	reader, otherErr := Open("store", Options{FS: disk})
	if err = errors.Join(err, otherErr); err != nil {
		t.Fatal(err)
	}
	empty := disk.names["store"].data
	for _, xml := range []string{"<a/>", "<b/>"} {
		disk.names["store"].data = empty
		if err := writer.Update(t.Context(), func(tx *Tx) error { return put(t, writer, tx, "it", xml) }); err != nil {
			t.Fatal(err)
		}
		if got, err := contentsOf(reader); got != "it="+xml {
			t.Errorf("the reader sees %q (error %v), and not %s", got, err, xml)
		}
	}
}

package index

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/workload"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/labels"
)

// A model is a list beside the plain slice that it should equal.
type model struct {
	order *labels.Labelling
	tree  labels.Tree
	list  List
	want  []Posting
}

func (m *model) some(r *rand.Rand, keep func(Posting) bool) (postings []Posting) {
	for n := range labels.NodeID(m.tree.Len()) {
		if p := (Posting{m.order.Of(n), n}); r.IntN(3) == 0 && keep(p) {
			postings = append(postings, p)
		}
	}
	return postings
}

func (m *model) has(p Posting) bool { return slices.Contains(m.want, p) }

// eachModel gives lists of every block size, as built and after each of some edits.
func eachModel(t *testing.T, check func(*rand.Rand, *model)) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		m := &model{tree: workload.New(workload.Random(r, 1+r.IntN(60), 5))}
		scheme, _ := labels.Lookup([]string{"span", "dewey", "fiblss"}[seed%3])
		var err error
		if m.order, err = scheme.Label(m.tree); err != nil {
			t.Fatal(err)
		}
		m.want = m.some(r, func(Posting) bool { return true })
		m.list = New(m.order, m.want, int(seed%5))
		for range 4 {
			check(r, m)
			added, removed := m.some(r, func(p Posting) bool { return !m.has(p) }), m.some(r, m.has)
			old := *m
			m.list = m.list.Delete(m.order, removed).Insert(m.order, added)
			m.want = slices.DeleteFunc(slices.Concat(m.want, added), func(p Posting) bool { return slices.Contains(removed, p) })
			slices.SortFunc(m.want, func(a, b Posting) int { return int(a.Node - b.Node) })
			if got := old.list.AppendTo(nil); !slices.Equal(got, old.want) {
				t.Fatalf("seed %d: an edit changed the old list to %v", seed, got)
			}
		}
	}
}

func rest(c Cursor) (postings []Posting) {
	for ; c.Valid(); c.Next() {
		postings = append(postings, c.Posting())
	}
	return postings
}

func TestListsHoldWhatWasPutInThem(t *testing.T) {
	eachModel(t, func(_ *rand.Rand, m *model) {
		if got := rest(m.list.Cursor(m.order)); !slices.Equal(got, m.want) || m.list.Len() != len(m.want) {
			t.Fatalf("got %v of length %d, want %v", got, m.list.Len(), m.want)
		}
		if len(m.want) > 0 && m.list.First() != m.want[0] {
			t.Fatalf("the first is %v, want %v", m.list.First(), m.want[0])
		}
	})
}

func TestCursorsMoveAsAnOffsetDoes(t *testing.T) {
	eachModel(t, func(r *rand.Rand, m *model) {
		c, at := m.list.Cursor(m.order), 0
		for range 200 {
			n := labels.NodeID(r.IntN(m.tree.Len()))
			last, _ := m.tree.Extent(n)
			firstFrom := func(n labels.NodeID) int {
				i, _ := slices.BinarySearchFunc(m.want, n, func(p Posting, n labels.NodeID) int { return int(p.Node - n) })
				return i
			}
			before, wasAt := c, at
			switch r.IntN(6) {
			case 0:
				c.SeekGE(m.order.Of(n))
				at = max(at, firstFrom(n))
			case 1:
				c.SeekGT(m.order.Of(n))
				at = max(at, firstFrom(n+1))
			case 2:
				c.SeekPast(m.order.Of(n))
				at = max(at, firstFrom(last+1))
			case 3:
				by := r.IntN(15) - 7
				if c.Move(by) != (at+by >= 0) {
					t.Fatalf("Move(%d) from %d reports wrongly", by, at)
				}
				at = min(max(at+by, 0), len(m.want))
			default:
				c.Rewind(m.order.Of(n))
				at = min(at, firstFrom(n))
			}
			if got := rest(c); !slices.Equal(got, m.want[at:]) {
				t.Fatalf("before %v, want %v", got, m.want[at:])
			}
			if wasAt <= at && !slices.Equal(m.list.Between(&before, &c).AppendTo(nil), m.want[wasAt:at]) {
				t.Fatalf("between %d and %d is %v, in %v", wasAt, at, m.list.Between(&before, &c).AppendTo(nil), m.want)
			}
		}
	})
}

func TestSummaryGroupsNodesByPath(t *testing.T) {
	doc, err := tree.Parse([]byte(`<r><a><b/></a><b/><a><b/><a/></a></r>`), scan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := NewSummary(doc)
	want := map[string][]labels.NodeID{"": {0}, "/r": {1}, "/r/a": {2, 5}, "/r/a/b": {3, 6}, "/r/b": {4}, "/r/a/a": {7}}
	names := []string{""}
	for _, e := range s.Entries()[1:] {
		names = append(names, names[e.Parent]+"/"+doc.Name(e.Name).Local)
	}
	if len(names) != len(want) {
		t.Fatalf("the paths are %q", names)
	}
	for p, name := range names {
		if got := s.Nodes(Path(p)); !slices.Equal(got, want[name]) {
			t.Errorf("%s has %v, want %v", name, got, want[name])
		}
	}
	if old, fresh := s.Child(1, doc.NameID(2)), s.Child(1, doc.NameID(1)); names[old] != "/r/a" || int(fresh) != len(want) || s.Nodes(fresh) != nil {
		t.Errorf("Child gave %d for an old path and %d for a new one", old, fresh)
	}
}

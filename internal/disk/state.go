package disk

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sort"

	"github.com/xtwig/xtwig/internal/disk/skip"
)

// A state is what the commits of one file add up to. It changes only under its Store's lock.
type state struct {
	file   *file
	end    int64 // of the last commit that it has taken
	last   preface
	lastAt int64
	broken error // why it could take no more

	batches []*batch
	count   int              // of the documents that were ever added
	removed []uint64         // a bit for each of those
	edits   map[int][]extent // by document; each only grows
	freed   int64

	byName map[string]int // made on first use, of the documents before named
	named  int
}

// errRewound says that a commit that had been taken is gone, since it could not be synced.
var errRewound = errors.New("the store's last commit was withdrawn")

func (s *state) readHeader() (end int64, copies int, err error) {
	header := make([]byte, headerSize)
	n, err := s.file.ReadAt(header, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, 0, err
	}
	return parseHeader(header[:n])
}

// catchUp takes the commits that are new.
func (s *state) catchUp() error {
	end, _, err := s.readHeader()
	if err != nil {
		return err
	}
	if s.lastAt > 0 {
		data, err := s.file.readAt(s.lastAt, 2*prefaceSize)
		if p, ok := eitherPreface(data, s.lastAt, end); err != nil || !ok || p != s.last {
			return errRewound
		}
	}
	if end == s.end {
		return nil
	}
	info, err := s.file.Stat()
	if err != nil {
		return err
	}
	w, c := &window{file: s.file, limit: min(end, info.Size()), reuses: true}, new(record)
	for s.broken = nil; s.end < end && s.broken == nil; {
		switch err := s.take(w, c, end); {
		case errors.Is(err, ErrDamaged) && info.Size() < end:
			s.broken = damaged("it is cut off at byte %d of %d", info.Size(), end)
		case errors.Is(err, ErrDamaged):
			s.broken = err
		case err != nil:
			return err
		}
	}
	return nil
}

func eitherPreface(data []byte, at, limit int64) (p preface, ok bool) {
	for rest := data; len(rest) >= prefaceSize && !ok; rest = rest[prefaceSize:] {
		p, ok = parsePreface(rest, at, limit)
	}
	return p, ok
}

// take applies the next commit.
func (s *state) take(w *window, c *record, end int64) error {
	data, err := w.readAt(s.end, 2*prefaceSize)
	if err != nil {
		return err
	}
	p, ok := eitherPreface(data, s.end, w.limit)
	if !ok {
		return damaged("the commit at byte %d of %d cannot be read", s.end, end)
	}
	if data, err = w.read(p.record, "a commit"); errors.Is(err, ErrDamaged) {
		data, err = w.read(extent{p.record.end(), p.record.size, p.record.sum}, "a commit")
	}
	if err == nil {
		err = decoding("a commit", func() { c.take(data, p.record.at, s.count) })
	}
	if err != nil {
		return err
	}
	for _, place := range c.batches {
		s.batches = append(s.batches, &batch{batchPlace: place, file: s.file, first: s.count})
		s.count += place.count()
	}
	s.removed = append(s.removed, make([]uint64, s.count/64+1-len(s.removed))...)
	for _, r := range c.removed {
		for number := r.first; number < r.first+r.count; number++ {
			s.removed[number/64] |= 1 << (number % 64)
			delete(s.edits, number)
		}
	}
	for _, e := range c.edits {
		if s.edits == nil {
			s.edits = map[int][]extent{}
		}
		s.edits[e.number] = append(s.edits[e.number], e.delta)
	}
	s.lastAt, s.last, s.end, s.freed = s.end, p, p.end(), s.freed+c.freed
	return nil
}

func (s *state) has(number int) bool { return s.removed[number/64]&(1<<(number%64)) == 0 }

func (s *state) ref(number int) (Ref, error) {
	b := s.batches[sort.Search(len(s.batches), func(i int) bool { return s.batches[i].first > number })-1]
	return Ref{batch: b, index: int32(number - b.first), edits: s.edits[number]}, b.load()
}

func (s *state) choose(need *skip.Need, keepsSkipped bool) (refs []Ref, err error) {
	for _, b := range s.batches {
		if err := b.load(); err != nil {
			return nil, err
		}
		err := b.filter(need, func(i int, meets bool) {
			if !meets && !keepsSkipped && s.edits == nil || !s.has(b.first+i) {
				return
			}
			// A filter knows nothing of the edits.
			if edits := s.edits[b.first+i]; meets || edits != nil || keepsSkipped {
				refs = append(refs, Ref{b, edits, int32(i), !meets && edits == nil})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(refs, func(a, b Ref) int { return cmp.Compare(a.Rank(), b.Rank()) })
	return refs, nil
}

func (s *state) ends() (refs []Ref, err error) {
	for _, step := range []int{+1, -1} {
		number := max(-step, 0) * (s.count - 1)
		for 0 <= number && number < s.count && !s.has(number) {
			number += step
		}
		if 0 <= number && number < s.count && err == nil {
			var ref Ref
			ref, err = s.ref(number)
			refs = append(refs, ref)
		}
	}
	return slices.CompactFunc(refs, func(a, b Ref) bool { return a.number() == b.number() }), err
}

func (s *state) find(name string) (Ref, error) {
	if s.byName == nil {
		s.byName = make(map[string]int, s.count)
	}
	for ; s.named < s.count; s.named++ {
		if !s.has(s.named) {
			continue
		}
		ref, err := s.ref(s.named)
		if err != nil {
			return Ref{}, err
		}
		if e, err := ref.Entry(); err == nil {
			s.byName[e.FullName()] = s.named
		} else if !errors.Is(err, ErrDamaged) {
			return Ref{}, err
		}
	}
	if number, ok := s.byName[name]; ok && s.has(number) {
		return s.ref(number)
	}
	return Ref{}, fs.ErrNotExist
}

// isWasteful reports whether to write the file afresh, which then costs no more than the commits since the last time did.
func (s *state) isWasteful() bool {
	const batchCost = 8 << 10 // the bytes that could be read in the time that one more takes to open
	waste := s.freed + batchCost*int64(max(len(s.batches)-1, 0))
	return waste > max(s.end-s.freed, s.file.Sizes.Waste)
}

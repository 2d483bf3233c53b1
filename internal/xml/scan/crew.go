package scan

import (
	"runtime"
	"strings"
	"sync"
)

const (
	// PartSize is how much text is built at a time: enough to hide the cost of meeting
	// each path again, and little enough to stay in the cache, and within mostPartNodes.
	PartSize = 160_000
	// longestPart bounds a builder's memory. A longer text is left to the exact scanner.
	longestPart = 2 << 20
	// leastPart is about where a builder has earned its start.
	leastPart = 12 << 10

	// mostHelpers is about as many as one stitching core can keep busy.
	mostHelpers = 31
	// partsPerCore lets the others go on while one core is slow. A stream has twice as
	// many, since the stitching core also runs whoever takes the records.
	partsPerCore = 2
)

// A PartHandler is a Handler that can also take nodes in bulk.
type PartHandler interface {
	Handler
	// Part offers the next nodes. If it declines, they come as events.
	Part(p *Part) (work Placement, ok bool)
}

// A Placement is what a PartHandler still has to do with a part, which lasts until then.
type Placement struct {
	Place func() // runs on any core, at any time until Settle
	Done  func() // if not nil, runs after it on the scanner's goroutine, in the parts' order
}

// A crew has parts built and placed on all cores. The scanner's own goroutine cuts and
// stitches them, and works on them too whenever it would have to wait.
type crew struct {
	handler        PartHandler
	partSize       int
	cut            int     // where the last part ends
	queue          []*task // in order: first those that are stitched
	stitched       int
	spare          []*task
	work           chan *task
	cores, helpers int
	running        sync.WaitGroup
}

// A task is a part, on its way to be built and then placed.
type task struct {
	builder
	Placement
	pending  bool
	finished chan struct{}
}

var tasks = sync.Pool{New: func() any { return &task{finished: make(chan struct{}, 1)} }}

func newCrew(h PartHandler, partSize, perCore int) *crew {
	cores := min(runtime.GOMAXPROCS(0), mostHelpers+1)
	if cores == 1 {
		perCore = 1
	}
	return &crew{handler: h, partSize: partSize, cores: cores, work: make(chan *task, cores*perCore)}
}

func (c *crew) isFull() bool { return len(c.queue) == cap(c.work) }

func (c *crew) submit(t *task) {
	t.pending = true
	c.work <- t
	if c.helpers+1 < min(len(c.queue), c.cores) {
		c.helpers++
		c.running.Go(func() {
			for t := range c.work {
				t.run()
			}
		})
	}
}

func (t *task) run() {
	if t.Place != nil {
		t.Place()
	} else {
		t.build()
	}
	t.finished <- struct{}{}
}

func (t *task) isReady() bool { return !t.pending || len(t.finished) > 0 }

// await does other tasks until t is finished.
func (c *crew) await(t *task) {
	for !t.isReady() {
		select {
		case <-t.finished:
			t.pending = false
		case other := <-c.work:
			other.run()
		}
	}
	if t.pending {
		<-t.finished
		t.pending = false
	}
}

// retire finishes the first part, which has been stitched or refused.
func (c *crew) retire() {
	t := c.queue[0]
	c.await(t)
	done := t.Done
	t.Placement = Placement{}
	c.queue, c.stitched, c.spare = append(c.queue[:0], c.queue[1:]...), c.stitched-1, append(c.spare, t)
	if done != nil {
		done()
	}
}

// Settle returns when every part that the Handler has taken is placed and done.
func (s *Scanner) Settle() {
	for c := s.crew; c != nil && c.stitched > 0; {
		c.retire()
	}
}

// dismiss ends the helpers, whatever state the parts are in.
func (c *crew) dismiss() {
	close(c.work)
	for range c.work { // what nobody has begun is of no use
	}
	c.running.Wait()
	for _, t := range append(c.spare, c.queue...) {
		if len(t.finished) > 0 {
			<-t.finished
		}
		t.pending, t.Placement = false, Placement{}
		t.leave()
		tasks.Put(t)
	}
}

// isCut reports whether a part may start at text[i]. That takes a tag, since text and
// CDATA could belong to a node that began before.
func isCut(text string, i int) bool { return text[i] == '<' && text[i+1] != '!' && text[i+1] != '?' }

// nextCut returns the first cut from from and before limit, or else limit.
func nextCut(text string, from, limit int) int {
	for ; from < limit; from++ {
		gap := strings.IndexByte(text[from:limit], '<')
		if gap < 0 {
			break
		}
		if from += gap; isCut(text, from) {
			return from
		}
	}
	return limit
}

// lastCut returns the last cut before limit, or else from.
func lastCut(text string, from, limit int) int {
	for limit--; limit > from && !isCut(text, limit); {
		limit--
	}
	return max(limit, from)
}

// cutPart has the next part built, and reports whether the text has one. With final
// set it need not be of full size.
func (s *Scanner) cutPart(pos int, final bool) bool {
	c, text := s.crew, s.Text
	limit := len(text) - overread
	least := min(leastPart, c.partSize)
	for {
		start := nextCut(text, max(c.cut, pos), limit)
		if c.cut = start; limit-start < least || limit-start <= c.partSize && !final {
			return false
		}
		full := start + min(c.partSize, limit-start)
		far := start + min(longestPart, limit-start)
		end := nextCut(text, full, far)
		if end == far {
			end = lastCut(text, start, full)
		}
		if c.cut = max(end, start+1); end-start >= min(least/2, c.partSize) {
			t := c.newTask(s)
			t.Base, t.text, t.size = start, text[start:end+overread], end-start
			c.queue = append(c.queue, t)
			c.submit(t)
			return true
		}
		c.cut = far
	}
}

func (c *crew) newTask(s *Scanner) *task {
	if last := len(c.spare) - 1; last >= 0 {
		t := c.spare[last]
		c.spare = c.spare[:last]
		return t
	}
	t := tasks.Get().(*task)
	t.join(s.DTD, s.options)
	return t
}

// scanParts scans the content from pos, as far as it can be cut into parts. A part counts
// only if scanning arrives exactly at its start, and the exact scanner takes whatever lies
// between, so the outcome is that of one core.
//
// Unless final is set, it returns with parts under way as soon as there is room for more.
func (s *Scanner) scanParts(pos int, final bool) (int, *fault) {
	c := s.crew
	var f *fault
	for f == nil && !s.interrupted() {
		switch {
		case c.stitched > 0 && c.queue[0].isReady():
			c.retire()
		case c.stitched < len(c.queue) && c.queue[c.stitched].isReady():
			pos, f = s.takePart(pos)
		case !c.isFull() && s.cutPart(pos, final):
		case !c.isFull() && !final:
			return pos, nil
		case c.stitched < len(c.queue):
			c.await(c.queue[c.stitched])
		case c.stitched > 0:
			c.retire()
		default:
			c.cut = 0
			return pos, nil
		}
	}
	s.Settle()
	for len(c.queue) > 0 {
		c.stitched++
		c.retire()
	}
	c.cut = 0
	return pos, f
}

// takePart scans up to the next part, and then takes that if it fits.
func (s *Scanner) takePart(pos int) (int, *fault) {
	c := s.crew
	t := c.queue[c.stitched]
	c.await(t)
	pos, f := s.scanExactly(pos, t.Base)
	if f == nil && pos == t.Base {
		if work, ok := s.stitch(&t.builder, c.handler); ok {
			pos, t.Placement = pos+len(t.Text), work
			c.submit(t)
		}
	}
	c.stitched++
	return pos, f
}

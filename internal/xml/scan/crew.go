package scan

import (
	"runtime"
	"sync"
)

const (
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

var tasks = sync.Pool{New: func() any { return new(task) }}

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
		t.pending, t.Placement = false, Placement{}
		t.leave()
		tasks.Put(t)
	}
}

func (c *crew) newTask(s *Scanner) *task {
	if last := len(c.spare) - 1; last >= 0 {
		t := c.spare[last]
		if c.spare = c.spare[:last]; t.scanner.DTD != s.DTD {
			t.join(s.DTD, s.options)
		}
		return t
	}
	t := tasks.Get().(*task)
	t.finished = make(chan struct{}, 1) // a pooled one would crash a caller's test under synctest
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
	for f == nil && !s.Interrupted() {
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

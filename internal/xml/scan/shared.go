package scan

import (
	"runtime"
	"strings"
	"sync"
)

const (
	// chunkSize is how much text another core lexes at a time: enough to hide the
	// cost of handing it over, and little enough for its tokens to stay in cache.
	chunkSize = 256 << 10

	// leastShared is the smallest input for which goroutines pay.
	leastShared = 4 * chunkSize

	// mostHelpers is about as many lexers as one scanner can keep up with.
	mostHelpers = 4
)

func worthSharing(size int) bool { return size >= leastShared && runtime.GOMAXPROCS(0) > 1 }

// A chunk is a stretch of text lexed on the guess that its first '<' begins a
// token. The guess is wrong inside a comment, an instruction or CDATA.
type chunk struct {
	start, limit int
	end          int // where its tokens end: at limit, or before a fault or a token that passes limit
	lexer        lexer
	ready        chan struct{}
}

func (c *chunk) lex(text string) {
	// Hiding the rest of the text bounds what a wrong guess can waste.
	visible := c.limit + min(lookahead, len(text)-c.limit)
	c.lexer.text, c.lexer.more = text[:visible], visible < len(text)
	c.end, _ = c.lexer.lex(c.start, c.limit)
	c.ready <- struct{}{}
}

// runShared scans the text from pos while other cores lex ahead. A chunk counts
// only if scanning arrives exactly at its start. All else, faults included, is
// lexed again here, so the outcome is that of one core.
func (s *Scanner) runShared(pos int) (int, *fault) {
	text, size := s.Text, s.chunkSize
	helpers := min(max(runtime.GOMAXPROCS(0)-1, 1), mostHelpers)
	ring := make([]chunk, 2*helpers+2)
	work := make(chan *chunk, len(ring))
	var running sync.WaitGroup
	defer running.Wait()
	defer close(work)
	for range helpers {
		running.Go(func() {
			for c := range work {
				c.lex(text)
			}
		})
	}

	cut := pos
	assign := func(c *chunk) {
		c.start, c.limit = cut, len(text)
		if size < len(text)-cut {
			if i := strings.IndexByte(text[cut+size:], '<'); i >= 0 {
				c.limit = cut + size + i
			}
		}
		cut = c.limit
		work <- c
	}
	for i := range ring {
		ring[i].ready = make(chan struct{}, 1)
		ring[i].lexer.tokens = make([]token, 0, size/16)
		assign(&ring[i])
	}

	var f *fault
	for turn := 0; f == nil && pos < len(text); turn++ {
		c := &ring[turn%len(ring)]
		c.await(work, text)
		if c.start == pos {
			pos, f = c.end, s.consume(text, c.lexer.tokens)
		}
		for f == nil && pos < c.limit {
			pos, f = s.step(pos, c.limit)
		}
		assign(c)
	}
	return pos, f
}

// await lexes other chunks until c is ready.
func (c *chunk) await(work <-chan *chunk, text string) {
	for len(c.ready) == 0 {
		select {
		case <-c.ready:
			return
		case other := <-work:
			other.lex(text)
		}
	}
	<-c.ready
}

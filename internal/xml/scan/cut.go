package scan

import "strings"

const (
	// PartSize is how much text is built at a time: enough to hide the cost of meeting
	// each path again, and little enough to stay in the cache, and within mostPartNodes.
	PartSize = 160_000
	// longestPart bounds a builder's memory. A longer text is left to the exact scanner.
	longestPart = 2 << 20
	// leastPart is about where a builder has earned its start.
	leastPart = 12 << 10
)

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

package tree

import (
	"math/bits"
	"strings"

	"github.com/xtwig/xtwig/internal/simd"
)

// estimateNodes guesses from samples a little more than the number of nodes in
// text, so that the columns are allocated once.
func estimateNodes(text string) int {
	const sampleSize, mostSamples, leastBytesPerNode = 256, 4096, 2
	if len(text) <= 16*sampleSize {
		// Counting is quicker than sampling, and a few spare places cost little.
		return 2*strings.Count(text, "<") - strings.Count(text, "</") + strings.Count(text, "=") + 1
	}
	stride := max(sampleSize, len(text)/mostSamples, min(len(text)/32, 8*sampleSize))
	var nodes, sampled int64
	for from := 0; from < len(text); from += min(stride, len(text)-from) {
		sample := text[from:min(from+sampleSize+2, len(text))]
		for i := 1; i < len(sample)-1; i++ {
			if i+8 < len(sample) {
				// '<' and '=' differ only in their lowest bit.
				w := simd.Word(sample, i) | simd.LowBits ^ '='*simd.LowBits
				found := (w - simd.LowBits) &^ w & simd.HighBits
				if i += min(bits.TrailingZeros64(found)/8, 7); found == 0 {
					continue
				}
			}
			switch c := sample[i]; {
			case c == '<':
				if sample[i+1] != '/' {
					nodes++
				}
				if sample[i-1] != '>' {
					nodes++
				}
			case c == '=' && (sample[i+1] == '"' || sample[i+1] == '\''):
				nodes++
			}
		}
		sampled += int64(len(sample))
	}
	nodes = nodes * int64(len(text)) / max(sampled, 1)
	return int(min(nodes+nodes/12, int64(len(text)/leastBytesPerNode), maxNodes/2)) + 4
}

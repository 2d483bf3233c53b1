package labels

import (
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
)

func TestEverySchemeKeepsTheLaws(t *testing.T) {
	seeds := uint64(1)
	if testenv.IsLong() {
		seeds = 20
	}
	for _, s := range All() {
		t.Run(s.Info().Name, func(t *testing.T) {
			t.Parallel()
			for seed := range seeds {
				if err := check(s, seed+1); err != nil {
					t.Fatalf("seed %d: %v", seed+1, err)
				}
			}
		})
	}
}

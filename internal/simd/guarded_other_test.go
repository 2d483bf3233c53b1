//go:build !unix

package simd

import "testing"

// betweenGuards has no guards here. The answers are still compared.
func betweenGuards(testing.TB) []byte { return make([]byte, guardedSize) }

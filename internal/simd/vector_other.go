//go:build !amd64 || purego

package simd

const useAVX2 = false

var (
	markAVX2 = markPortable
	pairAVX2 = pairPortable
)

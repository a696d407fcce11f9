//go:build !purego

package windflood

import "golang.org/x/sys/cpu"

// evaluateVectors does as much of evaluateWithin as it can four at a time, with the same bits.
func (s *spline) evaluateVectors(results, offsets, xs []float64, stretch float64) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return evaluateAVX2(results[:len(xs)], offsets[:len(xs)], xs, stretch, s.first, &s.cubics)
}

//go:noescape
func evaluateAVX2(results, offsets, xs []float64, stretch float64, first uint64, cubics *[pieces][4]float64) int

//go:build !amd64 || purego

package windflood

// evaluateVectors leaves everything to evaluateWithin.
func (*spline) evaluateVectors(_, _, _ []float64, _ float64) int { return 0 }

//go:build !amd64

package seismic

var hasVectors = false

const noVectors = "seismic: this processor has no vector kernel"

func shakeOctets(*octet, int, *vector, *int32, *float64) int { panic(noVectors) }
func payTree(*column, float64, *float64, int)                { panic(noVectors) }
func payPolyline(*polyline, *terms, *float64, int) int       { panic(noVectors) }

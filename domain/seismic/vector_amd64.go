package seismic

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasPOPCNT

// vectorConstants are those of arc2 and quickLog, in the order that the assembly loads them.
//
//nolint:unused // only the assembly reads it
var vectorConstants = [...]float64{
	1.0 / 560, 1.0 / 90, 1.0 / 12, 1, earthRadius * earthRadius, math.Ln2, 1.0 / 5, 1.0 / 4, 1.0 / 3, 1.0 / 2,
}

// shakeOctets does for count octets, at least one, what worker.shake does for
// their sources, by the same operations in the same order. hit and values must
// have room for them all. It returns the number that reach the site.
//
//go:noescape
func shakeOctets(octets *octet, count int, site *vector, hit *int32, values *float64) int

// gridConstants place an ln motion on the grid, in the order that the assembly loads them.
//
//nolint:unused // only the assembly reads it
var gridConstants = [...]float64{gridStart, 1 / cellWidth, cells, cellWidth, 0.5, 1}

// payTree does what vulnerability.payments does for a tree, to count times
// eight values, at least once.
//
//go:noescape
func payTree(expected *column, factor float64, values *float64, count int)

// payPolyline does what polyline.payments does, to eight values at a time, at
// most count times. It stops before any eight of which one needs a search, and
// returns how many times it ran.
//
//go:noescape
func payPolyline(line *polyline, cover *terms, values *float64, count int) int

// Package heap tunes the heap of the program that imports it. It does so as it is
// initialised, and imports little, so that it comes before the libraries that allocate most.
package heap

import (
	"os"
	"runtime/debug"
)

// softLimitBytes makes the collector work harder before a large import passes
// 2 GB with its mapped files. GOMEMLIMIT overrides it.
const softLimitBytes = 1100 << 20

// ballast is never touched, so it takes no memory. It spares short commands the
// many collections of a tiny heap.
var ballast []byte //nolint:unused // holding it is its use

func init() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softLimitBytes)
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // neither of these is a reason to collect
	ballast = make([]byte, 24<<20)
	preferHugePages()
}

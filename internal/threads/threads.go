// Package threads says among how many threads long work may be shared.
package threads

import (
	"runtime"
	"sync/atomic"
)

// spareThreads are enough for readers to be taken up at once, and to share what they ask for.
const spareThreads = 4

var spare atomic.Int64

// ForWork returns one for each processor.
func ForWork() int { return max(runtime.GOMAXPROCS(0)-int(spare.Load()), 1) }

// KeepSpare gives the program some threads that long work does not take. While all its threads are busy, Go
// looks at the network only every 10 ms, so that a server's readers would wait many times their own work.
func KeepSpare() {
	if spare.CompareAndSwap(0, spareThreads) {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
	}
}

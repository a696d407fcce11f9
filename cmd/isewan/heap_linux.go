package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// hugeHeapBytes is how much of the heap is offered huge pages.
const hugeHeapBytes = 256 << 20

// preferHugePages asks the kernel to back the start of the heap with huge pages.
// Where it gives them only on request, page faults are otherwise a third of the
// time of an import or a model run. The slice is never touched, so it takes no
// memory: it only marks the addresses that the heap will reuse.
func preferHugePages() {
	_ = unix.Madvise(make([]byte, hugeHeapBytes), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
}

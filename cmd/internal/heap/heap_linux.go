package heap

import (
	"runtime"
	"syscall"

	_ "github.com/isewan/isewan/cmd/internal/heap/first" // for the packages that are initialised before this one
)

// hugeHeapBytes is how much of the heap is offered huge pages.
const hugeHeapBytes = 256 << 20

// preferHugePages asks the kernel to back the start of the heap with huge pages.
// Where it gives them only on request, page faults are otherwise a third of the
// time of an import or a model run. The slice is never touched, so it takes no
// memory: it only marks the addresses that the heap will reuse.
func preferHugePages() {
	_ = syscall.Madvise(make([]byte, hugeHeapBytes), syscall.MADV_HUGEPAGE) // only advice
	runtime.GC()
}

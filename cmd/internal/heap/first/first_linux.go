package first

import (
	"syscall"
	"unsafe"
)

const (
	// chunkBytes is the step in which the runtime maps its heap. Were that to change, the advice would only miss.
	chunkBytes = 4 << 20
	// collapse is MADV_COLLAPSE, which joins pages that are already in use. Linux before 6.1 refuses it.
	collapse = 25
)

// inHeap gives an address in the heap.
var inHeap *byte

func init() {
	inHeap = new(byte)
	chunk := uintptr(unsafe.Pointer(inHeap)) &^ (chunkBytes - 1)
	for _, advice := range []uintptr{syscall.MADV_HUGEPAGE, collapse} {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, chunk, chunkBytes, advice) // only advice
	}
}

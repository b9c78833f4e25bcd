package simd

import (
	"syscall"
	"unsafe"
)

func adviseHugePages(data []byte) {
	skip := -uintptr(unsafe.Pointer(&data[0])) % uintptr(syscall.Getpagesize())
	_ = syscall.Madvise(data[skip:], syscall.MADV_HUGEPAGE) // only a hint
}

//go:build linux || darwin

package backendtest

import (
	"syscall"
	"unsafe"
)

// guarded returns n entries that end, or else start, at a page that faults.
func guarded(n int, atEnd bool) (data []int16, free func()) {
	must := func(err error) {
		if err != nil {
			panic("backendtest: guard pages: " + err.Error())
		}
	}
	page := syscall.Getpagesize()
	size := (2*n + page - 1) / page * page
	all, err := syscall.Mmap(-1, 0, size+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	must(err)
	usable := all[page : page+size]
	must(syscall.Mprotect(usable, syscall.PROT_READ|syscall.PROT_WRITE))
	if atEnd {
		usable = usable[size-2*n:]
	}
	return unsafe.Slice((*int16)(unsafe.Pointer(&usable[0])), n), func() { must(syscall.Munmap(all)) }
}

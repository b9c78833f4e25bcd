//go:build cuda && standin

// Package standin controls the stand-in driver of testdata/driver. It links
// against no other.
package standin

/*
#cgo LDFLAGS: -lcuda
#include <stdlib.h>
long standinCount(const char *name);
void standinFail(const char *prefix, long skip, int result);
*/
import "C"

import "unsafe"

// Count returns a running total: of the calls of the driver function of that
// name, of "bytes to host", of "violations" of the driver's rules, of failures
// "injected", or of the contexts, modules and allocations that are "held".
func Count(name string) int {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return int(C.standinCount(text))
}

// Fail lets skip calls go by whose names start with prefix, and gives the next
// that result. LaunchFailed (719) ruins the context, as a fault in a kernel does.
// A negative skip calls off a failure that has not yet happened.
func Fail(prefix string, skip, result int) {
	text := C.CString(prefix)
	defer C.free(unsafe.Pointer(text))
	C.standinFail(text, C.long(skip), C.int(result))
}

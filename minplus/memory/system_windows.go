package memory

import (
	"math"
	"syscall"
	"unsafe"
)

func systemAvailable() float64 {
	// The layout of MEMORYSTATUSEX.
	var status struct {
		length, _    uint32
		_, available uint64
		_            [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.Inf(1)
	}
	return float64(status.available)
}

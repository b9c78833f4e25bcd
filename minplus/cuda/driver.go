package cuda

import "unsafe"

// pointer is an address on a device.
type pointer int64

// driver is a device's context with the kernels loaded. It is used on the OS
// thread that opened it alone. Its errors are of type [*DriverError].
type driver interface {
	freeMemory() (bytes int64, err error)
	allocate(bytes int64) (pointer, error)
	free(p pointer) error

	upload(dst pointer, src unsafe.Pointer, bytes int64) error
	download(dst unsafe.Pointer, src pointer, bytes int64) error
	// copyFrom copies from a peer, which may be the driver itself, and waits.
	copyFrom(dst pointer, peer driver, src pointer, bytes int64) error
	// fill sets memory to a repeated 32-bit word.
	fill(dst pointer, word uint32, bytes int64) error

	// launch runs a kernel on a line of blocks, and waits for it.
	launch(kernel string, blocks int, args ...int64) error
	close() error
}

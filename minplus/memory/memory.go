// Package memory refuses work that cannot fit. Go cannot recover from a failed
// allocation, so everything large is checked here before it starts:
//
//	if err := memory.Check(8 * float64(rows) * float64(cols)); err != nil {
//		return err
//	}
//	entries := make([]float64, rows*cols)
//
// A check reserves nothing. Two goroutines that check at the same time may both be
// promised the same memory, and the system counts allocated memory as free until it
// is first written.
package memory

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"runtime/metrics"
)

// ErrTooLarge is matched by every refusal. It is the same value as minplus.ErrMemory
// and wide.ErrMemory.
var ErrTooLarge = errors.New("not enough memory")

const (
	// alwaysFits spares small requests the cost of asking the system.
	alwaysFits = 64e6
	// scratchBytes is left free for the buffers of a product, and for other
	// allocations that are too small to be checked.
	scratchBytes = 32 << 20
	// usableShare leaves room for page tables and the runtime's records of the heap.
	usableShare = 255.0 / 256
)

// Fits reports whether the process can allocate that many more bytes without
// freeing any first. Unlike [Check] it never forces a garbage collection, so it suits
// loops, and choices between a faster method and one that takes less memory.
func Fits(bytes float64) bool {
	return bytes <= alwaysFits || bytes <= min(freeMemory(), freeAddresses())
}

// Check returns an error that gives both sizes if the process cannot allocate
// that many more bytes. It respects the machine's memory and, on Linux, what is in
// use, control groups (containers, Slurm) and ulimit -v. The size is a float64
// so that a caller's arithmetic cannot wrap.
//
// Check forces a garbage collection only if it would otherwise refuse, and the Go
// heap is large enough for a collection to change the answer.
func Check(bytes float64) error {
	if bytes <= alwaysFits {
		return nil
	}
	memory, addresses := freeMemory(), freeAddresses()
	if bytes <= min(memory, addresses) {
		if 2*bytes > addresses { // a second such request will have to reuse this one's addresses
			padHeap()
		}
		return nil
	}
	heap := heapBytes()
	if bytes <= memory+heap && bytes <= max(addresses, heap) {
		if bytes <= addresses {
			debug.FreeOSMemory()
		} else if heapHasGap(bytes) {
			addresses = bytes
		}
		if memory = freeMemory(); bytes <= min(memory, addresses) {
			return nil
		}
	}
	return fmt.Errorf("%w: needs %s, and %s is available", ErrTooLarge, Format(bytes), Format(min(memory, addresses)))
}

// Format writes a size in decimal units, such as "1.5 GB". Beyond the last unit
// it gives "over 999 EB".
func Format(bytes float64) string {
	for _, unit := range []string{"B", "kB", "MB", "GB", "TB", "PB", "EB"} {
		if bytes < 999.5 {
			return fmt.Sprintf("%.3g %s", bytes, unit)
		}
		bytes /= 1000
	}
	return "over 999 EB"
}

// freeMemory returns how many more bytes of physical memory a request may take.
func freeMemory() float64 {
	const addressable = min(math.MaxInt, 1<<47)
	return max(0, min(usableShare*systemAvailable()-scratchBytes, addressable))
}

// heapBytes returns the size of the Go heap, with its garbage and its unused parts.
func heapBytes() float64 {
	return idleHeapBytes() + readMetric("/memory/classes/heap/objects:bytes") + readMetric("/memory/classes/heap/unused:bytes")
}

// idleHeapBytes returns the size of the parts of the Go heap that hold nothing.
func idleHeapBytes() float64 {
	return readMetric("/memory/classes/heap/free:bytes") + readMetric("/memory/classes/heap/released:bytes")
}

func readMetric(name string) float64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

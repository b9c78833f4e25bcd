package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"syscall"
	"unsafe"
)

// This file deals with a limit on address space (ulimit -v). The Go runtime never
// returns addresses to the system, so after a large matrix has been freed, the next
// one must fit in the gap that it left in the heap. The total of idle heap does not
// tell whether it will: if the gap is one page too short, the runtime asks the system
// for the whole size again, and a refusal of that is fatal.
//
// The blocks allocated here are the buffers of strings.Builders, which are never written.
// Unlike make, Grow does not clear memory, so they take addresses but no physical memory.

// paddingBytes is the room that is kept for small objects below a large allocation.
// The runtime uses the lowest free addresses first, so without that room they would
// shorten the gap as soon as the large allocation was freed.
const paddingBytes = 32 << 20

// freeAddresses returns by how many bytes a request may grow the Go heap. The runtime
// reserves addresses in whole arenas: one is set aside for rounding up, and one for
// allocations that are too small to be checked.
func freeAddresses() float64 {
	const arenaBytes = 64 << 20
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == math.MaxUint64 {
		return math.Inf(1)
	}
	return max(0, usableShare*(float64(limit.Cur)-mappedBytes())-2*arenaBytes-paddingBytes)
}

func mappedBytes() float64 {
	kB, _ := number(os.DirFS("/"), "proc/self/status", "VmSize:")
	return 1024 * kB
}

// padding holds each block of padHeap until the second garbage collection from now,
// by which time the caller has made its large allocation. Nothing is taken from it.
var padding sync.Pool

// padHeap allocates short-lived blocks, so that a large allocation that grows the heap
// lies directly above them. There are two because the first may start the process's
// first collection, which allocates objects that stay.
func padHeap() {
	for range 2 {
		block := new(strings.Builder)
		padding.Put(block) // first, so that nothing that Put allocates lies above the block
		block.Grow(paddingBytes / 2)
	}
}

const (
	blockBytes = 1 << 20
	// minSpareBlocks leaves room for what is allocated between the check and the request.
	minSpareBlocks = 4
)

// fence is a block that divides the last gap found in two: room for small objects
// below it, and for the large allocation above it.
var fence struct {
	sync.Mutex
	block string // empty, but it keeps the block's buffer allocated
}

// heapHasGap collects garbage, and reports whether the heap then has that many idle
// bytes in a row, with some to spare. The runtime does not publish this, so heapHasGap
// fills the idle heap with blocks, looks for a run of adjacent ones, and frees them.
func heapHasGap(bytes float64) bool {
	fence.Lock()
	defer fence.Unlock()
	fence.block = ""
	runtime.GC() // it takes two collections to free the padding
	needed := int(math.Ceil(bytes / blockBytes))
	// The runtime's background work can briefly hold part of a gap, so try twice.
	for range 2 {
		if debug.FreeOSMemory(); idleHeapBytes() < bytes {
			return false
		}
		run := fillGaps(needed+minSpareBlocks, needed+paddingBytes/blockBytes)
		if spare := len(run) - needed; spare >= minSpareBlocks {
			fence.block = run[spare-1].String()
			runtime.GC()
			return true
		}
	}
	return false
}

// fillGaps allocates blocks until it has a run of at least enough adjacent ones, and
// returns up to most of them. If the idle heap has no such run, it returns a shorter one.
func fillGaps(enough, most int) []strings.Builder {
	// Any other allocation would interrupt a run, and a collection makes some.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	blocks := make([]strings.Builder, int(idleHeapBytes()/blockBytes))
	address := func(i int) uintptr { return uintptr(unsafe.Pointer(unsafe.StringData(blocks[i].String()))) }
	total := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(total)
	const growthStep = 4 << 20 // the least by which the runtime extends the heap
	grown := total[0].Value.Uint64() + growthStep

	start, end := 0, 0 // blocks[start:end] is the latest run
	for ; end < len(blocks) && end-start < most && len(blocks)-start >= enough; end++ {
		blocks[end].Grow(blockBytes)
		if metrics.Read(total); total[0].Value.Uint64() >= grown {
			break // no gap was left for this block
		}
		if end > start && address(end) != address(end-1)+blockBytes {
			if end-start >= enough {
				break
			}
			start = end
		}
	}
	return blocks[start:end]
}

package memory

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// limitAddresses lets the process map only so many more bytes.
// If a check then passes wrongly, the runtime kills the test.
func limitAddresses(t *testing.T, room float64) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector maps memory of its own for each allocation")
	}
	if math.MaxInt == math.MaxInt32 || freeMemory() < 2*room {
		t.Skip("too little memory")
	}
	var old syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &old); err != nil {
		t.Fatal(err)
	}
	err := syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: uint64(mappedBytes() + room), Max: old.Max})
	if err != nil || freeAddresses() > 2*room {
		t.Skipf("the limit cannot be set here, as under an emulator (%v)", err)
	}
}

// inChild runs the test again in a new process, whose heap has no history, and
// reports whether this is that process.
func inChild(t *testing.T) bool {
	if os.Getenv("TROPICAL_TEST_CHILD") != "" {
		return true
	}
	child := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "TROPICAL_TEST_CHILD=1")
	out, err := child.CombinedOutput()
	if child.ProcessState == nil || bytes.Contains(out, []byte("--- SKIP")) { // an emulator may not start it
		t.Skipf("%v\n%s", err, out)
	}
	if err != nil {
		t.Errorf("%v\n%.1000s", err, out)
	}
	return false
}

func TestALargeAllocationCanBeRepeatedUnderAnAddressLimit(t *testing.T) {
	const size = 400e6
	if !inChild(t) {
		return
	}
	limitAddresses(t, 700e6)
	var longLived [][]byte
	for round := range 5 {
		if err := Check(size); err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
		block := allocateUntouched(size)
		before := forcedCollections()
		if Fits(size) || forcedCollections() != before {
			t.Fatalf("round %d: Fits accepts a second block, or forces a collection", round)
		}
		if round%4 == 3 && !errors.Is(Check(size), ErrTooLarge) {
			t.Fatalf("round %d: Check accepts a second block", round)
		}
		runtime.KeepAlive(block)
		if round%2 == 1 { // the host program collects, and allocates in the gap
			runtime.GC()
			longLived = append(longLived, make([]byte, 100e3))
		}
	}
	runtime.KeepAlive(longLived)
}

func TestScatteredIdleHeapDoesNotCount(t *testing.T) {
	if !inChild(t) {
		return
	}
	var blocks []*strings.Builder
	for range 20 {
		blocks = append(blocks, allocateUntouched(40e6))
	}
	limitAddresses(t, 200e6)
	for i := 0; i < len(blocks); i += 2 {
		blocks[i] = nil
	}
	if err := Check(300e6); !errors.Is(err, ErrTooLarge) {
		t.Errorf("300 MB in ten gaps of 40 MB: got %v", err)
	}
	runtime.KeepAlive(blocks)
}

func TestTheLargestAcceptedRequestLeavesRoomForScratch(t *testing.T) {
	if !inChild(t) {
		return
	}
	limitAddresses(t, 500e6)
	size := 500e6
	for Check(size) != nil {
		size -= 5e6
	}
	if size < 250e6 {
		t.Errorf("only %s of 500 MB is accepted", Format(size))
	}
	block, scratch := allocateUntouched(int(size)), allocateUntouched(scratchBytes)
	runtime.KeepAlive(block)
	runtime.KeepAlive(scratch)
}

// allocateUntouched takes addresses from the heap, but no physical memory.
func allocateUntouched(bytes int) *strings.Builder {
	block := new(strings.Builder)
	block.Grow(bytes)
	return block
}

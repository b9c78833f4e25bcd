//go:build !linux

package memory

import "math"

// Only Linux's limit on address space is respected.

func freeAddresses() float64  { return math.Inf(1) }
func padHeap()                {}
func heapHasGap(float64) bool { return false }

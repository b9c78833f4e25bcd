package ints

import (
	"math"
	"slices"
	"testing"
)

func TestUpTo(t *testing.T) {
	if got := UpTo[uint32](3); !slices.Equal(got, []uint32{0, 1, 2}) {
		t.Errorf("UpTo(3) = %v", got)
	}
}

func TestCeilDiv(t *testing.T) {
	for x := -20; x <= 20; x++ {
		for y := 1; y <= 7; y++ {
			if got, want := CeilDiv(x, y), int(math.Ceil(float64(x)/float64(y))); got != want {
				t.Errorf("CeilDiv(%d, %d) = %d, want %d", x, y, got, want)
			}
		}
	}
	if got := CeilDiv[int64](math.MaxInt64, 2); got != 1<<62 {
		t.Errorf("CeilDiv(MaxInt64, 2) = %d", got)
	}
}

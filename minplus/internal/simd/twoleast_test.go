package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTwoLeast(t *testing.T) {
	random := rand.New(rand.NewPCG(22, 1))
	for _, set := range Available() {
		for trial := range 300 {
			n, spread := TwoLeastLanes*(1+random.IntN(5)), []int{3, 1000, 1 << 16}[trial%3]
			x, y, sums := make([]uint16, n), make([]uint16, n), make([]int, n)
			for j := range x {
				x[j], y[j] = uint16(random.IntN(spread)), uint16(random.IntN(spread))
				sums[j] = min(int(x[j])+int(y[j]), math.MaxUint16)
			}
			index, least, second := TwoLeast(set, x, y, new(TwoLeastScratch))
			if sorted := slices.Sorted(slices.Values(sums)); least != sorted[0] || second != sorted[1] || sums[index] != least {
				t.Fatalf("%s: got %d at %d and then %d, for %v", set.Name, least, index, second, sums)
			}
		}
	}
}

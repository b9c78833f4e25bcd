package simd

import "math"

// TwoLeastLanes is the number of 16-bit lanes in a line.
const TwoLeastLanes = 4 * LineWords

// TwoLeastScratch is where the assembly leaves the two least sums of each lane. The caller
// keeps it, because a local variable would be allocated on every call.
type TwoLeastScratch [2][TwoLeastLanes]uint16

// TwoLeast returns the least of the sums x[j] + y[j], an index that attains it, and the
// least sum at any other index. Sums saturate at 65535. The length of x is a positive
// multiple of [TwoLeastLanes], and some sum is below 65535.
func TwoLeast(s *Set, x, y []uint16, tally *TwoLeastScratch) (index, least, second int) {
	y = y[:len(x)]
	least, second = math.MaxUint16, math.MaxUint16
	if s.twoLeast == nil {
		for j, v := range x {
			if sum := int(v) + int(y[j]); sum < least {
				index, least, second = j, sum, least
			} else if sum < second {
				second = sum
			}
		}
		return index, least, second
	}
	s.twoLeast(&x[0], &y[0], len(x)/TwoLeastLanes, &tally[0][0])
	// A key is a lane's least sum followed by the lane's number. Comparing keys needs no
	// branches, which would be unpredictable here.
	leastKey, secondKey := uint(math.MaxUint), uint(math.MaxUint)
	for lane, sum := range &tally[0] {
		key := uint(sum)*TwoLeastLanes + uint(lane)
		leastKey, secondKey = min(leastKey, key), min(secondKey, max(leastKey, key))
	}
	index, least = int(leastKey%TwoLeastLanes), int(leastKey/TwoLeastLanes)
	second = min(int(secondKey/TwoLeastLanes), int(tally[1][index]))
	for int(x[index])+int(y[index]) != least {
		index += TwoLeastLanes
	}
	return index, least, second
}

package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// Merge is [Sweep.Merge] for a process that has not prepared the matrix. It takes
// the sweep's number of stripes and its Options.MaxPower instead.
func Merge(stripes []Stripe, count, maxPower int) (*Result, error) {
	if len(stripes) != count {
		return nil, fmt.Errorf("sweep: %d stripes are given of %d", len(stripes), count)
	}
	sorted := slices.SortedFunc(slices.Values(stripes), func(a, b Stripe) int { return cmp.Compare(a.Index, b.Index) })
	for i, stripe := range sorted {
		if stripe.Index != i {
			return nil, fmt.Errorf("sweep: stripe %d stands in the place of stripe %d", stripe.Index, i)
		}
	}
	merged, err := merge(sorted, cmp.Or(maxPower, minplus.DefaultMaxPower))
	if err != nil {
		return nil, err
	}
	return &merged.Result, nil
}

package proof

// This file bounds the total charge of the frame of a grid, for sides of every length at once. The
// frame is the band of vertices along the grid's edge, and a charge is a rescaled share of the cost:
// see frame.go. All products are (min,+) products, written ⊗.

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// frameMatrices holds the matrices T of one column of a side, and C of a corner. A
// valid labelling of a frame whose sides have x and y columns is a closed walk through
//
//	(T^x ⊗ C ⊗ T^y ⊗ C)²,
//
// and the weight of that walk is its charge.
type frameMatrices struct {
	side, corner *minplus.Factored
	period, rate int // rate is the charge that is counted for every period columns of a side
	backend      minplus.Backend
}

// newFrameMatrices also chooses the rate: the average charge of period columns of a long side,
// rounded down. The truth of the bounds does not depend on that choice. If the rate is too high,
// [frameMatrices.applySide] fails, and if it is too low the bounds are weak.
func newFrameMatrices(ctx context.Context, side, corner *minplus.Factored, period int, resources Resources) (*frameMatrices, error) {
	const longSide = 30 // pruning is slow for the first powers
	traces, err := tracesOf(ctx, side, longSide, resources)
	if err != nil {
		return nil, err
	}
	rate := Floor(big.NewRat(traces.B*int64(period), int64(traces.A))).Int64()
	if rate <= math.MinInt16+1 || rate >= math.MaxInt16 {
		return nil, reject("%d columns of the frame have a charge of %d, which is beyond 16 bits", period, rate)
	}
	return &frameMatrices{side: side, corner: corner, period: period, rate: int(rate), backend: resources.CPU}, nil
}

// leastRemainder returns a lower bound on the charge of a frame whose sides have k + i·period
// and l + j·period columns, minus 2·rate·(i + j), that holds for all i, j ≥ 0.
//
// Let S be the closure of T^period − rate: the entrywise minimum of its powers. The charge in
// question is at least some diagonal entry of P = (S ⊗ T^k ⊗ C ⊗ S ⊗ T^l ⊗ C)². Forming P
// would take dense products, but one vector is enough for a bound. For any vector v,
//
//	(P ⊗ v)(s) ≤ P(s, s) + v(s),
//
// so P(s, s) is at least (P ⊗ v)(s) − v(s). That is best when v is an eigenvector, which
// the vectors P^t ⊗ 0 soon approach. They are finite at every state on a closed walk.
func (f *frameMatrices) leastRemainder(ctx context.Context, k, l int) (int, error) {
	const maxRounds = 4
	states, _ := f.side.Dims()
	v, err := minplus.FromSlice(states, 1, make([]int16, states))
	if err != nil {
		return 0, err
	}
	best := math.MinInt
	for range maxRounds {
		next := v
		for _, columns := range []int{l, k, l, k} {
			if next, err = f.apply(ctx, f.corner, 1, next); err != nil {
				return 0, err
			}
			if next, err = f.applySide(ctx, columns, next); err != nil {
				return 0, err
			}
		}
		least, most := diffRange(v, next)
		if least > most {
			return 0, fmt.Errorf("%w: no labelling of the frame is valid, and yet a seed has one", ErrContradiction)
		}
		best, v = max(best, least), next
		if least == most { // an eigenvector, so further rounds would give the same
			break
		}
	}
	return best, nil
}

// diffRange returns the least and the greatest of after − before, over the states at which
// both are finite. If there is none, least exceeds most. Skipping Inf is sound because it
// always means that no labelling exists: the products report an overflow, and never saturate.
func diffRange(before, after *minplus.Matrix) (least, most int) {
	least, most = math.MaxInt, math.MinInt
	states, _ := before.Dims()
	for s := range states {
		if x, y := before.At(s, 0), after.At(s, 0); x != minplus.Inf && y != minplus.Inf {
			least, most = min(least, int(y)-int(x)), max(most, int(y)-int(x))
		}
	}
	return least, most
}

// applySide returns S ⊗ T^columns ⊗ v, by the Bellman–Ford method. It lowers the vector
// until a further period of columns lowers it no more, which proves that no number would.
func (f *frameMatrices) applySide(ctx context.Context, columns int, v *minplus.Matrix) (*minplus.Matrix, error) {
	v, err := f.apply(ctx, f.side, columns, v)
	if err != nil {
		return nil, err
	}
	for range maxPower / f.period {
		longer, err := f.apply(ctx, f.side, f.period, v)
		if err == nil {
			longer, err = minplus.Scale(int16(-f.rate), longer)
		}
		if err == nil {
			longer, err = minplus.Min(v, longer)
		}
		if err != nil || slices.Equal(longer.Raw().Data, v.Raw().Data) {
			return v, err
		}
		v = longer
	}
	return nil, fmt.Errorf("%w up to %d columns", minplus.ErrNoPeriod, maxPower)
}

// apply returns matrix^power ⊗ v.
func (f *frameMatrices) apply(ctx context.Context, matrix *minplus.Factored, power int, v *minplus.Matrix) (*minplus.Matrix, error) {
	for range power {
		for _, factor := range slices.Backward(matrix.Factors()) {
			rows, _ := factor.Dims()
			product := minplus.New(rows, 1)
			if err := minplus.SparseMulInto(ctx, f.backend, product, factor, v); err != nil {
				return nil, err
			}
			v = product
		}
	}
	return v, nil
}

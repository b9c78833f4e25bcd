package cpu

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/raw"
)

// Loop is the plain triple loop, with no packing, blocking or vectors: the
// baseline against which tuning is measured. It is as exact as [Backend].
type Loop struct {
	// Threads is how many goroutines share the rows. Below 2 it is sequential.
	Threads int
}

// Product sets c to a ⊗ b, or to c ⊕ a ⊗ b: see minplus.Backend.
func (l Loop) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	if l.Threads > 1 {
		return parallel.Each(ctx, l.Threads, c.Rows, func(_, i int) error {
			return loopRows(c, a, b, accumulate, i, i+1)
		})
	}
	for i := range c.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := loopRows(c, a, b, accumulate, i, i+1); err != nil {
			return err
		}
	}
	return nil
}

func loopRows(c, a, b raw.Matrix, accumulate bool, start, end int) error {
	for i := start; i < end; i++ {
		left, row := a.Row(i), c.Row(i)
		for j := range row {
			least := int32(wideInf)
			for k, x := range left {
				if y := b.Data[k*b.Stride+j]; x != raw.Inf && y != raw.Inf {
					least = min(least, int32(x)+int32(y))
				}
			}
			v, ok := narrow(least, row[j], accumulate)
			if !ok {
				return &raw.OverflowError{Row: i, Col: j, Value: int64(least)}
			}
			row[j] = v
		}
	}
	return nil
}

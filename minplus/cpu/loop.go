package cpu

import (
	"context"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/raw"
)

// Loop is the plain triple loop, with no packing, blocking or vectors: the
// baseline against which tuning is measured. It is as exact as [Backend].
type Loop struct {
	// Threads is how many goroutines share the rows. Unlike in [Options], 0 means
	// one goroutine, as 1 does.
	Threads int
}

// Product sets c to a ⊗ b, or to c ⊕ a ⊗ b: see minplus.Backend.
func (l Loop) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	if l.Threads > 1 {
		return parallel.Each(ctx, l.Threads, c.Rows, func(_, i int) error {
			c, a, b := matrix16(c), matrix16(a), matrix16(b)
			return loopRows(&c, &a, &b, accumulate, i, i+1)
		})
	}
	c16, a16, b16 := matrix16(c), matrix16(a), matrix16(b)
	for i := range c.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := loopRows(&c16, &a16, &b16, accumulate, i, i+1); err != nil {
			return err
		}
	}
	return nil
}

// loopRows computes rows start to end of c. The entries are int16 or int32.
func loopRows[T raw.Element](c, a, b *raw.MatrixOf[T], accumulate bool, start, end int) error {
	inf := raw.InfOf[T]()
	for i := start; i < end; i++ {
		left, row := a.Row(i), c.Row(i)
		for j, old := range row {
			least := int64(noSum)
			if accumulate && old != inf {
				least = int64(old)
			}
			for k, x := range left {
				if y := b.Data[k*b.Stride+j]; x != inf && y != inf {
					least = min(least, int64(x)+int64(y))
				}
			}
			if least == noSum {
				least = int64(inf)
			} else if least >= int64(inf) || least < -int64(inf)-1 {
				return exactSum[T]{high: least}.overflow(i, j)
			}
			row[j] = T(least)
		}
	}
	return nil
}

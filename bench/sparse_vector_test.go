package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkSparseVector multiplies a sparse matrix and a vector in both orders, on one
// thread. It reports the time of a plain loop over ours. The plain loop checks nothing, and
// is written both with an if and with min; the faster counts.
func BenchmarkSparseVector(b *testing.B) {
	b.Run("int16", sparseVector[int16])
	b.Run("int32", sparseVector[int32])
	b.Run("int64", sparseVector[int64])
	b.Run("float32", sparseVector[float32])
	b.Run("float64", sparseVector[float64])
}

func sparseVector[T wide.Element](b *testing.B) {
	for _, size := range []struct{ n, degree int }{{2000, 4}, {200_000, 4}, {20_000, 32}} {
		n, random := size.n, rand.New(rand.NewPCG(1, 2))
		entries, x := make([]wide.Entry[T], n*size.degree), make([]T, n)
		for e := range entries {
			entries[e] = wide.Entry[T]{Row: random.IntN(n), Col: random.IntN(n), Value: T(random.IntN(1000))}
			x[e%n] = T(random.IntN(1000))
		}
		a, err := wide.NewSparse(n, n, slices.Values(entries))
		succeed(b, err)
		column, _ := wide.FromSlice(n, 1, x)
		row, _ := wide.FromSlice(1, n, x)
		be, y := cpu.Of[T](tuned(b, "", 1)), make([]T, n)
		compare := func(name string, dst *wide.Matrix[T], ours job, plain func([]T, raw.SparseOf[T], []T, bool)) {
			b.Run(fmt.Sprintf("%s/n=%d/degree=%d", name, n, size.degree), func(b *testing.B) {
				timePlain := func(withMin bool) float64 {
					return secondsPerCall(b, func(context.Context) error { plain(y, a.Raw(), x, withMin); return nil })
				}
				var seconds, ratios []float64
				for b.Loop() {
					theirs, mine := min(timePlain(false), timePlain(true)), secondsPerCall(b, ours)
					seconds, ratios = append(seconds, mine), append(ratios, theirs/mine)
				}
				if !slices.Equal(y, dst.Raw().Data) {
					b.Fatal("the results differ")
				}
				reportCalls(b, float64(a.NumEntries()), seconds)
				b.ReportMetric(median(ratios), "x-plain")
			})
		}
		ax, xa := wide.New[T](n, 1), wide.New[T](1, n)
		compare("Ax", ax, func(ctx context.Context) error { return wide.SparseMulInto(ctx, be, ax, a, column) }, plainTimesVector)
		compare("xA", xa, func(ctx context.Context) error { return wide.MulSparseInto(ctx, be, xa, row, a) }, plainVectorTimes)
	}
}

func plainTimesVector[T wide.Element](y []T, a raw.SparseOf[T], x []T, withMin bool) {
	inf := wide.Inf[T]()
	for i := range y {
		least := inf
		cols, values := a.Col[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]
		if withMin {
			for e, j := range cols {
				if x[j] != inf {
					least = min(least, values[e]+x[j])
				}
			}
		} else {
			for e, j := range cols {
				if x[j] != inf && values[e]+x[j] < least {
					least = values[e] + x[j]
				}
			}
		}
		y[i] = least
	}
}

func plainVectorTimes[T wide.Element](y []T, a raw.SparseOf[T], x []T, withMin bool) {
	inf := wide.Inf[T]()
	for j := range y {
		y[j] = inf
	}
	for i, v := range x {
		cols, values := a.Col[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]]
		switch {
		case v == inf:
		case withMin:
			for e, j := range cols {
				y[j] = min(y[j], v+values[e])
			}
		default:
			for e, j := range cols {
				if sum := v + values[e]; sum < y[j] {
					y[j] = sum
				}
			}
		}
	}
}

package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

// uniform returns a matrix of entries from low to below high.
func uniform[T wide.Element](rows, cols int, low, high float64) *wide.Matrix[T] {
	random, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), wide.New[T](rows, cols)
	for i := range rows {
		row := m.Row(i)
		for j := range row {
			row[j] = T(low + (high-low)*random.Float64())
		}
	}
	return m
}

func timesTranspose[T wide.Element](x *wide.Matrix[T]) job { return mul(x, x.Transpose()) }

// Ranges of entries that no narrower lanes can take.
const needs32Bits, needs64Bits = 1e6, 1e12

// BenchmarkWideKernel forces each instruction set, against its own limit. With the
// whole range of integers, sums saturate and each entry is checked.
func BenchmarkWideKernel(b *testing.B) {
	benchmarkWideKernel[float32](b, "usual", 1000)
	benchmarkWideKernel[float64](b, "usual", 1000)
	benchmarkWideKernel[int32](b, "usual", needs32Bits)
	benchmarkWideKernel[int32](b, "whole", 2e9)
	benchmarkWideKernel[int64](b, "usual", needs64Bits)
	benchmarkWideKernel[int64](b, "whole", 9e18)
}

func benchmarkWideKernel[T wide.Element](b *testing.B, name string, high float64) {
	const n = 1536
	for _, kernel := range vectorKernels() {
		b.Run(fmt.Sprintf("kernel=%s/type=%T/range=%s", kernel, T(0), name), func(b *testing.B) {
			be, x, dst := tuned(b, kernel, 1), uniform[T](n, n, 0, high), wide.New[T](n, n)
			x.Set(0, 0, wide.Inf[T]())
			shareOfLimit(b, limitOf[T](), be, cube(n), func(ctx context.Context) error {
				return wide.MulInto(ctx, cpu.Of[T](be), dst, x, x)
			})
		})
	}
}

// BenchmarkNarrow takes turns with int16 on the same values.
func BenchmarkNarrow(b *testing.B) {
	benchmarkNarrow[int32](b)
	benchmarkNarrow[int64](b)
}

func benchmarkNarrow[T wide.Element](b *testing.B) {
	const n, high = 2048, 1000
	for _, threads := range threadCounts() {
		b.Run(fmt.Sprintf("type=%T/threads=%d", T(0), threads), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
			ratio := takeTurns(b, cube(n), timesTranspose(uniform[T](n, n, 0, high)), timesTranspose(uniform[int16](n, n, 0, high)))
			b.ReportMetric(100*ratio, "%int16")
		})
	}
}

// BenchmarkStep is one step of a dynamic program with 256 states, a vector times a
// matrix with witnesses. It takes turns with a plain loop along rows.
func BenchmarkStep(b *testing.B) {
	benchmarkStep[int16](b)
	benchmarkStep[int32](b)
	benchmarkStep[int64](b)
	benchmarkStep[float32](b)
	benchmarkStep[float64](b)
}

func benchmarkStep[T wide.Element](b *testing.B) {
	const n, steps = 256, 100
	// The vectors vary, or the processor would learn the loop's branches.
	matrix, vectors := uniform[T](n, n, 0, 1e4), uniform[T](steps, n, 0, 1e4)
	transposed, got, want := matrix.Transpose(), make([]int, n), make([]int, n)
	plain := func(context.Context) error { //nolint:unparam // takeTurns needs the result
		for t := range steps {
			plainStep(want, vectors.Row(t), transposed)
		}
		return nil
	}
	for _, kernel := range vectorKernels() {
		be, row, column := cpu.Of[T](tuned(b, kernel, 1)), wide.New[T](1, n), wide.New[T](n, 1)
		for _, side := range []string{"left", "right"} {
			b.Run(fmt.Sprintf("kernel=%s/type=%T/vector=%s", kernel, T(0), side), func(b *testing.B) {
				ratio := takeTurns(b, steps*n*n, func(ctx context.Context) (err error) {
					for t := 0; t < steps && err == nil; t++ {
						if side == "left" {
							err = wide.MulWitnessInto(ctx, be, row, got, vectors.View(t, 0, 1, n), matrix)
						} else {
							x, _ := wide.FromSlice(n, 1, vectors.Row(t))
							err = wide.MulWitnessInto(ctx, be, column, got, transposed, x)
						}
					}
					return err
				}, plain)
				if !slices.Equal(got, want) {
					b.Fatal("the witnesses differ")
				}
				b.ReportMetric(ratio, "×loop")
			})
		}
	}
}

func plainStep[T wide.Element](witness []int, x []T, into *wide.Matrix[T]) {
	for j := range witness {
		least, from := wide.Inf[T](), -1
		for k, w := range into.Row(j)[:len(x)] {
			if sum := x[k] + w; sum < least {
				least, from = sum, k
			}
		}
		witness[j] = from
	}
}

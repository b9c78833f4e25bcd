package bench

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/tropical/tropical/bench/internal/limit"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

func vectorKernels() []cpu.Kernel { return cpu.Kernels()[:len(cpu.Kernels())-1] }

func cube(n int) float64 { return float64(n) * float64(n) * float64(n) }

// BenchmarkLimit is the register-only loop on one core.
func BenchmarkLimit(b *testing.B) {
	loops := []limitLoop{
		limitOf[int8](), limitOf[int16](), {"int16-saturating", limit.SaturatingRate}, limitOf[int32](), limitOf[int64](),
		limitOf[float32](), signedLimitOf[float32](), limitOf[float64](), signedLimitOf[float64](),
	}
	for _, kernel := range vectorKernels() {
		for _, loop := range loops {
			b.Run(fmt.Sprintf("kernel=%s/lanes=%s", kernel, loop.name), func(b *testing.B) {
				var sum float64
				for b.Loop() {
					sum += loop.rate(kernel, 0)
				}
				b.ReportMetric(sum/float64(b.N)/1e9, "Gpairs/s")
			})
		}
	}
}

// mul is the job of the short form, Mul: the checks, the packing and the allocation
// of the result. Mul takes no context, so a product that outlasts a slice uses New and
// MulInto, which also fill the result with Inf first.
func mul[T wide.Element](x, y *wide.Matrix[T]) job {
	n, _ := x.Dims()
	return func(ctx context.Context) error {
		if n > 1024 {
			return wide.MulInto(ctx, nil, wide.New[T](n, n), x, y)
		}
		_, err := wide.Mul(x, y)
		return err
	}
}

func int16Mul(x, y *minplus.Matrix) job {
	return mul(asWide(x), asWide(y))
}

func asWide(m *minplus.Matrix) *wide.Matrix[int16] {
	w, _ := wide.FromMinplus[int16](m) // which cannot overflow
	return w
}

// BenchmarkMul is Mul in each type, against that type's limit. The entries fit no
// narrower lanes.
func BenchmarkMul(b *testing.B) {
	benchmarkMul[int16](b, limitOf[int16](), 0, 1000)
	benchmarkMul[int16](b, limitLoop{"int16-checked", limit.RateOf[int16]}, 0, 30000) // sums may overflow
	benchmarkMul[int32](b, limitOf[int32](), -needs32Bits, needs32Bits)
	benchmarkMul[int64](b, limitOf[int64](), -needs64Bits, needs64Bits)
	benchmarkMul[float32](b, limitOf[float32](), 0, 1000)
	benchmarkMul[float32](b, signedLimitOf[float32](), -1000, 1000)
	benchmarkMul[float64](b, limitOf[float64](), 0, 1000)
	benchmarkMul[float64](b, signedLimitOf[float64](), -1000, 1000)
}

func benchmarkMul[T wide.Element](b *testing.B, loop limitLoop, low, high float64) {
	for _, n := range []int{256, 1024, 4096} {
		for _, threads := range threadCounts() {
			b.Run(fmt.Sprintf("type=%s/n=%d/threads=%d", loop.name, n, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				x := uniform[T](n, n, low, high)
				shareOfLimit(b, loop, tuned(b, "", threads), cube(n), mul(x, x.Transpose()))
			})
		}
	}
	// At this size, allocating and collecting the results is a large part of Mul's time.
	const n = 256
	b.Run(fmt.Sprintf("type=%s/n=%d/into", loop.name, n), func(b *testing.B) {
		x, y, dst := uniform[T](n, n, low, high), uniform[T](n, n, low, high), wide.New[T](n, n)
		shareOfLimit(b, loop, tuned(b, "", 0), cube(n), func(ctx context.Context) error { return wide.MulInto(ctx, nil, dst, x, y) })
	})
}

// BenchmarkBytes is BenchmarkMul on operands that fit lanes of 8 bits, against the
// limit for 16.
func BenchmarkBytes(b *testing.B) {
	const n = 4096
	for _, c := range []struct {
		name    string
		values  weights
		rowStep int // rows of A, and columns of B, differ by multiples of this
	}{
		{"hops", weights{0, 60, 0.2}, 0},
		{"saturating", weights{0, 127, 0.2}, 0},
		{"offset-rows", weights{0, 60, 0.2}, 100},
	} {
		for _, threads := range threadCounts() {
			b.Run(fmt.Sprintf("values=%s/threads=%d", c.name, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				x := c.values.matrix(n, n)
				for i := range n {
					for j, v := range x.Row(i) {
						if v != minplus.Inf {
							x.Set(i, j, v+int16(i%100*c.rowStep))
						}
					}
				}
				shareOfLimit(b, limitOf[int16](), tuned(b, "", threads), cube(n), int16Mul(x, x.Transpose()))
			})
		}
	}
}

// BenchmarkBlocks squares matrices that are Inf outside a band. It sets their time
// beside that of a full matrix, and gives the share of the pairs that are finite.
func BenchmarkBlocks(b *testing.B) {
	const n = 4096
	for _, c := range []struct {
		name         string
		below, above int // the diagonals kept
	}{{"triangular", 0, n}, {"banded", 128, 128}} {
		b.Run("shape="+c.name, func(b *testing.B) {
			full, x, finite := positive.matrix(n, n), minplus.New(n, n), 0.0
			for k := range n {
				start, end := max(0, k-c.below), min(n, k+c.above+1)
				copy(x.Row(k)[start:end], full.Row(k)[start:end])
				finite += float64(end-start) * float64(min(n, k+c.below+1)-max(0, k-c.above))
			}
			b.ReportMetric(100/takeTurns(b, finite, int16Mul(x, x), int16Mul(full, full)), "%time")
			b.ReportMetric(100*finite/cube(n), "%pairs")
		})
	}
}

// BenchmarkKernel forces each instruction set, against its own limit.
func BenchmarkKernel(b *testing.B) {
	for _, kernel := range cpu.Kernels() {
		n := 4096
		if kernel == cpu.Portable {
			n = 512
		}
		b.Run(fmt.Sprintf("kernel=%s/n=%d", kernel, n), func(b *testing.B) {
			be := tuned(b, kernel, 1)
			shareOfLimit(b, limitOf[int16](), be, cube(n), productInto(be, n, n, n))
		})
	}
}

func productInto(be minplus.Backend, rows, depth, cols int) job {
	x, y, dst := positive.matrix(rows, depth), positive.matrix(depth, cols), minplus.New(rows, cols)
	return func(ctx context.Context) error { return minplus.MulInto(ctx, be, dst, x, y) }
}

// BenchmarkSmall sets small products into a destination beside the plain loop.
func BenchmarkSmall(b *testing.B) {
	for _, n := range []int{2, 4, 6, 8, 12, 16, 32, 64, 128} {
		for _, be := range []struct {
			name string
			minplus.Backend
		}{{"tuned", nil}, {"loop", cpu.Loop{}}} {
			b.Run(fmt.Sprintf("n=%d/backend=%s", n, be.name), func(b *testing.B) {
				b.ReportAllocs()
				ratePairs(b, cube(n), productInto(be.Backend, n, n, n))
			})
		}
	}
}

// BenchmarkThin has one or two short sides, so that memory bounds it.
func BenchmarkThin(b *testing.B) {
	const n = 4096
	for _, short := range []int{1, 4, 8, 16, 64} {
		for _, s := range [][3]int{{short, n, n}, {n, short, n}, {n, n, short}} {
			for _, threads := range threadCounts() {
				b.Run(fmt.Sprintf("shape=%dx%dx%d/threads=%d", s[0], s[1], s[2], threads), func(b *testing.B) {
					ratePairs(b, float64(short)*n*n, productInto(tuned(b, "", threads), s[0], s[1], s[2]))
				})
			}
		}
	}
}

// BenchmarkWitness alternates the product with witnesses and the plain one.
func BenchmarkWitness(b *testing.B) {
	const n = 2048
	x, y := positive.matrix(n, n), signed.matrix(n, n)
	ratio := takeTurns(b, cube(n), func(context.Context) error {
		_, _, err := minplus.MulWitness(x, y)
		return err
	}, int16Mul(x, y))
	b.ReportMetric(100*ratio, "%Mul")
}

// BenchmarkSparse counts only the pairs with a finite sparse entry.
func BenchmarkSparse(b *testing.B) {
	const n = 2048
	sparse, err := weights{0, 1000, 0.99}.matrix(n, n).Sparse()
	succeed(b, err)
	dense, dst, be := positive.matrix(n, n), minplus.New(n, n), tuned(b, "", 1)
	pairs := float64(sparse.NumEntries()) * n
	b.Run("sparse=left", func(b *testing.B) {
		shareOfLimit(b, limitOf[int16](), be, pairs, func(ctx context.Context) error { return minplus.SparseMulInto(ctx, be, dst, sparse, dense) })
	})
	b.Run("sparse=right", func(b *testing.B) {
		shareOfLimit(b, limitOf[int16](), be, pairs, func(ctx context.Context) error { return minplus.MulSparseInto(ctx, be, dst, dense, sparse) })
	})
}

package bench

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

func vectorKernels() []cpu.Kernel { return cpu.Kernels()[:len(cpu.Kernels())-1] }

func cube(n int) float64 { return float64(n) * float64(n) * float64(n) }

// BenchmarkLimit is the register-only loop on one core.
func BenchmarkLimit(b *testing.B) {
	for _, kernel := range vectorKernels() {
		for _, loop := range limitLoops {
			b.Run(fmt.Sprintf("kernel=%s/add=%s", kernel, loop.add), func(b *testing.B) {
				var sum float64
				for b.Loop() {
					sum += loop.rate(kernel, 0)
				}
				b.ReportMetric(sum/float64(b.N)/1e9, "Gpairs/s")
			})
		}
	}
}

// BenchmarkMul is the short form from end to end: checks, packing and the
// allocation of the result.
func BenchmarkMul(b *testing.B) {
	for _, c := range []struct {
		n      int
		name   string
		values weights
	}{
		{256, "positive", positive}, {1024, "positive", positive}, {4096, "positive", positive},
		{4096, "signed", signed}, {4001, "positive", positive},
		{4096, "large", weights{0, 30000, 0}}, // sums may overflow, so each entry is checked
	} {
		for _, threads := range threadCounts() {
			b.Run(fmt.Sprintf("n=%d/values=%s/threads=%d", c.n, c.name, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				x := c.values.matrix(c.n, c.n)
				y := x.Transpose()
				shareOfLimit(b, tuned(b, "", threads), cube(c.n), func() error {
					_, err := minplus.Mul(x, y)
					return err
				})
			})
		}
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
			shareOfLimit(b, be, cube(n), productInto(b, be, n, n, n))
		})
	}
}

func productInto(b *testing.B, be minplus.Backend, rows, depth, cols int) func() error {
	x, y, dst, ctx := positive.matrix(rows, depth), positive.matrix(depth, cols), minplus.New(rows, cols), b.Context()
	return func() error { return minplus.MulInto(ctx, be, dst, x, y) }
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
				ratePairs(b, cube(n), productInto(b, be.Backend, n, n, n))
			})
		}
	}
}

// BenchmarkThin has one or two short sides, so that memory bounds it.
func BenchmarkThin(b *testing.B) {
	const n = 4096
	for _, short := range []int{1, 4, 8, 16, 64} {
		for _, s := range [][3]int{{short, n, n}, {n, short, n}, {n, n, short}} {
			b.Run(fmt.Sprintf("shape=%dx%dx%d", s[0], s[1], s[2]), func(b *testing.B) {
				be := tuned(b, "", 1)
				shareOfLimit(b, be, float64(short)*n*n, productInto(b, be, s[0], s[1], s[2]))
			})
		}
	}
}

// BenchmarkWitness alternates the product with witnesses and the plain one.
func BenchmarkWitness(b *testing.B) {
	const n = 2048
	x, y := positive.matrix(n, n), signed.matrix(n, n)
	var plain time.Duration
	rate := ratePairs(b, cube(n), func() error {
		b.StopTimer()
		start := time.Now()
		_, err := minplus.Mul(x, y)
		succeed(b, err)
		plain += time.Since(start)
		b.StartTimer()
		_, _, err = minplus.MulWitness(x, y)
		return err
	})
	b.ReportMetric(100*rate/(cube(n)*float64(b.N)/plain.Seconds()), "%Mul")
}

// BenchmarkSparse counts only the pairs with a finite sparse entry.
func BenchmarkSparse(b *testing.B) {
	const n = 2048
	sparse, err := weights{0, 1000, 0.99}.matrix(n, n).Sparse()
	succeed(b, err)
	dense, dst, be := positive.matrix(n, n), minplus.New(n, n), tuned(b, "", 1)
	pairs := float64(sparse.NumEntries()) * n
	b.Run("sparse=left", func(b *testing.B) {
		shareOfLimit(b, be, pairs, func() error { return minplus.SparseMulInto(b.Context(), be, dst, sparse, dense) })
	})
	b.Run("sparse=right", func(b *testing.B) {
		shareOfLimit(b, be, pairs, func() error { return minplus.MulSparseInto(b.Context(), be, dst, dense, sparse) })
	})
}

package bench

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkBottleneck alternates the (min,max) product and closure with their (min,+)
// counterparts, on the same operands.
func BenchmarkBottleneck(b *testing.B) {
	const n = 2048
	benchmarkBottleneck(b, "int16", uniform[int16](n, n, 0, 1000))
	benchmarkBottleneck(b, "int32", uniform[int32](n, n, 0, 1e9))
	benchmarkBottleneck(b, "int64", uniform[int64](n, n, 0, 1e15))
	benchmarkBottleneck(b, "float32", uniform[float32](n, n, 0, 1000))
	benchmarkBottleneck(b, "float64", uniform[float64](n, n, 0, 1000))
	tenths, err := wide.ConvertScaled[float64](uniform[int16](n, n, 0, 200), 0.1)
	succeed(b, err)
	benchmarkBottleneck(b, "float64-200-values", tenths)
}

func benchmarkBottleneck[T wide.Element](b *testing.B, name string, x *wide.Matrix[T]) {
	n, _ := x.Dims()
	y, errorOf := x.Transpose(), func(_ *wide.Matrix[T], err error) error { return err }
	for _, c := range []struct {
		name            string
		minMax, minPlus job
	}{{
		"product",
		func(ctx context.Context) error { return errorOf(wide.BottleneckMul(ctx, nil, x, y)) },
		func(context.Context) error { return errorOf(wide.Mul(x, y)) },
	}, {
		"closure",
		func(ctx context.Context) error { return errorOf(wide.BottleneckClosure(ctx, nil, x)) },
		func(context.Context) error { return errorOf(wide.Closure(x)) },
	}} {
		for _, threads := range threadCounts() {
			b.Run(fmt.Sprintf("%s/type=%s/threads=%d", c.name, name, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				b.ReportMetric(100*takeTurns(b, cube(n), c.minMax, c.minPlus), "%minplus")
			})
		}
	}
}

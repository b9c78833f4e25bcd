//go:build cuda

package cuda

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func eachSize(b *testing.B, prepare func(b *testing.B, be *Backend, a *minplus.Matrix) func() error) {
	be := openOn(b, 0, usableDevices(b)...)
	for _, n := range []int{256, 1024, 4096, 16384} {
		for _, values := range []struct {
			name string
			span int
		}{{"narrow", 1000}, {"wide", 30000}} {
			b.Run(fmt.Sprintf("%d/%s", n, values.name), func(b *testing.B) {
				multiply := prepare(b, be, randomMatrix(rand.New(rand.NewPCG(1, 1)), n, n, values.span))
				for b.Loop() {
					succeed(b, multiply())
				}
				b.ReportMetric(float64(b.N)*float64(n)*float64(n)*float64(n)/b.Elapsed().Seconds()/1e9, "Gpairs/s")
			})
		}
	}
}

// BenchmarkProduct includes the copies to and from the devices.
func BenchmarkProduct(b *testing.B) {
	eachSize(b, func(b *testing.B, be *Backend, a *minplus.Matrix) func() error {
		c := minplus.New(a.Dims())
		return func() error { return minplus.MulInto(b.Context(), be, c, a, a) }
	})
}

// BenchmarkWorkspace leaves them out.
func BenchmarkWorkspace(b *testing.B) {
	eachSize(b, func(b *testing.B, be *Backend, a *minplus.Matrix) func() error {
		space, err := be.Reserve(b.Context(), a.Raw().Rows, 2)
		succeed(b, err)
		b.Cleanup(func() { succeed(b, space.Close()) })
		succeed(b, space.Load(b.Context(), 0, a.Raw()))
		return func() error { return space.Mul(b.Context(), 1, 0, 0) }
	})
}

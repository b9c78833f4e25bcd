package hosttest

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkDefaultThreads times calls with the default backend against the same calls on one
// thread, in alternating slices, and reports the median ratio of the times. It should be
// below 1 if there are idle processors, and near 1 if there are none: with many callers, or
// under "GOMAXPROCS=64 taskset -c 0".
func BenchmarkDefaultThreads(b *testing.B) {
	oneThread := must(cpu.New(cpu.Options{Threads: 1}))
	for _, c := range []struct {
		work                string
		n, callers, repeats int
	}{
		{"product", 128, 1, 400}, {"product", 256, 1, 60}, {"closure", 1000, 1, 1},
		{"product", 128, 64, 20}, {"product", 256, 64, 3},
	} {
		b.Run(fmt.Sprintf("%s/n=%d/callers=%d", c.work, c.n, c.callers), func(b *testing.B) {
			a := must(minplus.Scale(1000, must(wide.ToMinplus(dense[int16](c.n, c.n)))))
			a.Set(0, 0, 0) // so that the product needs 16-bit lanes
			results := make([]*minplus.Matrix, c.callers)
			for i := range results {
				results[i] = a.Clone()
			}
			seconds := func(be minplus.Backend) float64 {
				start := time.Now()
				var wait sync.WaitGroup
				for _, dst := range results {
					wait.Go(func() {
						for range c.repeats {
							if c.work == "closure" {
								must(dst, minplus.ClosureInto(b.Context(), be, dst, a))
							} else {
								must(dst, minplus.MulInto(b.Context(), be, dst, a, a))
							}
						}
					})
				}
				wait.Wait()
				return time.Since(start).Seconds()
			}
			var times, ratios []float64
			for b.Loop() {
				times = append(times, seconds(nil))
				ratios = append(ratios, times[len(times)-1]/seconds(oneThread))
			}
			slices.Sort(times)
			slices.Sort(ratios)
			b.ReportMetric(1e6*times[len(times)/2]/float64(c.callers*c.repeats), "µs/call")
			b.ReportMetric(ratios[len(ratios)/2], "ratio")
		})
	}
}

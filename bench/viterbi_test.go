package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkViterbiRows times one step of Viterbi's algorithm for 64 sequences on one thread,
// as 64 products of one row and as one product of 64 rows. The two alternate, and the
// speed-up is the median of their ratios.
func BenchmarkViterbiRows(b *testing.B) {
	const sequences = 64
	oneThread, err := cpu.New(cpu.Options{Threads: 1})
	if err != nil {
		b.Fatal(err)
	}
	costs := func(rows, cols int) *wide.Matrix[float32] {
		m := wide.New[float32](rows, cols)
		for i := range rows {
			for j := range cols {
				m.Set(i, j, 20*rand.Float32())
			}
		}
		return m
	}
	for _, states := range []int{16, 64, 256, 1024, 2048} {
		b.Run(fmt.Sprint("states=", states), func(b *testing.B) {
			transition, best, next := costs(states, states), costs(sequences, states), costs(sequences, states)
			cameFrom := make([]int, sequences*states)
			step := func(rows int) float64 {
				start := time.Now()
				for i := 0; i < sequences; i += rows {
					to, from := next.View(i, 0, rows, states), best.View(i, 0, rows, states)
					if err := wide.MulWitnessInto(b.Context(), cpu.Of[float32](oneThread), to, cameFrom[:rows*states], from, transition); err != nil {
						b.Fatal(err)
					}
				}
				return time.Since(start).Seconds()
			}
			var together, ratios []float64
			for b.Loop() {
				together = append(together, step(sequences))
				ratios = append(ratios, step(1)/together[len(together)-1])
			}
			b.ReportMetric(1e6*harness.Median(together), "µs/step")
			b.ReportMetric(harness.Median(ratios), "speed-up")
		})
	}
}

package bench

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

// weights describes random entries: from low to below high, or Inf by chance.
type weights struct {
	low, high int
	inf       float64
}

var (
	positive = weights{0, 1000, 0}
	signed   = weights{-1000, 1000, 0.2}
)

func (w weights) matrix(rows, cols int) *minplus.Matrix {
	random, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), minplus.New(rows, cols)
	for i := range rows {
		row := m.Row(i)
		for j := range row {
			if random.Float64() >= w.inf {
				row[j] = int16(w.low + random.IntN(w.high-w.low))
			}
		}
	}
	return m
}

func tuned(b *testing.B, kernel cpu.Kernel, threads int) *cpu.Backend {
	be, err := cpu.New(cpu.Options{Kernel: kernel, Threads: threads})
	succeed(b, err)
	return be
}

func threadCounts() []int { return slices.Compact([]int{1, runtime.GOMAXPROCS(0)}) }

func succeed(b *testing.B, err error) {
	if err != nil {
		b.Fatal(err)
	}
}

// ratePairs times run, which does the given number of pairs.
func ratePairs(b *testing.B, pairs float64, run job) {
	ctx := b.Context()
	for b.Loop() {
		succeed(b, run(ctx))
	}
	b.ReportMetric(pairs*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gpairs/s")
}

package bench

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tropical/tropical/bench/internal/limit"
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

// ratePairs times run, which does the given number of pairs, and returns the rate.
func ratePairs(b *testing.B, pairs float64, run func() error) float64 {
	for b.Loop() {
		succeed(b, run())
	}
	rate := pairs * float64(b.N) / b.Elapsed().Seconds()
	b.ReportMetric(rate/1e9, "Gpairs/s")
	return rate
}

// limitLoops are the two register-only loops, and the units of a share of each.
var limitLoops = []struct {
	add, unit string
	rate      func(cpu.Kernel, time.Duration) float64
}{{"plain", "%limit", limit.Rate}, {"saturating", "%satlimit", limit.SaturatingRate}}

// shareOfLimit is ratePairs, against the limits of one core times the threads.
// They are taken just before and just after, since the clock drifts.
func shareOfLimit(b *testing.B, be *cpu.Backend, pairs float64, run func() error) {
	oneCore := make([]float64, len(limitLoops))
	sample := func() {
		for i, loop := range limitLoops {
			oneCore[i] += loop.rate(be.Kernel(), 50*time.Millisecond) / 2
		}
	}
	sample()
	rate := ratePairs(b, pairs, run)
	sample()
	for i, loop := range limitLoops {
		if oneCore[i] > 0 {
			b.ReportMetric(100*rate/oneCore[i]/float64(be.Threads()), loop.unit)
		}
	}
}

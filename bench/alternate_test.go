package bench

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tropical/tropical/bench/internal/limit"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

// The speed of a shared machine drifts within a second. So every ratio here comes
// from two jobs that alternate in short slices, and is the median over the rounds.
const (
	jobSlice   = 30 * time.Millisecond
	limitSlice = 10 * time.Millisecond
)

// job is the work that a benchmark times.
type job func(ctx context.Context) error

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// runForSlice calls run until a slice is over.
func runForSlice(ctx context.Context, b *testing.B, run job) (seconds, calls float64) {
	start := time.Now()
	for ; time.Since(start) < jobSlice; calls++ {
		succeed(b, run(ctx))
	}
	return time.Since(start).Seconds(), calls
}

// secondsPerCall times one slice. The collector runs first, so that the job reuses
// memory as it would in a long program.
func secondsPerCall(b *testing.B, run job) float64 {
	runtime.GC()
	seconds, calls := runForSlice(b.Context(), b, run)
	return seconds / calls
}

// reportCalls reports the median time of a call that does the given number of pairs.
func reportCalls(b *testing.B, pairs float64, seconds []float64) {
	b.ReportMetric(1e9*median(seconds), "ns/op")
	b.ReportMetric(pairs/median(seconds)/1e9, "Gpairs/s")
}

// takeTurns alternates run with another job, and returns the median of the other's
// time over that of run.
func takeTurns(b *testing.B, pairs float64, run, other job) float64 {
	var seconds, ratios []float64
	for b.Loop() {
		theirs := secondsPerCall(b, other)
		ours := secondsPerCall(b, run)
		seconds, ratios = append(seconds, ours), append(ratios, theirs/ours)
	}
	reportCalls(b, pairs, seconds)
	return median(ratios)
}

// limitLoop is a register-only loop. Its rate is that of one core, in pairs a second.
type limitLoop struct {
	name string
	rate func(cpu.Kernel, time.Duration) float64
}

func limitOf[T wide.Element | int8]() limitLoop {
	return limitLoop{fmt.Sprintf("%T", T(0)), limit.RateOf[T]}
}

func signedLimitOf[T float32 | float64]() limitLoop {
	return limitLoop{fmt.Sprintf("%T-signed", T(0)), limit.SignedRate[T]}
}

// shareOfLimit alternates run with the limit loop, on the threads of be, and reports
// the median ratio of their rates.
func shareOfLimit(b *testing.B, loop limitLoop, be *cpu.Backend, pairs float64, run job) {
	var seconds, shares []float64
	threads := float64(be.Threads())
	for b.Loop() {
		runtime.GC()
		ctx := &interleaver{Context: b.Context(), loop: loop, kernel: be.Kernel(), start: time.Now()}
		total, calls := runForSlice(ctx, b, run)
		elapsed := (total - ctx.seconds/threads) / calls
		var wg sync.WaitGroup
		for range be.Threads() {
			wg.Go(func() { ctx.runLimit(limitSlice) })
		}
		wg.Wait()
		seconds = append(seconds, elapsed)
		shares = append(shares, pairs/elapsed/(threads*ctx.pairs/ctx.seconds))
	}
	reportCalls(b, pairs, seconds)
	if be.Kernel() != cpu.Portable { // which has no limit loop
		b.ReportMetric(100*median(shares), "%limit")
	}
}

// interleaver is a context that cuts a long product into slices. Each thread of a
// product polls its context before each block, every few milliseconds. After each
// jobSlice of the clock, those polls run the limit loop until a limitSlice is over.
// That loop touches no memory, so the product finds the caches as it left them.
type interleaver struct {
	context.Context
	loop   limitLoop
	kernel cpu.Kernel
	start  time.Time

	mu             sync.Mutex
	seconds, pairs float64 // of the limit loop, summed over the threads
}

func (c *interleaver) Err() error {
	const period = jobSlice + limitSlice
	if phase := time.Since(c.start) % period; phase > jobSlice {
		c.runLimit(period - phase)
	}
	return c.Context.Err()
}

func (c *interleaver) runLimit(duration time.Duration) {
	start := time.Now()
	rate := c.loop.rate(c.kernel, duration)
	seconds := time.Since(start).Seconds()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.seconds += seconds
	c.pairs += rate * seconds
}

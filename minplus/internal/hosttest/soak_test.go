package hosttest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
	"github.com/tropical/tropical/minplus/wide"
)

// call is a use of the library whose result is the same every time.
type call struct {
	name string
	do   func(ctx context.Context) (result any, err error)
}

// mixedCalls returns calls that share their operands, and new objects that are safe for
// concurrent use. Those objects are still unused, so the calls race to build their caches.
func mixedCalls(ctx context.Context) []call {
	floats, ints, small := dense[float32](96, 96), dense[int32](70, 70), must(wide.ToMinplus(dense[int16](24, 24)))
	roads, jams, trains, states := grid[int32](14, 1), grid[int32](14, 2), timetable(10), shiftRegister(256)
	threeThreads := cpu.Of[float32](must(cpu.New(cpu.Options{Threads: 3})))
	graph := must(shortest.Prepare(ctx, roads, shortest.Options{}))
	swept, walked := must(sweep.New(ctx, states, sweep.Options{})), must(walk.FromFactored(ctx, nil, states))
	some := []int{0, 17, 100, 195, 17}
	return []call{
		{"MulInto", func(ctx context.Context) (any, error) {
			c := wide.New[float32](96, 96)
			return c, wide.MulInto(ctx, nil, c, floats, floats)
		}},
		{"MulWitnessInto", func(ctx context.Context) (any, error) {
			c, witness := wide.New[float32](96, 96), make([]int, 96*96)
			return witness, wide.MulWitnessInto(ctx, threeThreads, c, witness, floats, floats)
		}},
		{"SparseMulInto", func(ctx context.Context) (any, error) {
			c := wide.New[int32](196, 40)
			return c, wide.SparseMulInto(ctx, nil, c, roads, dense[int32](196, 40))
		}},
		{"PowInto", func(ctx context.Context) (any, error) {
			c := wide.New[int32](70, 70)
			return c, wide.PowInto(ctx, nil, c, ints, 5)
		}},
		{"ClosureInto and NewRoutes", func(ctx context.Context) (any, error) {
			c := wide.New[int32](70, 70)
			if err := wide.ClosureInto(ctx, nil, c, ints); err != nil {
				return nil, err
			}
			return wide.NewRoutesContext(ctx, ints, c)
		}},
		{"BottleneckMul", func(ctx context.Context) (any, error) { return wide.BottleneckMul(ctx, nil, floats, floats) }},
		{"BottleneckClosure", func(ctx context.Context) (any, error) { return wide.BottleneckClosure(ctx, nil, ints) }},
		{"Assign", func(ctx context.Context) (any, error) { return wide.Assign(ctx, ints) }},
		{"Solve", func(ctx context.Context) (any, error) { return wide.Solve(ctx, ints, ints.Row(0)) }},
		{"Eigen", func(ctx context.Context) (any, error) { return wide.EigenContext(ctx, roads) }},
		{"Analyze", func(ctx context.Context) (any, error) { return trains.Analyze(ctx) }},
		{"CycleRatio", func(ctx context.Context) (any, error) {
			ratio, cycle, err := trains.CycleRatio(ctx)
			return fmt.Sprint(ratio, cycle), err
		}},
		{"FindPeriod", func(ctx context.Context) (any, error) {
			return minplus.FindPeriodContext(ctx, nil, small, minplus.PeriodOptions{})
		}},
		{"Factor", func(ctx context.Context) (any, error) { return nil, graph.Factor(ctx) }},
		{"Distance", func(ctx context.Context) (any, error) { return graph.Distance(ctx, 3, 190) }},
		{"Distances", func(ctx context.Context) (any, error) { return graph.Distances(ctx, nil, nil) }},
		{"Pairs", func(ctx context.Context) (any, error) { return graph.Pairs(ctx, some[1:], some[:4]) }},
		{"Trees", func(ctx context.Context) (any, error) { return graph.Trees(ctx, some) }},
		{"Path", func(ctx context.Context) (any, error) {
			path, _, err := graph.Path(ctx, 3, 190)
			return path, err
		}},
		{"Reweight", func(ctx context.Context) (any, error) {
			next, err := graph.Reweight(ctx, jams)
			if err != nil {
				return nil, err
			}
			return next.Distances(ctx, some, nil)
		}},
		{"Sweep", func(ctx context.Context) (any, error) { return swept.Period(ctx) }},
		{"Trace", func(ctx context.Context) (any, error) {
			trace, _, err := walked.Trace(ctx, 20, walk.Options{})
			return trace, err
		}},
		{"FindRepeat", func(ctx context.Context) (any, error) {
			return walk.FindRepeat(ctx, func() (*walk.Vector, error) { return walked.From(slices.Values(some)) }, walk.RepeatOptions{})
		}},
	}
}

// countdown is a context that is cancelled when it has been polled a number of times.
// Unlike a timer, that reaches the middle of a call on a machine of any speed.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	polls  atomic.Int64
}

func (c *countdown) Err() error {
	if c.polls.Add(-1) == 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// tryCall makes a call, which may be cancelled at a random point. It must give the right
// result, or else say that it was cancelled.
func tryCall(t *testing.T, random *rand.Rand, c call, want any) (cancelled bool) {
	inner, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx := &countdown{Context: inner, cancel: cancel}
	switch random.IntN(4) {
	case 0:
		ctx.polls.Store(1 + random.Int64N(1<<random.IntN(8)))
	case 1:
		defer time.AfterFunc(time.Duration(random.IntN(300))*time.Microsecond, cancel).Stop()
	}
	got, err := c.do(ctx)
	if errors.Is(err, context.Canceled) && inner.Err() != nil {
		return true
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s: the result differs from that of an undisturbed call (%v)", c.name, err)
	}
	return false
}

// settle waits for all but so many goroutines to end, and returns the bytes of live heap.
func settle(t *testing.T, goroutines int) int64 {
	for deadline := time.Now().Add(time.Minute); runtime.NumGoroutine() > goroutines; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			stacks := make([]byte, 1<<16)
			t.Fatalf("goroutines have leaked:\n%s", stacks[:runtime.Stack(stacks, true)])
		}
	}
	runtime.GC()
	runtime.GC() // the second empties the pools of buffers
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestSoak(t *testing.T) {
	const callers, rounds = 16, 4
	callsEach := 20
	if long() {
		callsEach = 400
	}
	goroutines := runtime.NumGoroutine()
	var want []any
	for _, c := range mixedCalls(t.Context()) {
		want = append(want, must(c.do(t.Context())))
	}
	longLived := mixedCalls(t.Context())
	var cancelled atomic.Int64
	var heap [rounds]int64
	for round := range rounds {
		fresh := mixedCalls(t.Context())
		var wait sync.WaitGroup
		for caller := range callers {
			wait.Go(func() {
				random := rand.New(rand.NewPCG(uint64(round), uint64(caller)))
				calls := [][]call{longLived, fresh}[caller%2]
				for range callsEach {
					if i := random.IntN(len(calls)); tryCall(t, random, calls[i], want[i]) {
						cancelled.Add(1)
					}
				}
			})
		}
		wait.Wait()
		for _, c := range longLived { // so that every cache is full before the heap is measured
			must(c.do(t.Context()))
		}
		heap[round] = settle(t, goroutines)
	}
	runtime.KeepAlive(longLived)
	// The runtime keeps a record of about 500 bytes for each goroutine that has existed at one time.
	const slack = 512 << 10
	if heap[rounds-1] > heap[0]+slack {
		t.Errorf("the live heap grows: %v bytes after each round", heap)
	}
	if all := int64(rounds * callers * callsEach); cancelled.Load() < all/20 || cancelled.Load() > all*3/4 {
		t.Errorf("%d of %d calls were cancelled", cancelled.Load(), all)
	}
	t.Logf("%d calls were cancelled; the live heap was %v bytes", cancelled.Load(), heap)
}

// faulty is a backend that panics.
type faulty struct{}

func (faulty) Product(context.Context, raw.Matrix, raw.Matrix, raw.Matrix, bool) error {
	panic("faulty")
}

func TestAPanicInABackendOrCallbackReachesTheCaller(t *testing.T) {
	ctx, a := t.Context(), must(wide.ToMinplus(dense[int16](300, 300)))
	graph := must(shortest.Prepare(ctx, grid[int32](14, 1), shortest.Options{}))
	walked := must(walk.FromFactored(ctx, nil, shiftRegister(256)))
	goroutines := runtime.NumGoroutine()
	for name, do := range map[string]func(){
		"MulInto":     func() { _ = minplus.MulInto(ctx, faulty{}, a.Clone(), a, a) },
		"ClosureInto": func() { _ = minplus.ClosureInto(ctx, faulty{}, a.Clone(), a) },
		"FindPeriod":  func() { _, _ = minplus.FindPeriodContext(ctx, faulty{}, a, minplus.PeriodOptions{}) },
		"Blocks":      func() { _ = graph.Blocks(ctx, nil, nil, func(int, *wide.Matrix[int32]) error { panic("faulty") }) },
		"Traces":      func() { _, _ = walked.Traces(ctx, 1, walk.Options{Progress: func(walk.Status) { panic("faulty") }}) },
	} {
		func() {
			defer func() {
				if got := recover(); got != "faulty" {
					t.Errorf("%s: recovered %v", name, got)
				}
			}()
			do()
		}()
	}
	settle(t, goroutines)
	// No lock has been left held.
	must(graph.Distances(ctx, nil, nil))
	must(walked.Traces(ctx, 1, walk.Options{}))
}

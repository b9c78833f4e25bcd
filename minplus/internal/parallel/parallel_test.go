package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// together runs one task on each of several workers, however few processors there
// are. The tasks wait for each other, so a lost helper would hang the test.
func together(workers int, do func(worker, task int) error) error {
	var started sync.WaitGroup
	started.Add(workers)
	j := &job{ctx: context.Background(), count: workers, do: func(worker, task int) error {
		started.Done()
		started.Wait()
		return do(worker, task)
	}}
	j.run(workers - 1)
	return j.err
}

func nothing(_, _ int) error { return nil }

func TestEveryTaskRunsOnceAndNoWorkerIsShared(t *testing.T) {
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for round := range 300 {
				runs, byWorker := make([]int, round%9), make([]int, 1+round%5)
				err := Each(t.Context(), len(byWorker), len(runs), func(worker, task int) error {
					runs[task]++
					byWorker[worker]++ // the race detector sees any sharing
					return nil
				})
				if err != nil || !slices.Equal(runs, slices.Repeat([]int{1}, len(runs))) {
					t.Errorf("the tasks ran %v times (%v)", runs, err)
				}
			}
		})
	}
	callers.Wait()
}

func TestAllWorkersComeAndTheLowestErrorWins(t *testing.T) {
	for range 200 {
		err := together(3, func(_, task int) error { return fmt.Errorf("task %d", task) })
		if err.Error() != "task 0" {
			t.Fatalf("got the error of %v", err)
		}
	}
}

func TestNoTaskStartsAfterCancellation(t *testing.T) {
	for workers := 1; workers <= 3; workers++ {
		ctx, cancel := context.WithCancel(t.Context())
		var ran atomic.Int64
		err := Each(ctx, workers, 1000, func(_, _ int) error {
			ran.Add(1)
			cancel()
			return nil
		})
		if !errors.Is(err, context.Canceled) || ran.Load() > int64(workers) {
			t.Errorf("%d workers ran %d tasks, and the error is %v", workers, ran.Load(), err)
		}
	}
}

func TestWorkersAreLimitedToTheProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.NumCPU() + 8))
	err := Each(t.Context(), 1000, 1000, func(worker, _ int) error {
		runtime.Gosched()
		if worker >= runtime.NumCPU() {
			return fmt.Errorf("worker %d ran on %d processors", worker, runtime.NumCPU())
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
	if long, short := Workers(1e6), Workers(1e-6); long != runtime.NumCPU() || short != 1 {
		t.Errorf("a long job gets %d workers of %d, and a short one %d", long, runtime.NumCPU(), short)
	}
}

// The runtime kills the process if a goroutine outside a bubble uses its channels.
func TestTasksStayInTheCallersBubble(t *testing.T) {
	var stop atomic.Bool
	var outsider sync.WaitGroup
	outsider.Go(func() {
		for !stop.Load() {
			_ = together(3, nothing)
		}
	})
	defer outsider.Wait()
	defer stop.Store(true)
	for range 30 {
		synctest.Test(t, func(t *testing.T) {
			done := make(chan int, 3)
			err := together(3, func(_, task int) error {
				done <- task
				return nil
			})
			if err != nil || len(done) != 3 {
				t.Errorf("%d tasks ran (%v)", len(done), err)
			}
		})
	}
}

// outcome runs call on a goroutine, and reports how that ended.
func outcome(call func()) (returned bool, panicValue any) {
	var done sync.WaitGroup
	done.Add(1)
	go func() {
		defer done.Done()
		defer func() { panicValue = recover() }()
		call()
		returned = true
	}()
	done.Wait()
	return returned, panicValue
}

func TestPanicAndGoexitReachTheCallerAfterAllTasksEnd(t *testing.T) {
	for want, leave := range map[any]func(){"mine": func() { panic("mine") }, nil: runtime.Goexit} {
		for culprit := range 3 {
			var finished atomic.Int64
			returned, got := outcome(func() {
				_ = together(3, func(worker, _ int) error {
					if worker == culprit {
						leave()
					}
					time.Sleep(time.Millisecond)
					finished.Add(1)
					return nil
				})
			})
			if returned || got != want || finished.Load() != 2 {
				t.Errorf("worker %d left with %v: returned %v with panic %v after %d tasks", culprit, want, returned, got, finished.Load())
			}
		}
	}
}

func TestARuntimeErrorKeepsTheHelpersStack(t *testing.T) {
	_, got := outcome(func() {
		_ = together(2, func(worker, _ int) error { return make([]error, 1)[worker] })
	})
	fault, ok := got.(runtime.Error)
	if !ok || !strings.Contains(fault.Error(), "index out of range") || !strings.Contains(fault.Error(), t.Name()) {
		t.Errorf("got %v", got)
	}
}

func TestEveryGoroutineEndsAndIsAccountedFor(t *testing.T) {
	before := runtime.NumGoroutine()
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for range 300 {
				_ = together(1+Workers(50e-6), nothing)
			}
		})
	}
	callers.Wait()
	idle := func() bool { return runtime.NumGoroutine() <= before && ready.Load() == 0 && dismissed.Load() == 0 }
	for deadline := time.Now().Add(time.Minute); !idle(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines are left of %d: %d ready, %d dismissed", runtime.NumGoroutine(), before, ready.Load(), dismissed.Load())
		}
	}
	if got := Workers(3 * minWorkAwake); got != 1 {
		t.Errorf("with no thread standing by, a short job gets %d workers", got)
	}
}

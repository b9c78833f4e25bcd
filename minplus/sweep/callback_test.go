package sweep_test

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/wide"
)

// manyStripes returns a sweep of 40 stripes, each of which repeats at once.
func manyStripes(t *testing.T, progress func(done, total int)) *sweep.Sweep {
	loops := make([]minplus.Entry, 40*sweep.StripeRows)
	for i := range loops {
		loops[i] = minplus.Entry{Row: i, Col: i, Value: 1}
	}
	factor := must(minplus.NewSparse(len(loops), len(loops), slices.Values(loops)))
	return must(sweep.New(t.Context(), must(minplus.NewFactored(factor)), sweep.Options{Progress: progress}))
}

// The runtime kills the process if a goroutine outside a bubble uses its channels.
func TestProgressStaysInItsBubbleWhileOthersMultiply(t *testing.T) {
	var stop atomic.Bool
	var outsider sync.WaitGroup
	outsider.Go(func() {
		for a := wide.Identity[float32](200); !stop.Load(); {
			must(wide.Mul(a, a))
		}
	})
	defer outsider.Wait()
	defer stop.Store(true)
	for range 3 {
		synctest.Test(t, func(t *testing.T) {
			reports := make(chan int, 100)
			s := manyStripes(t, func(done, _ int) { reports <- done })
			if _, err := s.Period(t.Context()); err != nil || len(reports) != s.Stripes()+1 {
				t.Errorf("got %d reports (%v)", len(reports), err)
			}
		})
	}
}

func TestAPanicInProgressReachesTheCallerAndEndsTheRun(t *testing.T) {
	for at := 1; at <= 6; at++ {
		calls := 0
		s := manyStripes(t, func(done, _ int) {
			if calls++; done == at {
				panic(at)
			}
		})
		func() {
			defer func() {
				if got := recover(); got != at || calls != at+1 {
					t.Errorf("a panic at stripe %d: recovered %v after %d calls", at, got, calls)
				}
			}()
			must(s.Period(t.Context()))
		}()
	}
}

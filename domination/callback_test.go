package domination_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/tropical/tropical/domination"
)

// A channel made inside a synctest bubble panics if a goroutine from outside uses it. So
// this fails if a callback runs on a goroutine that the other caller has started.
func TestCallbacksNeverRunOnAnotherCallersGoroutine(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var other sync.WaitGroup
	other.Go(func() {
		for ctx.Err() == nil {
			_, _ = domination.Solve(ctx, domination.Problem{M: 7}, swept) // it only keeps the workers busy
		}
	})
	defer other.Wait()
	defer cancel()
	synctest.Test(t, func(t *testing.T) {
		calls, inBubble := 0, make(chan struct{}, 1)
		touch := func() {
			inBubble <- struct{}{}
			calls++
			<-inBubble
		}
		for _, method := range []domination.Method{domination.Dense, domination.Sweep, domination.Prune} {
			for _, graph := range []domination.Graph{domination.Cylinder, domination.Grid} {
				calls = 0
				opts := domination.Options{Method: method, Progress: func(_, _ int) { touch() }, Report: func(domination.Status) { touch() }}
				if _, err := domination.Solve(t.Context(), domination.Problem{Graph: graph, M: 6}, opts); err != nil || calls == 0 {
					t.Errorf("method %d on the %v: %d calls, %v", method, graph, calls, err)
				}
			}
		}
	})
}

func TestAPanicInACallbackReachesTheCaller(t *testing.T) {
	planted := errors.New("planted")
	for _, method := range []domination.Method{domination.Dense, domination.Sweep, domination.Prune} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("method %d: there was no panic", method)
				}
			}()
			_, _ = domination.Solve(t.Context(), domination.Problem{M: 7}, domination.Options{Method: method, Progress: func(done, _ int) {
				if done > 1 {
					panic(planted)
				}
			}})
		}()
	}
}

// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Each runs do for tasks 0 to count−1 on up to workers goroutines, the caller's
// among them, and tells it which worker it is on. No task starts after a
// failure or once ctx is done. Tasks start in order and the error returned is
// that of the lowest, so it does not depend on timing.
func Each(ctx context.Context, workers, count int, do func(worker, task int) error) error {
	var shared struct {
		next   atomic.Int64
		wait   sync.WaitGroup
		mu     sync.Mutex
		failed int
		err    error
	}
	work := func(worker int) {
		for {
			task := int(shared.next.Add(1) - 1)
			if task >= count {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = do(worker, task)
			}
			if err != nil {
				shared.next.Store(int64(count))
				shared.mu.Lock()
				if shared.err == nil || task < shared.failed {
					shared.failed, shared.err = task, err
				}
				shared.mu.Unlock()
				return
			}
		}
	}
	for worker := 1; worker < min(workers, count); worker++ {
		shared.wait.Go(func() { work(worker) })
	}
	work(0)
	shared.wait.Wait()
	return shared.err
}

// Ranges is Each over 0 to count−1 in pieces [start, end) of the given size.
func Ranges(ctx context.Context, workers, count, size int, do func(start, end int) error) error {
	return Each(ctx, workers, (count+size-1)/size, func(_, task int) error {
		return do(task*size, min(count, (task+1)*size))
	})
}

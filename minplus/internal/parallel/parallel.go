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
	j := &job{ctx: ctx, count: count, do: do}
	for range min(workers, count) - 1 {
		recruit(j)
	}
	j.work(0)
	// No task is left to start, so only helpers that are already busy matter.
	if !spinUntil(j.busy.TryLock) {
		j.busy.Lock()
	}
	defer j.busy.Unlock()
	return j.err
}

type job struct {
	ctx   context.Context
	count int
	do    func(worker, task int) error

	next, helpers atomic.Int64
	busy          sync.RWMutex // each helper holds it for reading while it works

	mu     sync.Mutex
	failed int
	err    error
}

func (j *job) work(worker int) {
	for {
		task := j.next.Add(1) - 1
		if task >= int64(j.count) {
			return
		}
		err := j.ctx.Err()
		if err == nil {
			err = j.do(worker, int(task))
		}
		if err != nil {
			j.fail(int(task), err)
		}
	}
}

func (j *job) fail(task int, err error) {
	j.next.Store(int64(j.count))
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err == nil || task < j.failed {
		j.failed, j.err = task, err
	}
}

// Ranges is Each over 0 to count−1 in pieces [start, end) of the given size.
func Ranges(ctx context.Context, workers, count, size int, do func(start, end int) error) error {
	return Each(ctx, workers, (count+size-1)/size, func(_, task int) error {
		return do(task*size, min(count, (task+1)*size))
	})
}

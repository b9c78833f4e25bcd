// Package parallel shares numbered tasks among goroutines.
//
// There is no pool. Every call starts its own helper goroutines, so a task, and any
// callback or context that it uses, runs either on the caller's goroutine or on a
// child of it. It therefore keeps the caller's profiler labels and synctest bubble.
// What calls do share is threads that are still awake: see standby.go.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each runs do for tasks 0 to count−1 on up to workers goroutines, the caller's
// among them, and tells it which worker it is on. It uses no more than [Limit]
// goroutines, and the caller may do every task itself, so tasks must not wait for
// each other.
//
// No task starts after a failure or once ctx is done, and none is running when Each
// returns. Tasks start in order and the error returned is that of the lowest, so it
// does not depend on timing. If a task panics or calls runtime.Goexit, so does Each.
func Each(ctx context.Context, workers, count int, do func(worker, task int) error) error {
	if workers = min(workers, count); workers > 1 {
		workers = min(workers, Limit())
	}
	if workers > 1 {
		j := &job{ctx: ctx, count: count, do: do}
		j.run(workers - 1)
		return j.err
	}
	for task := range count {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := do(0, task); err != nil {
			return err
		}
	}
	return nil
}

// Ranges is Each over 0 to count−1 in pieces [start, end) of the given size.
func Ranges(ctx context.Context, workers, count, size int, do func(start, end int) error) error {
	return Each(ctx, workers, (count+size-1)/size, func(_, task int) error {
		return do(task*size, min(count, (task+1)*size))
	})
}

// Limit returns how many goroutines can run at once: GOMAXPROCS, or the number of
// processors that the process may use if that is less.
func Limit() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

// job is one call of Each that has helpers.
type job struct {
	ctx   context.Context
	count int
	do    func(worker, task int) error

	nextTask     atomic.Int64
	arrived      atomic.Int64 // helpers that have done a task
	busy         sync.RWMutex // each helper holds it for reading while it works
	callerAsleep atomic.Bool  // the caller has stopped polling busy and blocks on it

	mu         sync.Mutex // guards the rest
	failedTask int
	err        error
	aborted    bool // a helper panicked or called runtime.Goexit
	panicValue any  // nil for Goexit
}

// run does the job on the calling goroutine and some helpers.
func (j *job) run(helpers int) {
	for i := range helpers {
		go j.help(i + 1)
	}
	dismissSpinners(helpers)
	defer j.finish(helpers) // also if one of the caller's own tasks panics
	j.work(0)
}

// work does tasks until none is left, and reports whether it did any.
func (j *job) work(worker int) (worked bool) {
	for {
		task := j.nextTask.Add(1) - 1
		if task >= int64(j.count) {
			return worked
		}
		worked = true
		err := j.ctx.Err()
		if err == nil {
			err = j.do(worker, int(task))
		}
		if err != nil {
			j.fail(int(task), err)
		}
	}
}

// help is the body of a helper goroutine.
func (j *job) help(worker int) {
	if !j.workAsHelper(worker) {
		return
	}
	if j.callerAsleep.Load() {
		runtime.Gosched() // the caller has been woken on this thread, and goes first
	}
	spin()
}

// workAsHelper does tasks, and reports whether the helper should then spin.
// One that came too late for any task should not: the processors are probably busy.
func (j *job) workAsHelper(worker int) (registered bool) {
	if !j.busy.TryRLock() {
		return false // the job is over
	}
	defer j.busy.RUnlock()
	returned := false
	defer func() {
		if !returned {
			j.abort(recover())
		}
	}()
	worked := j.work(worker)
	returned = true
	if !worked {
		return false
	}
	j.arrived.Add(1)
	return shouldSpin() && registerSpinner() // before the caller can return and call Workers again
}

// finish waits for the tasks that have started, and repeats a helper's panic or
// Goexit on the caller's goroutine. It does not wait for helpers that have yet to
// start; busy stays locked to turn them away.
func (j *job) finish(helpers int) {
	j.stop()
	if !spinUntil(j.busy.TryLock) {
		j.callerAsleep.Store(true)
		j.busy.Lock()
	}
	recordArrivals(int64(helpers), j.arrived.Load())
	if j.panicValue != nil {
		panic(j.panicValue)
	}
	if j.aborted {
		runtime.Goexit()
	}
}

// stop keeps any further task from starting.
func (j *job) stop() { j.nextTask.Store(int64(j.count)) }

func (j *job) fail(task int, err error) {
	j.stop()
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.err == nil || task < j.failedTask {
		j.failedTask, j.err = task, err
	}
}

// abort records the value of a helper's panic, or nil for runtime.Goexit.
func (j *job) abort(value any) {
	j.stop()
	if fault, ok := value.(runtime.Error); ok {
		value = helperError{fault, debug.Stack()}
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.aborted = true
	if j.panicValue == nil {
		j.panicValue = value
	}
}

// helperError is a run-time error, such as an index out of range, with the stack of
// the helper that met it. Without that, the caller's panic would not show the place.
// Other panic values pass unchanged, because the caller may compare them.
type helperError struct {
	cause runtime.Error
	stack []byte
}

func (e helperError) Error() string { return fmt.Sprintf("%v\n\nin a helper %s", e.cause, e.stack) }
func (e helperError) Unwrap() error { return e.cause }
func (e helperError) RuntimeError() {}

package parallel

import (
	"sync/atomic"
	"time"
)

// This file decides how many goroutines should share a job, and keeps threads awake from one job
// to the next. Only speed depends on it: a job is right with any number of workers.
//
// A job is one call of Each. Its workers are the calling goroutine and some helpers, which are
// new goroutines started for that job alone. A helper needs an OS thread to run on, and waking a
// sleeping thread takes longer than a whole 128×128 product. So, in a loop of short jobs:
//
//  1. A helper of one job finishes its tasks. Instead of exiting, it spins for up to 100 µs, only
//     to keep its thread awake. We call it a spinner. It never takes another task.
//  2. The next job calls Workers, which counts the spinners to learn how many threads are awake.
//  3. That job starts its own helpers, and then dismisses one spinner for each of them.
//  4. A dismissed spinner exits, and Go's scheduler gives its thread to a waiting helper.
//
// If no job comes in time, the spinner exits anyway. If the processors are busy, helpers arrive too
// late for any task, and do not spin. Short jobs then find no spinner, and run on the caller alone.
const (
	// spinTime bounds every busy wait.
	spinTime = 100 * time.Microsecond
	// The least work, in seconds, that pays for one more worker:
	minWorkAwake  = 8e-6  // if a spinner has kept its thread awake
	minWorkAsleep = 75e-6 // if its thread must be woken, and a processor is free
	minWorkQueued = 5e-3  // even if it may have to wait for a processor
	// probeInterval is how much work is done with too few workers before a probe is started:
	// an extra spinner that has done no work. If it finds no free processor, it wastes at most
	// spinTime, which is a small part of this interval.
	probeInterval = 10 * spinTime
)

var (
	// Spinners are interchangeable, so they are only counted. Each adds 1 to ready when it starts.
	// A dismissal moves 1 from ready to dismissed. Before it exits, each spinner takes 1 back out of
	// one of the two counters, so their sum is the number of spinners.
	ready, dismissed atomic.Int64
	// attempts counts the calls of shouldSpin since a spinner last received a dismissal.
	attempts atomic.Int64
	// workSinceProbe is the work, in nanoseconds, of the jobs that got too few workers.
	workSinceProbe atomic.Int64
	// availableHelpers estimates how many helpers can run beside a caller. In a container
	// that is limited only by CPU shares, it is far less than Limit.
	availableHelpers atomic.Int64
)

// Workers returns how many workers, the caller included, should share a job that would take one
// of them about the given number of seconds.
//
// Short jobs get helpers only where there are spinners, and spinners come from helpers. To start
// that cycle, Workers sometimes starts a probe.
func Workers(seconds float64) int {
	if seconds < 2*minWorkAwake {
		return 1
	}
	// wanted is the best number if every thread were awake. Up to that, the job gets the
	// largest of three numbers of workers:
	//   - awake: the caller and the spinners;
	//   - worthWaking: one for each minWorkAsleep of work, but at most the caller and
	//     helpersToTry. That is more than availableHelpers, so that the estimate can rise;
	//   - worthQueueing: one for each minWorkQueued of work.
	wanted := int(min(float64(Limit()), seconds/minWorkAwake))
	awake := float64(1 + ready.Load())
	helpersToTry := 1.5*float64(availableHelpers.Load()) + 1
	worthWaking := min(seconds/minWorkAsleep, 1+helpersToTry)
	worthQueueing := seconds / minWorkQueued
	granted := int(min(float64(wanted), max(awake, worthWaking, worthQueueing)))
	if granted < wanted && workSinceProbe.Add(int64(seconds*1e9)) >= int64(probeInterval) {
		workSinceProbe.Store(0)
		for range min(granted, wanted-granted) { // so the next job gets at most twice as many
			go probe()
		}
		exposeNewGoroutines()
	}
	return granted
}

func probe() {
	if registerSpinner() {
		spin()
	}
}

// recordArrivals updates availableHelpers at the end of a job, from the number of helpers that
// it started and the number that arrived in time to do a task. If some were late, those that
// arrived are the new estimate. If none was late, there may be room for more than were started, so
// the estimate is never lowered.
func recordArrivals(started, arrived int64) {
	if arrived < started || arrived > availableHelpers.Load() {
		availableHelpers.Store(arrived)
	}
}

// shouldSpin reports whether a helper that has finished its tasks should become a spinner.
//
// Many attempts without a dismissal mean that recent spinners have timed out: either jobs are far
// apart, or the spinning keeps the caller off its processor. Then only one helper in retryEvery
// spins, which is enough to notice a change. One job can make an attempt for each of its helpers,
// so the threshold grows with their number.
func shouldSpin() bool {
	const minThreshold, retryEvery = 4, 16
	n := attempts.Add(1)
	return n <= minThreshold+2*availableHelpers.Load() || n%retryEvery == 0
}

// registerSpinner counts the calling goroutine as ready, unless there is already a spinner for
// every processor but the caller's. If it returns true, the goroutine must call spin.
func registerSpinner() bool {
	for n := ready.Load(); n < int64(Limit()-1); n = ready.Load() {
		if ready.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

// spin waits until it can take a dismissal, or spinTime has passed.
func spin() {
	if spinUntil(func() bool { return takeOne(&dismissed) }) {
		attempts.Store(0)
	} else if !takeOne(&ready) {
		// The time ran out just as dismissSpinners was moving this spinner's 1 from ready to
		// dismissed. If that move is not finished, dismissed is negative for a moment, harmlessly.
		dismissed.Add(-1)
	}
}

// dismissSpinners frees threads for the helpers that a job has just started.
func dismissSpinners(helpers int) {
	exposeNewGoroutines()
	for ; helpers > 0 && takeOne(&ready); helpers-- {
		dismissed.Add(1)
	}
}

// exposeNewGoroutines lets other threads take the caller's new goroutines at once.
// Go's scheduler reserves the newest goroutine for the thread that started it, and
// another thread sleeps for tens of microseconds before taking that one. So this starts
// an empty goroutine, which takes over the reserved place.
func exposeNewGoroutines() { go func() {}() }

// takeOne subtracts 1 from a counter if it is positive, and reports whether it was.
func takeOne(counter *atomic.Int64) bool {
	for n := counter.Load(); n > 0; n = counter.Load() {
		if counter.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// spinUntil polls done for up to spinTime, and reports whether it became true. It
// does not yield, because each runtime.Gosched may wake another thread.
func spinUntil(done func() bool) bool {
	const maxPolls = 10_000 // needed under testing/synctest, whose fake clock does not advance here
	start := time.Now()
	for range maxPolls {
		if time.Since(start) > spinTime {
			break
		}
		if done() {
			return true
		}
	}
	return false
}

package parallel

import (
	"sync/atomic"
	"time"
)

// Waking a sleeping thread takes longer than a 128×128 product. So a helper goroutine that
// has finished its tasks spins for a short time, only to keep its thread awake. Such a
// goroutine is called a standby, and it never takes another task. When the next call has
// started its own helpers, it dismisses the standby. The standby exits, and Go's scheduler
// gives the free thread to one of the new helpers. All of this affects only speed.
const (
	// spinTime bounds every busy wait.
	spinTime = 100 * time.Microsecond
	// The least work, in seconds, that pays for one more worker:
	minWorkAwake  = 8e-6  // if its thread is standing by
	minWorkAsleep = 75e-6 // if its thread must be woken, and a processor is free
	minWorkQueued = 5e-3  // even if it may have to wait for a processor
	// probeInterval is how much work is done with too few workers before another
	// thread is woken to stand by. If that thread finds no free processor, it has
	// wasted at most spinTime, which is a small part of this.
	probeInterval = 10 * spinTime
)

var (
	// ready counts the standbys that have not been dismissed, and dismissed counts the
	// dismissals that no standby has consumed yet. A dismissal decrements ready and then
	// increments dismissed. If a standby times out between the two, it consumes the dismissal
	// early, and dismissed is negative for a moment.
	ready, dismissed atomic.Int64
	misses           atomic.Int64 // calls of shouldStandBy since a standby was last dismissed
	workSinceProbe   atomic.Int64 // in nanoseconds
	// availableHelpers estimates how many helpers can run beside a caller. In a container
	// that is limited only by CPU shares, it is far less than Limit.
	availableHelpers atomic.Int64
)

// Workers returns how many workers should share a job that would take one of them about
// the given number of seconds. A short job gets only threads that are standing by. There
// are none if the processors are busy, whether with this process or another, and the
// job then runs on the caller's goroutine at no extra cost.
func Workers(seconds float64) int {
	if seconds < 2*minWorkAwake {
		return 1
	}
	wanted := int(min(float64(Limit()), seconds/minWorkAwake))
	// The job gets the largest of three counts, but no more than wanted:
	//   - awake: the caller and the threads that are standing by;
	//   - worthWaking: as many as justify waking threads. The helpers are limited to 1.5 times
	//     the estimate of those available, plus one, so that the estimate can rise;
	//   - worthQueueing: as many as pay even if they must wait for a processor.
	awake := float64(1 + ready.Load())
	helpersToTry := 1.5*float64(availableHelpers.Load()) + 1
	worthWaking := min(seconds/minWorkAsleep, 1+helpersToTry)
	worthQueueing := seconds / minWorkQueued
	granted := int(min(float64(wanted), max(awake, worthWaking, worthQueueing)))
	if granted < wanted && workSinceProbe.Add(int64(seconds*1e9)) >= int64(probeInterval) {
		workSinceProbe.Store(0)
		for range min(granted, wanted-granted) { // at most doubling the workers
			go probe()
		}
		exposeNewGoroutines()
	}
	return granted
}

// recordArrivals updates availableHelpers from the number of helpers that a job started,
// and the number that came in time to do a task. If all came, more might have, so the count
// may then raise the estimate but not lower it.
func recordArrivals(started, arrived int64) {
	if arrived < started || arrived > availableHelpers.Load() {
		availableHelpers.Store(arrived)
	}
}

// probe stands by without having worked, so that a run of short jobs gets helpers.
func probe() {
	if registerStandby() {
		standBy()
	}
}

// registerStandby counts the calling goroutine as ready, unless enough others are. If it
// returns true, the goroutine must call standBy.
func registerStandby() bool {
	for n := ready.Load(); n < int64(Limit()-1); n = ready.Load() {
		if ready.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

// standBy spins until it is dismissed or spinTime has passed.
func standBy() {
	if spinUntil(func() bool { return takeOne(&dismissed) }) {
		misses.Store(0)
	} else if !takeOne(&ready) {
		dismissed.Add(-1) // a dismissal raced with the timeout
	}
}

// shouldStandBy reports whether a helper should stand by. Each call counts as a miss in
// advance, and a dismissal resets the count. A high count means that recent standbys timed
// out: either calls are far apart, or the spinning keeps the caller off its processor.
// In that case only one helper in retryEvery stands by.
func shouldStandBy() bool {
	const patience, retryEvery = 4, 16
	n := misses.Add(1)
	return n <= patience+2*availableHelpers.Load() || n%retryEvery == 0
}

// handOverThreads frees threads for helpers that the caller has just started.
func handOverThreads(helpers int) {
	exposeNewGoroutines()
	for ; helpers > 0 && takeOne(&ready); helpers-- {
		dismissed.Add(1)
	}
}

// exposeNewGoroutines lets other threads take the caller's new goroutines at once.
// Go's scheduler reserves the newest goroutine for the thread that started it, and
// another thread sleeps for tens of microseconds before taking that one. An empty
// goroutine takes over the reserved place. Only speed depends on this.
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
	const maxPolls = 10_000 // the clock stands still in a synctest bubble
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

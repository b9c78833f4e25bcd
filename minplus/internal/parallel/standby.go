package parallel

import (
	"sync/atomic"
	"time"
)

// Waking a sleeping thread takes longer than a 128×128 product. So a helper that
// has finished its tasks stands by: it spins for a short time, which keeps its
// thread awake. It never takes another task. When the next call has started its own
// helpers, it dismisses the standby, which exits, and Go's scheduler gives the free
// thread to one of the new helpers.
const (
	// spinTime bounds every busy wait.
	spinTime = 100 * time.Microsecond
	// The least work, in seconds, that pays for a worker whose thread is awake, for
	// one whose thread must be woken, and for one that may have to wait for a processor.
	minWorkAwake, minWorkAsleep, minWorkQueued = 8e-6, 75e-6, 5e-3
	// probeInterval is how much work is done with too few workers before another
	// thread is woken to stand by. If that thread finds no free processor, it has
	// wasted at most spinTime, which is a small part of this.
	probeInterval = 10 * spinTime
)

var (
	ready, dismissed atomic.Int64 // every standby is counted in one of these
	misses           atomic.Int64 // chances to stand by since a standby was last of use
	workSinceProbe   atomic.Int64 // in nanoseconds
	// turnout estimates how many helpers can run beside a caller. In a container
	// that is limited only by CPU shares, it is far less than Limit.
	turnout atomic.Int64
)

// Workers returns how many workers should share a job that would take one of them
// about so many seconds. A short job gets only threads that are standing by. There
// are none if the processors are busy, whether with this process or another, and the
// job then runs on the caller's goroutine at no extra cost.
func Workers(seconds float64) int {
	if seconds < 2*minWorkAwake {
		return 1
	}
	wanted := int(min(float64(Limit()), seconds/minWorkAwake))
	worthWaking := min(seconds/minWorkAsleep, 2+1.5*float64(turnout.Load()))
	granted := int(min(float64(wanted), max(float64(1+ready.Load()), worthWaking, seconds/minWorkQueued)))
	if granted < wanted && workSinceProbe.Add(int64(seconds*1e9)) >= int64(probeInterval) {
		workSinceProbe.Store(0)
		for range min(granted, wanted-granted) { // at most doubling the workers
			go probe()
		}
		exposeNewGoroutines()
	}
	return granted
}

// recordTurnout takes the number of helpers that a job started, and the number that
// came in time to do a task.
func recordTurnout(started, arrived int64) {
	if arrived < started || arrived > turnout.Load() {
		turnout.Store(arrived)
	}
}

// probe stands by without having worked, so that a run of short jobs gets helpers.
func probe() {
	if enlist() {
		standBy()
	}
}

// enlist counts the calling goroutine as ready, unless enough others are. If it
// returns true, the goroutine must call standBy.
func enlist() bool {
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
		dismissed.Add(-1) // a dismissal crossed with the timeout
	}
}

// standbyMayPay reports whether a helper should stand by. If the last few standbys
// waited in vain, calls are far apart or the spinning keeps the caller from its
// processor, and only an occasional helper tries again.
func standbyMayPay() bool {
	const patience, retryEvery = 4, 16
	n := misses.Add(1)
	return n <= patience+2*turnout.Load() || n%retryEvery == 0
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
